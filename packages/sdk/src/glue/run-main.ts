import { engine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import { hooks } from '../hooks.js'

/** Runs a scene's `main` at the start of the first tick, when the initial state is in place. It is not awaited. */
export function runMain(main: unknown, defaultExport?: unknown): void {
  if (DEBUG && !main && typeof defaultExport === 'function') {
    console.error('The default export is never called. Write "export function main()".')
  }
  if (typeof main !== 'function') return
  const run = (): unknown => {
    const result: unknown = main()
    if (!(result instanceof Promise)) return
    hooks.isMainRunning = true
    return result.finally(() => (hooks.isMainRunning = false))
  }
  const start = (): void => {
    engine.removeSystem(start)
    coreOf(engine).faults.call(run, undefined, 'main()')
  }
  engine.addSystem(start, Infinity)
}
