/** Refuses a library that may load a file which the bundler cannot see, since that file would be missing from the package. */
import { readFileSync } from 'node:fs'
import type { BuildOptions, Message } from 'esbuild'
import { libraryFolderOf } from './libraries.js'

/** The bundler keeps these findings to itself unless it is asked. */
export const REPORT_HIDDEN_LOADS = {
  logLevel: 'silent',
  logOverride: Object.fromEntries(
    [
      'ignored-dynamic-import',
      'indirect-require',
      'require-resolve-not-external',
      'unsupported-dynamic-import',
      'unsupported-require-call'
    ].map((id) => [id, 'warning' as const])
  )
} satisfies BuildOptions

/** These libraries were read, and need no such file in the way that they are used. */
const HARMLESS: Record<string, string> = {
  commander: 'It names __filename in a comment.',
  draco3dgltf: "The decoder's WebAssembly is copied by name, and nothing is encoded.",
  fflate: 'It makes a require for worker_threads alone.',
  'gltf-validator': 'Its Dart runtime hands these names on, and the validator is one file.',
  'oxc-parser': "Its own files are bundled, and its binaries are the root's optional dependencies.",
  pino: 'Only transports load files, and the server writes its log to a stream.',
  'thread-stream': "It runs pino's transports.",
  'yoga-layout': 'Its WebAssembly is inside its code.'
}

const OWN_PLACE = /\b(__dirname|__filename|import\.meta|createRequire)\b/

export function refuseHiddenLoads(files: string[], warnings: Message[]): void {
  const findings = [
    ...files.flatMap((file) => {
      const found = OWN_PLACE.exec(readFileSync(file, 'utf8'))
      return found ? [{ file, text: `It uses ${found[0]}` }] : []
    }),
    ...warnings.flatMap(({ id, location, text }) =>
      id in REPORT_HIDDEN_LOADS.logOverride && files.includes(location!.file) ? [{ file: location!.file, text }] : []
    )
  ].filter(({ file }) => !(libraryFolderOf(file)!.split('node_modules/').at(-1)! in HARMLESS))
  if (findings.length === 0) return
  throw new Error(
    [
      'These files may load others that the package would lack:',
      ...findings.map(({ file, text }) => `  ${file}: ${text}`),
      "Make each library one of the root's dependencies. If it needs no such file, say why in scripts/packing/hidden-loads.ts."
    ].join('\n')
  )
}
