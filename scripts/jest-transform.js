import { transformSync } from 'esbuild'

export default {
  /** @type {(source: string, path: string) => { code: string, map: string }} */
  process: (source, path) =>
    transformSync(source, {
      loader: 'ts',
      format: 'esm',
      target: 'node20',
      sourcefile: path,
      sourcemap: true,
      tsconfigRaw: { compilerOptions: { useDefineForClassFields: false } }
    })
}
