/** Rapier's ES module holds its WebAssembly as 4 MB of base64. Compressed first, the same bytes take about a third of that. */
import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { RAPIER } from './libraries.js'

const INLINE_WASM = /(?<=module_or_path:)(\w+\.toByteArray)\("([\w+/=]+)"\)\.buffer/

/** Node has `Response` too, but takes longer to load it than to decompress. Rapier accepts a promise of the bytes. */
const GUNZIP = `// Changed for Diorama: the WebAssembly is compressed, and this function restores it.
const gunzip = (bytes) =>
  globalThis.process?.getBuiltinModule?.('zlib').gunzipSync(bytes) ??
  new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
`

export function compressedRapier(): string {
  const source = readFileSync(`${RAPIER}/dist/rapier.mjs`, 'utf8')
  const [whole, decode, wasm] = INLINE_WASM.exec(source) ?? []
  if (!whole) throw new Error("Rapier's module holds its WebAssembly in a new way. Adapt scripts/packing/rapier.ts.")
  const compressed = gzipSync(Buffer.from(wasm, 'base64')).toString('base64')
  return GUNZIP + source.replace(whole, () => `gunzip(${decode}("${compressed}"))`)
}
