import { join } from 'node:path'
import { isFile, readSceneJson } from '@diorama/build'
import { runJest, typeCheckTests } from '@diorama/testing/run'
import { runSceneTests } from '@diorama/testing/scene-tests'
import { forEachScene } from '../each-scene.js'

interface Options {
  dir: string
  typeCheck?: boolean
  trace?: boolean
  release?: boolean
  optimise: boolean
}

async function testScene(dir: string, jestArguments: string[], options: Options): Promise<boolean> {
  const isLibrary = !isFile(join(dir, 'scene.json')) && isFile(join(dir, 'package.json'))
  // In a folder that is neither a scene nor a library, this says what is missing.
  if (!isLibrary) readSceneJson(dir)
  const mayHaveNone = dir !== options.dir
  const traces = options.trace ? await import('./traces.js') : undefined
  const build = { release: options.release, optimise: options.optimise }
  if (options.typeCheck) await typeCheckTests(dir)
  // Arguments pick among jest's tests.
  const results = jestArguments.length === 0 && !isLibrary ? await runSceneTests(dir) : []
  const passed = await runJest(
    dir,
    [...(mayHaveNone || results.length > 0 ? ['--passWithNoTests'] : []), ...jestArguments],
    { build, traceFolder: traces?.emptyTraceFolder(dir) }
  )
  await traces?.presentTraces(dir)
  if (results.length === 0) return passed

  for (const { name, error } of results)
    console.log('%s', error ? `✕ ${name}\n    ${error.replaceAll('\n', '\n    ')}` : `✓ ${name}`)
  const failed = results.filter(({ error }) => error).length
  console.log(`Tests inside the scene: ${results.length - failed} passed, ${failed} failed.`)
  return passed && failed === 0
}

export async function test(jestArguments: string[], options: Options): Promise<void> {
  await forEachScene(options.dir, console.log, async (dir) => {
    if (!(await testScene(dir, jestArguments, options))) process.exitCode = 1
  })
}
