import type { IEngine } from '../engine/engine-types.js'
import { coreOf } from './core-of.js'

/** An async function for `executeTask`. */
export type Task<T = unknown> = () => Promise<T>

/** `executeTask` starts an async function when the task system next runs, and reports its failure. */
export function createTaskSystem(engine: IEngine): { executeTask: (task: Task) => void } {
  const { faults, systems } = coreOf(engine)
  const waiting: Task[] = []
  const wake = systems.addSleeping('tasks', () => {
    for (const task of waiting.splice(0)) faults.call(task, undefined, 'executeTask')
  })
  return {
    executeTask(task) {
      waiting.push(task)
      wake()
    }
  }
}
