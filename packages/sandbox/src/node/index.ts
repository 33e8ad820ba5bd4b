import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import type { Engine } from '../guest.js'
import { engineOf } from '../quickjs-guest.js'
import { exposeTable } from '../wasm-table.js'
import { type OnSample, StackSampler } from './stack-sampler.js'
import { V8Guest } from './v8-guest.js'

export { createInspectedEngine } from './inspected-engine.js'
export { currentInspection, NO_TIME_LIMIT_MS, openInspector, setInspection } from './inspection.js'
export type { SampledFunction } from './stack-sampler.js'

/** QuickJS is a sandbox. V8 is not. */
export type EngineName = 'quickjs' | 'v8'

let quickJs: WebAssembly.Module | undefined

const readWasm = (): Uint8Array =>
  readFileSync(createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm'))

/** QuickJS, compiled on first use. A worker that is sent it also shares the code that V8 goes on to optimise. */
export function quickJsModule(): WebAssembly.Module {
  return (quickJs ??= new WebAssembly.Module(exposeTable(readWasm())))
}

/** Has this thread run the `quickJsModule` of another. */
export function useQuickJsModule(module: WebAssembly.Module): void {
  quickJs = module
}

export async function loadEngine(name: EngineName = 'quickjs'): Promise<Engine> {
  if (name === 'v8') return { createGuest: async (limits, dispatch) => new V8Guest(limits, dispatch) }
  if (name !== 'quickjs') throw new Error(`There is no engine "${name}". Choose quickjs or v8.`)
  return engineOf(quickJsModule())
}

/** QuickJS under a profiler. */
export function createSampledEngine(onSample: OnSample): Engine {
  const module = new WebAssembly.Module(exposeTable(readWasm(), true))
  return engineOf(module, (memory, vm, internals) => new StackSampler(memory, vm, internals, onSample).start())
}
