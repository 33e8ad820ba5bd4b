/** Adds istanbul's counters to a source file. The sandbox and jest's own process both use this, so their counts add up. */
import { createRequire } from 'node:module'
import type * as Istanbul from 'istanbul-lib-instrument'

/** Istanbul's record of one file. */
export interface FileCoverage {
  path: string
  /** The counts of statements, of functions and of branches. */
  s: Record<string, number>
  f: Record<string, number>
  b: Record<string, number[]>
}

/** Written inside a template, this would end a line of this file, and jest would read it as this file's own map. */
const MAP_COMMENT = '//# sourceMappingURL=data:application/json;base64,'

/** It brings Babel along, which a run without coverage should not have to load. */
const loadIstanbul = (): typeof Istanbul => createRequire(import.meta.url)('istanbul-lib-instrument')

/** The code is still TypeScript if the source was, and ends with its source map. */
export function instrument(source: string, path: string): { code: string; coverage: FileCoverage } {
  const syntax = [...(/\.[cm]?tsx?$/.test(path) ? ['typescript'] : []), ...(/\.[cm]?ts$/.test(path) ? [] : ['jsx'])]
  const settings = {
    esModules: true,
    compact: false,
    preserveComments: true,
    produceSourceMap: true,
    coverageGlobalScope: 'globalThis',
    coverageGlobalScopeFunc: false,
    parserPlugins: [...syntax, 'decorators-legacy']
  }
  const instrumenter = loadIstanbul().createInstrumenter(settings)
  const code = instrumenter.instrumentSync(source, path)
  const map = Buffer.from(JSON.stringify(instrumenter.lastSourceMap())).toString('base64')
  return {
    code: `${code}\n${MAP_COMMENT}${map}\n`,
    coverage: instrumenter.lastFileCoverage() as unknown as FileCoverage
  }
}
