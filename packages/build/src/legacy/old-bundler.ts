/** What webpack, which bundled a ScriptableScene, gave it: stand-ins for parts of Node, and CommonJS imports as they are. */
import { fileURLToPath } from 'node:url'
import type { PluginBuild } from 'esbuild'

const HERE = fileURLToPath(new URL('.', import.meta.url))

/** From a module of Node's to the package that stands in for it. */
const STAND_INS: Record<string, string> = {
  assert: 'assert',
  buffer: 'buffer',
  events: 'events',
  path: 'path-browserify',
  process: 'process',
  querystring: 'querystring-es3',
  stream: 'stream-browserify',
  timers: 'timers-browserify',
  url: 'url',
  util: 'util'
}

/** For the bundler's `inject`, which puts a name in the bundle only if some file uses it. */
export const NODE_GLOBALS = 'diorama:node-globals'

const GLOBAL_SOURCES: Record<string, string> = {
  [NODE_GLOBALS]: `export const global = globalThis
    export { Buffer } from '${NODE_GLOBALS}/buffer'
    export { process } from '${NODE_GLOBALS}/process'`,
  [`${NODE_GLOBALS}/buffer`]: "export const Buffer = /* @__PURE__ */ (() => require('buffer').Buffer)()",
  [`${NODE_GLOBALS}/process`]: "export const process = /* @__PURE__ */ (() => require('process'))()"
}

export function supplyNodeModules(build: PluginBuild): void {
  const filter = new RegExp(`^(${Object.keys(STAND_INS).join('|')})$`)
  build.onResolve({ filter }, async ({ path, kind, resolveDir, pluginData }) => {
    if (pluginData) return
    const own = await build.resolve(path, { kind, resolveDir, pluginData: true })
    return own.errors.length === 0 ? own : build.resolve(STAND_INS[path], { kind, resolveDir: HERE, pluginData: true })
  })
  build.onResolve({ filter: /^diorama:node-globals/ }, ({ path }) => ({ path, namespace: 'node', sideEffects: false }))
  build.onLoad({ filter: /./, namespace: 'node' }, ({ path }) => ({ contents: GLOBAL_SOURCES[path], resolveDir: HERE }))
}

/** `import * as connect from 'library'` gave the library's own export, so scenes call it. A namespace cannot be called. */
export function withCallableImports(source: string): string | undefined {
  const adapted = source.replace(/\bimport\s*\*\s*as\s+(\w+)\s+from\s*(["'][^."'][^"']*["'])/g, (whole, name, path) =>
    new RegExp(`(?<![.\\w])${name}\\s*\\(`).test(source) ? `const ${name} = require(${path})` : whole
  )
  return adapted === source ? undefined : adapted
}
