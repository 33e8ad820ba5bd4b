/** Loads the rules that an author says must always hold. */
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { compileFunction } from 'node:vm'
import { isFile, isObject, ProjectError, SDK_DIR, sdkModuleOf } from '@diorama/build'
import { build, type Plugin } from 'esbuild'
import type { TestRoom } from '../test-room.js'
import type { TestScene } from '../test-scene.js'

/**
 * The default export of `playtest.rules.ts`: what must always hold, by name. `diorama playtest` asks each rule of each
 * player's scene after every action. A rule is broken if it returns false or throws.
 */
export type Rules = Record<string, (scene: TestScene, room: TestRoom) => unknown>

export const RULES_FILE = 'playtest.rules.ts'

/** The rules may import the SDK and the scene's own files, as a test may. */
const sdkAsInTests: Plugin = {
  name: 'sdk',
  setup(bundler) {
    bundler.onResolve({ filter: /^~system\// }, ({ path }) => ({ path, namespace: 'system' }))
    bundler.onLoad({ filter: /./, namespace: 'system' }, () => ({ contents: 'module.exports = {}' }))
    bundler.onResolve({ filter: /^(@dcl\/|diorama-sdk)/ }, ({ path }) => {
      const module = sdkModuleOf(path)
      return module ? { path: join(SDK_DIR, 'dist', `${module}.js`) } : undefined
    })
  }
}

export async function loadRules(dir: string): Promise<Rules> {
  const path = resolve(dir, RULES_FILE)
  if (!isFile(path)) return {}
  let rules: unknown
  try {
    const { outputFiles } = await build({
      entryPoints: [path],
      absWorkingDir: resolve(dir),
      bundle: true,
      write: false,
      format: 'cjs',
      platform: 'node',
      logLevel: 'silent',
      define: { DEBUG: 'false' },
      plugins: [sdkAsInTests]
    })
    const module = { exports: { default: undefined } }
    compileFunction(outputFiles[0].text, ['module', 'require'], { filename: path })(module, createRequire(path))
    rules = module.exports.default
  } catch (error) {
    throw new ProjectError(`${RULES_FILE} cannot be loaded. ${(error as Error | undefined)?.message ?? error}`)
  }
  if (!isObject(rules) || !Object.values(rules).every((rule) => typeof rule === 'function'))
    throw new ProjectError(
      `${RULES_FILE} must export an object of functions, such as: export default { 'the door exists': (scene) => scene.findAll({ name: 'door' }).length === 1 }`
    )
  return rules as unknown as Rules
}
