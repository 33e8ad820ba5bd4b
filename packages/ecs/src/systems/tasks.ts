import type { IEngine } from '../engine/engine-types.js'
import { coreOf } from './core-of.js'

export type Task<T = unknown> = () => Promise<T>

/** `executeTask` starts an async function when the task system next runs, and reports its failure. */
export function createTaskSystem(engine: IEngine): { executeTask: (task: Task) => void } {
  const { faults } = coreOf(engine)
  const waiting: Task[] = []
  const start = (): void => {
    if (waiting.length > 0) for (const task of waiting.splice(0)) faults.call(task, undefined, 'executeTask')
  }
  engine.addSystem(start, undefined, '@dcl/ecs#executeTasks')
  return { executeTask: (task) => void waiting.push(task) }
}
