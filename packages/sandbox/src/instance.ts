/** QuickJS as WebAssembly: compiled once, and instantiated for each sandbox so that nothing a scene does can outlast it. */
import releaseSync from '@jitl/quickjs-wasmfile-release-sync'
import {
  newQuickJSWASMModuleFromVariant,
  newVariant,
  type QuickJSSyncVariant,
  type QuickJSWASMModule
} from 'quickjs-emscripten-core'
import { TABLE_EXPORT } from './wasm-table.js'

export interface Instance {
  quickjs: QuickJSWASMModule
  /** Keep no view of it, since it may grow. */
  memory: WebAssembly.Memory
  table: WebAssembly.Table
}

export interface InstanceHooks {
  onOutOfMemory(): void
  /** Runs whenever the host returns to WebAssembly. What it throws unwinds QuickJS, past every guest `catch`. */
  beforeResume(): void
}

const PAGE_BYTES = 65536
/** QuickJS's own data and C stack, and the least memory that its build accepts. */
const RESERVED_PAGES = 82
const MIN_PAGES = 256

/**
 * QuickJS's own limit does not add up allocations in this build, so the size of its memory is the limit.
 *
 * V8 counts a memory's whole size, touched or not, and collects all its garbage for each large one that is made. That
 * costs more than a scene's start. So a memory starts small, and grows to the limit in one step, which empties every view
 * of it. One that another thread reads is whole from the start.
 */
function createMemory(memoryBytes: number, hooks: InstanceHooks, shared: boolean): WebAssembly.Memory {
  const maximum = Math.max(MIN_PAGES, RESERVED_PAGES + Math.ceil(memoryBytes / PAGE_BYTES))
  // Emscripten asks for a fifth more than it has, whatever it needs. That alone must not pass the limit.
  const initial = shared || maximum < 2 * MIN_PAGES ? maximum : MIN_PAGES
  const memory = new WebAssembly.Memory({ initial, maximum, shared })
  const grow = memory.grow.bind(memory)
  memory.grow = (pages) => {
    const sparePages = maximum - memory.buffer.byteLength / PAGE_BYTES
    if (sparePages > 0 && pages <= sparePages) return grow(sparePages)
    hooks.onOutOfMemory()
    throw new RangeError('out of memory')
  }
  return memory
}

export async function instantiate(
  module: WebAssembly.Module,
  memoryBytes: number,
  hooks: InstanceHooks,
  isShared: boolean
): Promise<Instance> {
  const memory = createMemory(memoryBytes, hooks, isShared)
  const guarded = (imported: WebAssembly.ImportValue): WebAssembly.ImportValue =>
    typeof imported !== 'function'
      ? imported
      : (...parameters: unknown[]) => {
          const result: unknown = imported(...parameters)
          hooks.beforeResume()
          return result
        }

  let table!: WebAssembly.Table
  const variant = newVariant(releaseSync as unknown as QuickJSSyncVariant, {
    wasmMemory: memory,
    emscriptenModule: {
      async instantiateWasm(imports, done) {
        const instance = await WebAssembly.instantiate(
          module,
          mapValues(imports, (group) => mapValues(group, guarded))
        )
        table = instance.exports[TABLE_EXPORT] as WebAssembly.Table
        done(instance)
        return instance.exports
      }
    }
  })
  return { quickjs: await newQuickJSWASMModuleFromVariant(variant), memory, table }
}

function mapValues<T>(record: Record<string, T>, change: (value: T) => T): Record<string, T> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]))
}
