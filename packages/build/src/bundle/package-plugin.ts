/** Resolves the packages that a scene or its libraries import, and that its node_modules may lack. */
import { isBuiltin } from 'node:module'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Plugin } from 'esbuild'
import { IMPLICIT_PACKAGE } from './implicit-packages.js'
import { isFile, isObject, readJson } from '../project/files.js'
import { realPath } from '../project/paths.js'
import { assetPacksDir } from './sdk-paths.js'

const HERE = new URL('.', import.meta.url)

/** Whether the scene's package.json has `"browser": { NAME: false }`. The bundler applies that only to the scene's own files. */
function isTurnedOff(dir: string, name: string): boolean {
  const path = join(dir, 'package.json')
  const browser = isFile(path) && readJson(path, 'package.json').value.browser
  return isObject(browser) && browser[name] === false
}

export const packagePlugin = (dir: string): Plugin => ({
  name: 'packages',
  setup(build) {
    const fallBack = (filter: RegExp, from: () => string): void =>
      build.onResolve({ filter }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData) return
        const own = await build.resolve(path, { kind, resolveDir, pluginData: true })
        return own.errors.length === 0 ? own : build.resolve(path, { kind, resolveDir: from(), pluginData: true })
      })
    fallBack(/^@dcl\/asset-packs(\/|$)/, assetPacksDir)
    fallBack(IMPLICIT_PACKAGE, () => realPath(fileURLToPath(HERE)))

    build.onResolve({ filter: /^(node:)?[a-z_\d]+(\/promises)?$/ }, async ({ path, kind, resolveDir, pluginData }) => {
      if (pluginData || !isBuiltin(path)) return
      const name = path.replace(/^node:/, '')
      if (isTurnedOff(dir, name)) return { path: name, namespace: 'turned-off' }
      // A stand-in is installed under the plain name.
      const standIn = name !== path && (await build.resolve(name, { kind, resolveDir, pluginData: true }))
      return standIn && standIn.errors.length === 0 ? standIn : undefined
    })
    build.onLoad({ filter: /./, namespace: 'turned-off' }, () => ({ contents: 'module.exports = {}' }))
  }
})
