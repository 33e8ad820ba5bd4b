/**
 * Bundles the code that runs inside the sandbox into strings, since a sandbox evaluates text and a browser has no files
 * to read it from. Each string is an expression, whose value is the default export of its entry file.
 */
import { fileURLToPath } from 'node:url'
import { buildSync } from 'esbuild'
import { writeGenerated } from './write.js'

const GUEST_ENTRIES = [
  { name: 'GUEST_BRIDGE', folder: 'sandbox', entry: './guest/bridge.ts' },
  { name: 'GUEST_GLOBALS', folder: 'host', entry: './runtime/guest/globals.ts' }
]

export function generateGuestCode(): void {
  for (const { name, folder, entry } of GUEST_ENTRIES) {
    const resolveDir = fileURLToPath(new URL(`../../packages/${folder}/src`, import.meta.url))
    const [{ text }] = buildSync({
      stdin: { contents: `import main from '${entry}'; exported = main`, resolveDir },
      absWorkingDir: resolveDir,
      bundle: true,
      format: 'esm',
      target: 'es2022',
      write: false
    }).outputFiles
    const code = `(() => {\n'use strict'\nlet exported\n${text}return exported\n})()`
    writeGenerated(folder, 'guest-code.ts', `export const ${name}: string = ${JSON.stringify(code)}`)
  }
}
