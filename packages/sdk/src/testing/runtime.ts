import type { IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf } from '@diorama/ecs/internal'
import { assertEquals } from './assert.js'
import type { TestDefinitionFunction, TestFunction, TestHelpers, TestingModule } from './types.js'

/** Runs tests one after another, once the renderer has answered, and tells the host the results. */
export function createTestRuntime(host: TestingModule, engine: IEngine): { test: TestDefinitionFunction } {
  const core = coreOf(engine)
  const tests = new Map<string, TestFunction>()
  const waiting: (() => void)[] = []
  let seconds = 0
  let hasStarted = false

  const nextTick = (): Promise<void> => new Promise((resolve) => waiting.push(resolve))

  const helpers: TestHelpers = {
    async setCameraTransform(transform) {
      await host.setCameraTransform(transform)
      await nextTick()
      await nextTick()
      const { position } = components.Transform(engine).get(engine.CameraEntity)
      assertEquals(position, transform.position, 'The camera did not move')
    }
  }

  /** A generator is resumed inside the system, so that what it writes is sent in that same tick. */
  function drive(generator: Generator): Promise<void> {
    return new Promise((resolve, reject) => {
      const resume = (): void => {
        try {
          const { done, value } = generator.next()
          const awaited: unknown = typeof value === 'function' ? value() : value
          const proceed = (): unknown => (done ? resolve() : waiting.push(resume))
          if (awaited instanceof Promise) awaited.then(proceed, reject)
          else proceed()
        } catch (error) {
          reject(error)
        }
      }
      waiting.push(resume)
    })
  }

  async function runAll(): Promise<void> {
    await host.plan({ tests: [...tests.keys()].map((name) => ({ name })) })
    for (const [name, test] of tests) {
      await nextTick()
      const [firstTick, startedAt] = [core.tick, seconds]
      let failure: { error: string; stack?: string } | undefined
      try {
        const started = test(helpers)
        await (started && 'next' in started ? drive(started) : started)
      } catch (error) {
        failure = { error: String(error), stack: (error as Error | undefined)?.stack }
      }
      await host.logTestResult({
        name,
        ok: !failure,
        ...failure,
        totalFrames: core.tick - firstTick,
        totalTime: seconds - startedAt
      })
    }
  }

  function runTests(dt: number): void {
    seconds += dt
    if (!hasStarted && tests.size > 0) {
      hasStarted = true
      core.faults.watch(runAll(), '@dcl/sdk/testing')
    }
    for (const resume of waiting.splice(0)) resume()
  }
  engine.addSystem(runTests)

  return {
    test(name, fn) {
      if (hasStarted) throw new Error(`The test "${name}" comes too late. Define tests at the top level of a file.`)
      if (tests.has(name)) throw new Error(`There are two tests called "${name}". Rename one.`)
      tests.set(name, fn)
    }
  }
}
