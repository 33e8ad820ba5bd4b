import { jest } from '@jest/globals'
import { createScene } from '../support/scenes.js'

// This compiler answers only once it is stopped, as one that has minutes of work would.
jest.unstable_mockModule('../../packages/build/src/type-check/native-compiler.ts', () => ({
  checkNatively: (_dir, _config, signal) =>
    new Promise((done) => signal.addEventListener('abort', () => done({ passes: false, suspects: [], files: [] })))
}))

it('ends the type check when the bundle fails', async () => {
  jest.resetModules()
  const { buildScene } = await import('../../packages/build/src/build.js')
  await expect(buildScene(createScene("import './missing'"))).rejects.toThrow('Could not resolve "./missing"')
})
