/** Compiles tests, and the scene code and libraries that they import, as the bundler would. */
import { createHash } from 'node:crypto'
import { extname } from 'node:path'
import { displayPath, readText } from '@diorama/build'
import { type Loader, transformSync, version } from 'esbuild'
import { instrument } from '../coverage/instrument.js'
import { hoistMocks, MAY_MOCK } from './hoist-mocks.js'

const COMPILER_OPTIONS = {
  useDefineForClassFields: false,
  experimentalDecorators: true,
  jsx: 'react',
  jsxFactory: 'ReactEcs.createElement',
  jsxFragmentFactory: 'ReactEcs.Fragment'
} as const

type Options = { supportsStaticESM?: boolean; instrument?: boolean }

/** Raise it when the same source comes out differently, since jest keeps its cache across upgrades. */
const REVISION = 3

/** Jest reads every file as UTF-8. One that shows signs of another encoding is read again, as the bundler reads it. */
const asSaved = (source: string, path: string): string =>
  source.includes('\ufffd') || source.includes('\0') ? readText(path, displayPath(process.cwd(), path)) : source

export default {
  canInstrument: true,
  process(given: string, path: string, options: Options): { code: string; map?: string } {
    const { supportsStaticESM } = options
    const saved = asSaved(given, path)
    if (path.endsWith('.json')) return { code: saved }
    const source = options.instrument ? instrument(saved, path).code : saved
    const hoisted = (code: string): string => (!supportsStaticESM && MAY_MOCK.test(code) ? hoistMocks(code) : code)
    if (path.endsWith('.js') && !/^\s*(import|export)\b|[;}]export ?[{*]/m.test(source))
      return { code: hoisted(source) }
    const { code, map } = transformSync(source, {
      loader: extname(path).replace(/^\.m?/, '') as Loader,
      format: supportsStaticESM ? 'esm' : 'cjs',
      target: 'node20',
      supported: { 'dynamic-import': Boolean(supportsStaticESM) },
      sourcefile: path,
      // Jest reads the map that is returned, and a debugger the one in the code.
      sourcemap: 'both',
      tsconfigRaw: { compilerOptions: COMPILER_OPTIONS }
    })
    return { code: hoisted(code), map }
  },
  getCacheKey(source: string, path: string, { supportsStaticESM, instrument: isCounted }: Options): string {
    return createHash('sha1')
      .update(
        JSON.stringify([REVISION, version, COMPILER_OPTIONS, supportsStaticESM, isCounted, path, asSaved(source, path)])
      )
      .digest('hex')
  }
}
