/** Collects a sandbox's samples into a `.cpuprofile`, the format that Chrome's developer tools and VS Code open. */
import type { StackMapper } from './stack-mapper.js'

interface ProfileNode {
  id: number
  /** Its line counts from 0. A stack does not say where a function starts, so it is the first line that was sampled. */
  callFrame: { functionName: string; scriptId: string; url: string; lineNumber: number; columnNumber: number }
  hitCount: number
  children: number[]
  positionTicks: { line: number; ticks: number }[]
}

export interface FunctionCost {
  name: string
  /** The file, and the line at which most of the function's samples were taken. */
  place: string
  /** In the function itself, without those that it called. */
  selfMs: number
}

/** Before the first function, and between promise jobs, QuickJS runs with an empty stack. */
const NO_FUNCTION = { name: '(program)', file: '', line: 0 }

export class CpuProfile {
  readonly intervalMs = 0.1
  private readonly nodes: ProfileNode[] = []
  private readonly children = new Map<string, ProfileNode>()
  private readonly samples: number[] = []
  private readonly sampleMs: number[] = []
  private readonly root = this.addNode('(root)', '', 0)

  /** `urlOf` turns a file's path from the scene's folder into the address at which a viewer finds it. */
  constructor(private readonly urlOf: (file: string) => string) {}

  add(stacks: StackMapper, stack: string, ms: number): void {
    const calls = stacks.callsOf(stack)
    let node = this.root
    for (const { name, file, line } of calls.length > 0 ? calls.toReversed() : [NO_FUNCTION]) {
      // Functions with no name can only be told apart by their lines.
      const key = `${node.id} ${name || line} ${file}`
      if (!this.children.has(key)) {
        this.children.set(key, this.addNode(name, file, line))
        node.children.push(this.nodes.length)
      }
      node = this.children.get(key)!
      node.callFrame.lineNumber = Math.min(node.callFrame.lineNumber, line - 1)
    }
    const line = calls[0]?.line
    const position = node.positionTicks.find((each) => each.line === line)
    if (position) position.ticks++
    else if (line) node.positionTicks.push({ line, ticks: 1 })
    node.hitCount++
    this.samples.push(node.id)
    this.sampleMs.push(ms)
  }

  /** The costliest first. */
  functions(): FunctionCost[] {
    const costs = new Map<string, FunctionCost & { mostTicks: number }>()
    const selfMs = new Float64Array(this.nodes.length + 1)
    this.samples.forEach((id, i) => (selfMs[id] += this.sampleMs[i]))
    for (const { id, callFrame, positionTicks } of this.nodes.filter(({ hitCount }) => hitCount > 0)) {
      const { functionName, url, lineNumber } = callFrame
      const key = `${functionName || lineNumber} ${url}`
      const cost = costs.get(key) ?? { name: functionName || '(anonymous)', place: url, selfMs: 0, mostTicks: 0 }
      costs.set(key, cost)
      cost.selfMs += selfMs[id]
      for (const { line, ticks } of positionTicks)
        if (ticks > cost.mostTicks) Object.assign(cost, { place: `${url}:${line}`, mostTicks: ticks })
    }
    return Array.from(costs.values(), ({ name, place, selfMs: ms }) => ({ name, place, selfMs: ms })).sort(
      (a, b) => b.selfMs - a.selfMs
    )
  }

  /** Its clock is the scene's own running time, in microseconds. A viewer gives each sample the time until the next. */
  toJSON(): object {
    const lengths = this.sampleMs.map((ms) => Math.round(ms * 1000))
    const nodes = this.nodes.map(({ callFrame, ...node }) => ({
      ...node,
      callFrame: { ...callFrame, url: callFrame.url && this.urlOf(callFrame.url) }
    }))
    const endTime = lengths.reduce((sum, each) => sum + each, 0)
    return {
      nodes,
      startTime: 0,
      endTime,
      samples: this.samples,
      timeDeltas: lengths.map((_, i) => lengths[i - 1] ?? 0)
    }
  }

  private addNode(functionName: string, url: string, line: number): ProfileNode {
    const callFrame = { functionName, scriptId: '0', url, lineNumber: line - 1, columnNumber: 0 }
    this.nodes.push({ id: this.nodes.length + 1, callFrame, hitCount: 0, children: [], positionTicks: [] })
    return this.nodes.at(-1)!
  }
}
