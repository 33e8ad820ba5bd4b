/** Fails when a package's source imports what the architecture, or its own package.json, does not allow. */
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import { parseSync } from 'oxc-parser'

interface Layer {
  /** Packages that this one may import; what they may import is allowed too. */
  uses: string[]
  /** Where it runs, which decides whether `~system/` or `node:` modules exist. `src/node.ts` and `src/node/` are for Node alone. */
  runs: 'in the sandbox' | 'anywhere' | 'in Node'
}

const LAYERS: Record<string, Layer> = {
  crdt: { uses: [], runs: 'anywhere' },
  ecs: { uses: ['crdt'], runs: 'anywhere' },
  ui: { uses: ['ecs'], runs: 'anywhere' },
  sdk: { uses: ['ecs', 'ui'], runs: 'in the sandbox' },
  legacy: { uses: ['sdk'], runs: 'in the sandbox' },
  sandbox: { uses: [], runs: 'anywhere' },
  world: { uses: ['ecs'], runs: 'anywhere' },
  host: { uses: ['sandbox', 'world'], runs: 'anywhere' },
  build: { uses: ['ecs'], runs: 'in Node' },
  server: { uses: ['host', 'sdk'], runs: 'in Node' },
  cluster: { uses: ['server'], runs: 'in Node' },
  testing: { uses: ['build', 'server'], runs: 'in Node' },
  preview: { uses: ['build', 'server'], runs: 'anywhere' },
  cli: { uses: ['testing', 'preview', 'cluster'], runs: 'in Node' }
}

function reaches(from: string, to: string): boolean {
  return LAYERS[from].uses.some((used) => used === to || reaches(used, to))
}

function importsOf(file: string): string[] {
  const source = readFileSync(file, 'utf8')
  const { staticImports, staticExports, dynamicImports } = parseSync(file, source).module
  return [
    // The types of a `~system` module exist everywhere. Only the module itself needs a sandbox.
    ...staticImports
      .filter(
        ({ moduleRequest, entries }) =>
          !moduleRequest.value.startsWith('~system/') || entries.length === 0 || entries.some(({ isType }) => !isType)
      )
      .map((each) => each.moduleRequest.value),
    ...staticExports.flatMap((each) => each.entries.flatMap((entry) => entry.moduleRequest?.value ?? [])),
    ...dynamicImports.flatMap(
      ({ moduleRequest }) => /^'(.*)'$/.exec(source.slice(moduleRequest.start, moduleRequest.end))?.[1] ?? []
    )
  ]
}

function objection(folder: string, name: string, file: string, specifier: string): string | false {
  const { runs } = LAYERS[name]
  if (specifier.startsWith('.')) {
    return relative(folder, resolve(dirname(file), specifier)).startsWith('..') && 'import other packages by name'
  }
  if (specifier.startsWith('node:'))
    return runs !== 'in Node' && !/^src.node\b/.test(relative(folder, file)) && `${name} runs ${runs}`
  if (specifier.startsWith('~system/')) return runs !== 'in the sandbox' && `${name} runs ${runs}`

  const [first, second] = specifier.split('/')
  if (first === '@diorama' && !reaches(name, second)) return `no arrow leads from ${name} to ${second}`
  const { dependencies, peerDependencies, devDependencies } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8')
  )
  // The preview's page is shipped as a bundle.
  const declared = {
    ...dependencies,
    ...peerDependencies,
    ...(/^src.page\b/.test(relative(folder, file)) && devDependencies)
  }
  return !((first.startsWith('@') ? `${first}/${second}` : first) in declared) && 'it is not in package.json'
}

function check(packages: string, name: string): string[] {
  if (!LAYERS[name]) return [`${name} has no entry in scripts/check-arrows.ts`]
  const folder = resolve(packages, name)
  return readdirSync(join(folder, 'src'), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.tsx?$/.test(path))
    .flatMap((path) => {
      const file = join(folder, 'src', path)
      return [...new Set(importsOf(file))].flatMap((specifier) => {
        const reason = objection(folder, name, file, specifier)
        return reason ? `${relative(packages, file)} may not import ${specifier}: ${reason}` : []
      })
    })
}

const packages = process.argv[2] ?? 'packages'
const problems = readdirSync(packages).flatMap((name) => check(packages, name))
for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0
