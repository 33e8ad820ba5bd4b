import { engine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import { hooks } from '../hooks.js'

/** Says how far an async `main` has come. A server asks this while it tries a new version. */
export function mainProgress(): 'finished' | 'waiting' | 'waiting-with-timers' {
  if (!hooks.isMainRunning) return 'finished'
  const hasTimers = coreOf(engine).systems.items.some(({ name, awake }) => name === 'timers' && awake)
  return hasTimers ? 'waiting-with-timers' : 'waiting'
}
