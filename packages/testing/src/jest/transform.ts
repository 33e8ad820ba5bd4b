/** Compiles tests, and the scene code and libraries that they import, as the bundler would. */
import { createHash } from 'node:crypto'
import { extname } from 'node:path'
import { displayPath, readText } from '@diorama/build'
import { type Loader, transformSync, version } from 'esbuild'

const COMPILER_OPTIONS = {
  useDefineForClassFields: false,
  experimentalDecorators: true,
  jsx: 'react',
  jsxFactory: 'ReactEcs.createElement',
  jsxFragmentFactory: 'ReactEcs.Fragment'
} as const

type Options = { supportsStaticESM?: boolean }

/** Jest reads every file as UTF-8. One that shows signs of another encoding is read again, as the bundler reads it. */
const asSaved = (source: string, path: string): string =>
  source.includes('\ufffd') || source.includes('\0') ? readText(path, displayPath(process.cwd(), path)) : source

export default {
  process(given: string, path: string, { supportsStaticESM }: Options): { code: string; map?: string } {
    const source = asSaved(given, path)
    if (path.endsWith('.json')) return { code: source }
    if (path.endsWith('.js') && !/^\s*(import|export)\b|[;}]export ?[{*]/m.test(source)) return { code: source }
    return transformSync(source, {
      loader: extname(path).replace(/^\.m?/, '') as Loader,
      format: supportsStaticESM ? 'esm' : 'cjs',
      target: 'node20',
      supported: { 'dynamic-import': Boolean(supportsStaticESM) },
      sourcefile: path,
      sourcemap: true,
      tsconfigRaw: { compilerOptions: COMPILER_OPTIONS }
    })
  },
  getCacheKey(source: string, path: string, { supportsStaticESM }: Options): string {
    return createHash('sha1')
      .update(JSON.stringify([version, COMPILER_OPTIONS, supportsStaticESM, path, asSaved(source, path)]))
      .digest('hex')
  }
}
