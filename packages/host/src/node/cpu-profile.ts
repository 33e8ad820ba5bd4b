/** Collects a sandbox's samples into a `.cpuprofile`, the format that Chrome's developer tools and VS Code open. */
import type { SampledFunction } from '@diorama/sandbox/node'
import { originalPositionFor } from '@jridgewell/trace-mapping'
import { type Bundle, StackMapper, WRAPPER_LINES } from '../runtime/stack-mapper.js'

interface ProfileNode {
  id: number
  call: SampledFunction
  hitCount: number
  selfMs: number
  children: Map<SampledFunction, ProfileNode>
}

export interface FunctionCost extends SampledFunction {
  /** In the function itself, without those that it called. */
  selfMs: number
}

const withNoFile = (name: string): SampledFunction => ({ name, file: '', line: 0, column: 0 })
/** While it compiles the bundle, and between promise jobs, QuickJS runs with an empty stack. */
const NO_FUNCTION = withNoFile('(program)')

/** A source map spells its paths as URLs do. */
function pathOf(source: string): string {
  try {
    return decodeURIComponent(source)
  } catch {
    return source
  }
}

/** The same function, at its place in the author's files. */
function mapped(stacks: StackMapper, bundle: Bundle, given: SampledFunction): SampledFunction {
  if (given.file !== stacks.scriptUrl) return given
  const inBundle = { line: Math.max(1, given.line - WRAPPER_LINES), column: Math.max(0, given.column - 1) }
  const original = stacks.map && originalPositionFor(stacks.map, inBundle)
  const { line, column } = original?.source ? original : inBundle
  return { name: given.name, file: original?.source ? pathOf(original.source) : bundle.path, line, column: column + 1 }
}

export class CpuProfile {
  private readonly nodes: ProfileNode[] = []
  private readonly samples: number[] = []
  private readonly sampleMs: number[] = []
  private readonly root = this.addNode(withNoFile('(root)'))

  /** `urlOf` turns a file's path from the scene's folder into the address at which a viewer finds it. */
  constructor(private readonly urlOf: (file: string) => string) {}

  /** Returns the function that takes the samples of this bundle. */
  samplerOf(bundle: Bundle): (stack: SampledFunction[], ms: number) => void {
    const stacks = new StackMapper(bundle)
    const calls = new Map<string, SampledFunction>()
    return (stack, ms) => {
      let node = this.root
      for (const given of stack.length > 0 ? stack.toReversed() : [NO_FUNCTION]) {
        const key = `${given.line} ${given.column} ${given.file} ${given.name}`
        if (!calls.has(key)) calls.set(key, mapped(stacks, bundle, given))
        const call = calls.get(key)!
        if (!node.children.has(call)) node.children.set(call, this.addNode(call))
        node = node.children.get(call)!
      }
      node.hitCount++
      node.selfMs += ms
      this.samples.push(node.id)
      this.sampleMs.push(ms)
    }
  }

  /** The costliest first. */
  functions(): FunctionCost[] {
    const times = new Map<SampledFunction, number>()
    for (const { call, selfMs } of this.nodes) if (selfMs > 0) times.set(call, (times.get(call) ?? 0) + selfMs)
    return Array.from(times, ([call, selfMs]) => ({ ...call, selfMs })).sort((a, b) => b.selfMs - a.selfMs)
  }

  /** Its clock is the scene's own running time, in microseconds. A viewer gives each sample the time until the next. */
  toJSON(): object {
    const lengths = this.sampleMs.map((ms) => Math.round(ms * 1000))
    const nodes = this.nodes.map(({ id, call: { name, file, line, column }, hitCount, children }) => ({
      id,
      callFrame: {
        functionName: name,
        scriptId: '0',
        url: file && this.urlOf(file),
        lineNumber: line - 1,
        columnNumber: column - 1
      },
      hitCount,
      children: Array.from(children.values(), (child) => child.id)
    }))
    const endTime = lengths.reduce((sum, each) => sum + each, 0)
    const timeDeltas = lengths.map((_, i) => lengths[i - 1] ?? 0)
    return { nodes, startTime: 0, endTime, samples: this.samples, timeDeltas }
  }

  private addNode(call: SampledFunction): ProfileNode {
    this.nodes.push({ id: this.nodes.length + 1, call, hitCount: 0, selfMs: 0, children: new Map() })
    return this.nodes.at(-1)!
  }
}
