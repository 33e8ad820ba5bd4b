/**
 * Patterns, as in .gitignore, for the files that an author's tools read and write. They are of no use to players, and tests
 * read `.env`, so whatever a test writes can hold a secret. A folder's name alone is rarely enough, since models lie anywhere.
 */
import ignore from 'ignore'

const words = (text: string): string[] => text.trim().split(/\s+/)
const SCRIPTS = ['js', 'cjs', 'mjs', 'jsx']
const combined = (stems: string, extensions: string[]): string[] =>
  words(stems).flatMap((stem) => extensions.map((extension) => `${stem}.${extension}`))

const SOURCES = words('*.mts *.cts *.jsx')

/** A recording holds what its player typed and what servers answered. */
const TESTS = [
  ...words('__tests__/ __mocks__/ __snapshots__/ __fixtures__/ *.snap *.recording*.json *.trace.json'),
  ...combined('*.test *.spec', SCRIPTS),
  ...combined('**/test/**/* **/tests/**/*', [...SCRIPTS, 'json'])
]

const REPORTS = [
  ...words(`/coverage/ lcov-report/ test-results/ playwright-report/ lcov.info coverage-*.json clover.xml *-coverage.xml
    junit*.xml *.log *.log.* *.cpuprofile *.heapsnapshot *.tsbuildinfo`),
  ...combined('test-report* test-results* jest-results*', ['json', 'xml', 'html'])
]

const TOOL_SETTINGS = [
  ...combined('*.config jest.* gulpfile', SCRIPTS),
  ...words(`jest.config.json babel.config.json tsconfig*.json jsconfig*.json biome.json* knip.json* lerna.json nodemon.json
    typedoc.json renovate.json vercel.json netlify.toml fly.toml bunfig.toml wrangler.toml Makefile Procfile Dockerfile*
    docker-compose*.y*ml compose.y*ml yarn.lock pnpm-*.yaml bun.lock* npm-shrinkwrap.json *.code-workspace *.env env.local
    *.pem *.key *.p12 *.pfx id_rsa* id_ed25519*`)
]

const ARCHIVES = words('*.tgz *.tar *.tar.* *.7z')

/** `export-static` names each file by its content id, and one of them may be a bundle with the scene's source. */
const EXPORTED = `baf${'[a-z2-7]'.repeat(56)}`

/** An editor's or a merge's copy of a file has the same secrets under another name. */
const BACKUPS = words('?*~ *.bak *.orig *.rej *.old *.swp *.tmp *.blend1')

const OF_TESTS = ignore().add([...TESTS, ...REPORTS, ...combined('*.test *.spec', ['ts', 'tsx', 'mts', 'cts'])])

/** Whether a path from the scene's folder has the name of a test, or of a file that tests read or write. */
export const isTestFile = (path: string): boolean => ignore.isPathValid(path) && OF_TESTS.ignores(path)

export const DEVELOPMENT_FILES = [...BACKUPS, ...SOURCES, ...TESTS, ...REPORTS, ...TOOL_SETTINGS, ...ARCHIVES, EXPORTED]
