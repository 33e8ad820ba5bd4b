import { transformSync } from 'esbuild'

/**
 * Reading a global is many times slower inside jest's context than outside, which the world's geometry and the codecs do
 * all the time. So each source file reads these once. No test replaces one of them.
 */
const GLOBALS = ['Math', 'Object', 'Array', 'Number', 'Map', 'Set', 'Uint8Array', 'DataView', 'Infinity']

/** @type {(source: string, path: string) => string | undefined} */
function bannerFor(source, path) {
  const declares = (/** @type {string} */ name) =>
    new RegExp(`\\b(const|let|function|class|namespace|as) ${name}\\b|[{,]\\s*${name}\\s*[,}]`).test(source)
  const names = GLOBALS.filter((name) => source.includes(name) && !declares(name))
  return /[\\/]src[\\/]/.test(path) && names.length > 0 ? `const { ${names.join(', ')} } = globalThis;` : undefined
}

export default {
  /** @type {(source: string, path: string) => { code: string, map: string }} */
  process: (source, path) =>
    transformSync(source, {
      loader: 'ts',
      format: 'esm',
      target: 'node20',
      sourcefile: path,
      sourcemap: true,
      banner: bannerFor(source, path),
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } }
    })
}
