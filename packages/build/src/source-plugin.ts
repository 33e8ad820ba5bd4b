import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import type { Loader, OnLoadResult, Plugin } from 'esbuild'
import { decodeText, displayPath, isPlainUtf8 } from './files.js'
import { isSdkFile } from './plugins.js'
import { ProjectError } from './project-error.js'
import type { RewriteOptions } from './rewrite/index.js'

/** Every kind of file that the bundler takes as text. It reads them all as UTF-8, and says nothing if they are not. */
const TEXT_FILE = /\.([cm]?[jt]s|[jt]sx|json|txt)$/

const loaderOf = (path: string): Loader =>
  path.endsWith('.txt') ? 'text' : (extname(path).replace(/^\.[cm]?/, '') as Loader)

async function load(dir: string, path: string, options?: RewriteOptions): Promise<OnLoadResult | undefined> {
  const label = displayPath(dir, path)
  const bytes = readFileSync(path)
  const isRewritable = /\.[jt]sx?$/.test(path) && !label.includes('node_modules/')
  if (!isRewritable && isPlainUtf8(bytes)) return
  const source = decodeText(bytes, path, label)
  const worthParsing =
    isRewritable &&
    options &&
    (source.includes('getEntitiesWith') || (options.production && /addSystem|math|\.get/.test(source)))
  const contents = worthParsing ? (await import('./rewrite/index.js')).rewrite(path, source, options) : source
  return { contents, loader: loaderOf(path) }
}

/** Loads what a scene imports, in any encoding. The author's own code is rewritten if there are `options`. */
export function sourcePlugin(dir: string, options?: RewriteOptions): Plugin {
  return {
    name: 'source',
    setup(build) {
      build.onLoad({ filter: TEXT_FILE, namespace: 'file' }, async ({ path }) => {
        try {
          return isSdkFile(path) ? undefined : await load(dir, path, options)
        } catch (error) {
          if (error instanceof ProjectError) return { errors: [{ text: error.message }] }
          throw error
        }
      })
    }
  }
}
