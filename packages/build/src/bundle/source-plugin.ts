import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import type { Loader, OnLoadResult, Plugin, PluginBuild } from 'esbuild'
import { decodeText, displayPath, isPlainUtf8 } from '../project/files.js'
import { isSdkFile } from './plugins.js'
import { ProjectError } from '../project/project-error.js'
import type { RewriteOptions } from '../optimise/index.js'

interface SourceOptions extends RewriteOptions {
  transform?: (source: string, path: string) => string
}

/** Every kind of file that the bundler takes as text. It reads them all as UTF-8, and says nothing if they are not. */
const TEXT_FILE = /\.([cm]?[jt]s|[jt]sx|json|txt)$/

const loaderOf = (path: string): Loader =>
  path.endsWith('.txt') ? 'text' : (extname(path).replace(/^\.[cm]?/, '') as Loader)

async function load(
  build: PluginBuild,
  dir: string,
  path: string,
  options?: SourceOptions
): Promise<OnLoadResult | undefined> {
  const label = displayPath(dir, path)
  const bytes = readFileSync(path)
  const isRewritable = /\.[jt]sx?$/.test(path) && !label.includes('node_modules/')
  if (!isRewritable && isPlainUtf8(bytes)) return
  const saved = decodeText(bytes, path, label)
  if (isRewritable && options?.transform) return { contents: options.transform(saved, path), loader: loaderOf(path) }
  const forPlayers =
    isRewritable && options?.isForPlayers && saved.includes('isServer')
      ? (await import('../optimise/index.js')).withServerChecksAnswered(path, saved)
      : undefined
  const source = forPlayers ?? saved
  const worthParsing =
    isRewritable &&
    options &&
    (source.includes('getEntitiesWith') || (options.production && /addSystem|math|react-ecs|\.get/.test(source)))
  const contents = worthParsing ? (await import('../optimise/index.js')).rewrite(path, source, options) : source
  if (forPlayers === undefined) return { contents, loader: loaderOf(path) }
  // In one pass, the bundler drops the code after `if (true) return` and still keeps whatever that code mentions.
  const { tsconfigRaw, target } = build.initialOptions
  const { code } = await build.esbuild.transform(contents, {
    loader: loaderOf(path),
    minifySyntax: true,
    tsconfigRaw,
    target
  })
  return { contents: code, loader: 'js' }
}

/** Loads what a scene imports, in any encoding. The author's own code is rewritten if there are `options`. */
export function sourcePlugin(dir: string, options?: SourceOptions): Plugin {
  return {
    name: 'source',
    setup(build) {
      build.onLoad({ filter: TEXT_FILE, namespace: 'file' }, async ({ path }) => {
        try {
          return isSdkFile(path) ? undefined : await load(build, dir, path, options)
        } catch (error) {
          if (error instanceof ProjectError) return { errors: [{ text: error.message }] }
          throw error
        }
      })
    }
  }
}
