import { runJest } from '@diorama/testing/run'
import { runSceneTests } from '@diorama/testing/scene-tests'
import { forEachScene } from '../each-scene.js'

async function testScene(dir: string, jestArguments: string[], mayHaveNone: boolean): Promise<boolean> {
  // Arguments pick among jest's tests.
  const results = jestArguments.length === 0 ? await runSceneTests(dir) : []
  const passed = await runJest(dir, [
    ...(mayHaveNone || results.length > 0 ? ['--passWithNoTests'] : []),
    ...jestArguments
  ])
  if (results.length === 0) return passed

  for (const { name, error } of results)
    console.log('%s', error ? `✕ ${name}\n    ${error.replaceAll('\n', '\n    ')}` : `✓ ${name}`)
  const failed = results.filter(({ error }) => error).length
  console.log(`Tests inside the scene: ${results.length - failed} passed, ${failed} failed.`)
  return passed && failed === 0
}

export async function test(folder: string, jestArguments: string[]): Promise<void> {
  await forEachScene(folder, console.log, async (dir) => {
    if (!(await testScene(dir, jestArguments, dir !== folder))) process.exitCode = 1
  })
}
