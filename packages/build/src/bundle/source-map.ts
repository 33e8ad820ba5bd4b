import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ENTRY_NAME } from './run-bundler.js'
import { isSdkFile } from './sdk-paths.js'

/** Marks the SDK's sources as not the author's, so that stacks and debuggers pass over them. */
export function withSdkIgnored(json: string, outfile: string): string {
  const map = JSON.parse(json) as { sources: string[]; sourcesContent: (string | null)[]; ignoreList?: number[] }
  // A source on another drive than the bundle has no relative path, and is named by a URL.
  const pathOf = (source: string): string =>
    source.startsWith('file:') ? fileURLToPath(source) : resolve(dirname(outfile), source)
  map.ignoreList = []
  map.sources = map.sources.map((source, i) => {
    if (!source.endsWith(ENTRY_NAME) && !isSdkFile(pathOf(source))) return source
    map.ignoreList!.push(i)
    map.sourcesContent[i] = null
    return `diorama:///${source.replace(/^.*\/(?=[\w-]+\/(src|dist)\/)|^[./]+/, '')}`
  })
  return JSON.stringify(map)
}

export const inlineMapComment = (json: string): string =>
  `//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString('base64')}\n`
