/** Presents a bundle to a debugger, so that its breakpoints bind to the author's files. */
import { createHash } from 'node:crypto'
import { existsSync, realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { encodedMappings, type EncodedSourceMap } from '@jridgewell/trace-mapping'
import { type Bundle, type DebuggerScript, StackMapper, WRAPPER_LINES } from '../runtime/stack-mapper.js'

function mapCommentOf(bundle: Bundle, bundleUrl: URL): string {
  const map = new StackMapper(bundle).map
  if (!map) return ''
  const moved: EncodedSourceMap = {
    version: 3,
    names: map.names,
    sources: map.sources.map((source) => new URL(`${map.sourceRoot ?? ''}${source}`, bundleUrl).href),
    sourcesContent: map.sourcesContent,
    ignoreList: map.ignoreList,
    mappings: ';'.repeat(WRAPPER_LINES) + encodedMappings(map)
  }
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(moved)).toString('base64')}`
}

/** `folder` is the scene's. */
export function inspectedScriptOf(bundle: Bundle, folder: string): DebuggerScript {
  // The bundler follows links, so the map's relative paths start from the real folder.
  const path = resolve(existsSync(folder) ? realpathSync.native(folder) : folder, bundle.path)
  // Debuggers keep breakpoints by a script's address, and read the file there. So each text gets an address of its own,
  // which neither an older build nor the bundle on the disk has.
  const hash = createHash('sha1').update(bundle.code).digest('hex').slice(0, 8)
  const url = pathToFileURL(path.replace(/(\.js)?$/, `.${hash}.js`))
  return { url: url.href, mapComment: mapCommentOf(bundle, url) }
}
