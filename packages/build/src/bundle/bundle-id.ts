/** Gives a bundle and its source map one id, so that no stack is ever read with the map of another build. */
import { createHash } from 'node:crypto'
import { SCRIPT_NAME_MARK, scriptNameOf, type SourceMapMarks } from '@diorama/crdt'
import { decodedMappings, type EncodedSourceMap, TraceMap } from '@jridgewell/trace-mapping'

/** The SDK calls this function, if it is in the bundle, to learn where its host has put the bundle's lines. */
const PROBE = 'dioramaBundle'

/**
 * A new comment moves the author's lines and leaves the code as it was, so the places count too. Those in the SDK and the
 * folders above a library do not, since they depend on where things are installed.
 */
function idOf(code: string, map: EncodedSourceMap): string {
  const ignored = new Set(map.ignoreList)
  const sources = map.sources.map((source, i) => (ignored.has(i) ? '' : source?.replace(/^.*node_modules\//, '')))
  const places = decodedMappings(new TraceMap(map)).map((line) => line.filter(([, source]) => !ignored.has(source!)))
  return createHash('sha256')
    .update(code)
    .update(JSON.stringify([sources, places]))
    .digest('hex')
    .slice(0, 16)
}

/** Returns the lines to add after the code, and the map with its mark. A development bundle seldom needs either. */
export function identify(
  code: string,
  sourceMap: string,
  path: string,
  isProduction: boolean
): { lines: string; sourceMap: string } {
  const needsProbe = code.includes(PROBE)
  if (!isProduction && !needsProbe) return { lines: '', sourceMap }
  const map = JSON.parse(sourceMap) as EncodedSourceMap
  const id = idOf(code, map)
  const name = scriptNameOf(id)
  const line = code.split(/\r\n|[\n\r\u2028\u2029]/).length
  const probe = `function ${PROBE}(){return{name:"${name}",line:${line},probe:new Error}}\n`
  const marks: SourceMapMarks = { dioramaBundle: { id, path } }
  return {
    lines: (needsProbe ? probe : '') + (isProduction ? `${SCRIPT_NAME_MARK}${name}\n` : ''),
    sourceMap: JSON.stringify({ ...marks, ...map })
  }
}
