/**
 * Coverage of the code that runs inside sandboxes. Each bundle is built with counters, and exports a function that hands
 * them over and zeroes them. They are collected whenever a test has advanced its scene, and given to jest at the end.
 */
import { type FileCoverage, instrument } from './instrument.js'

type Counts = Pick<FileCoverage, 's' | 'f' | 'b'>

export const TAKE_COUNTS = 'dioramaTakeCounts'

/** It runs inside the sandbox, as text, so it can use nothing from outside itself. */
function takeCounts(): string {
  const taken: Record<string, Counts> = {}
  const files = (globalThis as { __coverage__?: Record<string, FileCoverage> }).__coverage__ ?? {}
  for (const [path, { s, f, b }] of Object.entries(files)) {
    const own: Counts = (taken[path] = { s: {}, f: {}, b: {} })
    for (const key in s) if (s[key]) [own.s[key], s[key]] = [s[key], 0]
    for (const key in f) if (f[key]) [own.f[key], f[key]] = [f[key], 0]
    for (const key in b) if (b[key].some(Boolean)) [own.b[key], b[key]] = [b[key], b[key].map(() => 0)]
  }
  return JSON.stringify(taken)
}

/** It goes before the source map's comment, which must stay the last line. */
export const withCountsExport = (code: string): string =>
  code.replace(
    /(\/\/# sourceMappingURL=[^\n]*\n?)?$/,
    (map) => `;module.exports.${TAKE_COUNTS} = ${takeCounts};\n${map}`
  )

function addCounts(total: Counts, { s, f, b }: Counts): void {
  for (const key in s) total.s[key] += s[key]
  for (const key in f) total.f[key] += f[key]
  for (const key in b) total.b[key] = total.b[key].map((count, i) => count + b[key][i])
}

/** Each file that has been bundled in this process, with no counts. Bundles outlast a test file, so this must too. */
const blanks = new Map<string, FileCoverage>()

/** The counts of one test file. */
export class SandboxCoverage {
  private readonly files = new Map<string, FileCoverage>()

  constructor(private readonly isCovered: (path: string) => boolean) {}

  /** For the bundler. */
  readonly transform = (source: string, path: string): string => {
    if (!this.isCovered(path)) return source
    const { code, coverage } = instrument(source, path)
    blanks.set(path, coverage)
    return code
  }

  /** `taken` is what a bundle's export gave. */
  add(taken: string): void {
    for (const [path, counts] of Object.entries<Counts>(JSON.parse(taken))) {
      if (!blanks.has(path)) continue
      if (!this.files.has(path)) this.files.set(path, JSON.parse(JSON.stringify(blanks.get(path))))
      addCounts(this.files.get(path)!, counts)
    }
  }

  /** `all` is jest's record, which has the files that the test file itself has imported. */
  mergeInto(all: Record<string, FileCoverage>): void {
    for (const [path, counts] of this.files) {
      if (all[path]) addCounts(all[path], counts)
      else all[path] = counts
    }
    this.files.clear()
  }
}
