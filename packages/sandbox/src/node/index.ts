import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import type { Engine } from '../guest.js'
import { compileEngine } from '../quickjs-guest.js'
import { V8Guest } from './v8-guest.js'

export { createInspectedEngine } from './inspected-engine.js'
export { currentInspection, NO_TIME_LIMIT_MS, openInspector, setInspection } from './inspection.js'

/** QuickJS is a sandbox. V8 is not. */
export type EngineName = 'quickjs' | 'v8'

let quickJs: Promise<Engine> | undefined

/** QuickJS is compiled once per process. */
export async function loadEngine(name: EngineName = 'quickjs'): Promise<Engine> {
  if (name === 'v8') return { createGuest: async (limits, dispatch) => new V8Guest(limits, dispatch) }
  if (name !== 'quickjs') throw new Error(`There is no engine "${name}". Choose quickjs or v8.`)
  const wasm = createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm')
  return (quickJs ??= readFile(wasm).then(compileEngine))
}
