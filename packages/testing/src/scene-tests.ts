/** Runs the tests that a scene defines with `@dcl/sdk/testing`. */
import { formatSceneError, TICK_SECONDS } from '@diorama/host'
import { bundlesOf } from './bundle-cache.js'
import { loadScene } from './load.js'

export interface SceneTestResult {
  name: string
  /** Nothing if it passed. */
  error?: string
}

/** Of the scene's time, for each test. */
const TIME_LIMIT_SECONDS = 60

/** They exist only in a development build. Nothing if the scene defines no tests. An uncaught error counts as one more failure. */
export async function runSceneTests(dir: string): Promise<SceneTestResult[]> {
  if (!(await bundlesOf(dir, {})).players.code.includes('~system/Testing')) return []
  let planned: string[] = []
  const results: SceneTestResult[] = []
  const stubs = {
    plan: ({ tests }: { tests: { name: string }[] }) => ((planned = tests.map(({ name }) => name)), {}),
    logTestResult: ({ name, ok, error = 'failed' }: SceneTestResult & { ok: boolean }) => (
      results.push({ name, error: ok ? undefined : error }),
      {}
    )
  }
  const scene = await loadScene(dir, { stubs, allowErrors: true })
  const hasEnded = (): boolean => scene.errors.some(({ fatal }) => fatal)
  for (let seconds = 0; results.length < planned.length && seconds < TIME_LIMIT_SECONDS && !hasEnded();) {
    const before = results.length
    await scene.advance({ ticks: 1 })
    seconds = results.length > before ? 0 : seconds + TICK_SECONDS
  }
  scene.dispose()
  const unfinished = planned.slice(results.length).map((name, i) => ({
    name,
    error:
      i > 0 || hasEnded()
        ? 'It did not run to its end.'
        : `It did not finish within ${TIME_LIMIT_SECONDS} s of the scene's time.`
  }))
  return [
    ...results,
    ...unfinished,
    ...scene.errors.map((error) => ({ name: 'the scene itself', error: formatSceneError(error) }))
  ]
}
