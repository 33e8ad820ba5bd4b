import { engine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'

/** Runs a scene's `main` at the start of the first tick, when the initial state is in place. It is not awaited. */
export function runMain(main: unknown, defaultExport?: unknown): void {
  if (DEBUG && !main && typeof defaultExport === 'function') {
    console.error('The default export is never called. Write "export function main()".')
  }
  if (typeof main !== 'function') return
  const start = (): void => {
    engine.removeSystem(start)
    coreOf(engine).faults.call(() => main(), undefined, 'main()')
  }
  engine.addSystem(start, Infinity)
}
