import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { isFile, isObject, ProjectError, readJson, readText, writeAtomically } from '@diorama/build'
import { withValue } from '../json-edits.js'
import { installedName, OWN_NAME } from '../installed-name.js'

const TEMPLATES = fileURLToPath(new URL('../../templates', import.meta.url))
const ENTRIES = {
  sdk7: 'src/index.ts',
  peer: 'src/index.ts',
  authoritative: 'src/index.ts',
  class: 'src/game.ts',
  scriptable: 'src/scene.tsx',
  library: 'src/index.ts'
}

/** What `npm init` writes as the test script, which only fails. */
const NPM_PLACEHOLDER = 'echo "Error: no test specified" && exit 1'

/** What a folder may hold and still count as empty: hidden files, and all that installing Diorama leaves. */
const LEFT_BY_INSTALL =
  /^(\..*|node_modules|vendor|package(-lock)?\.json|pnpm-(lock|workspace)\.yaml|yarn\.lock|bun\.lockb?)$/

/** npm leaves `.gitignore` out of a package, so a template spells a leading dot as an underscore. */
const targetName = (path: string): string => path.replace(/^_/, '.')

const filesOf = (folder: string): [path: string, source: string][] =>
  readdirSync(join(TEMPLATES, folder), { recursive: true, encoding: 'utf8' })
    .map((path): [string, string] => [path, join(TEMPLATES, folder, path)])
    .filter(([, source]) => isFile(source))

/** The fields of a library's package.json, besides its scripts, without which it cannot be built, packed or installed. */
const LIBRARY_FIELDS = [
  ['name'],
  ['version'],
  ['main'],
  ['types'],
  ['files'],
  ['peerDependencies', '@dcl/sdk'],
  ['peerDependenciesMeta', '@dcl/sdk']
]

const valueAt = (json: unknown, path: string[]): unknown =>
  path.reduce((value, key) => (isObject(value) ? value[key] : undefined), json)

/** Adds the template's scripts and `fields` that a package.json lacks, and leaves the rest as its author laid it out. */
function completeManifest(path: string, templatePath: string, fields: string[][]): string {
  const own = readJson(path, 'package.json').value
  const wanted = readJson(templatePath, templatePath).value
  // `npm init` also writes a "main" that names no file.
  const placeholders = [NPM_PLACEHOLDER, ...(isFile(join(dirname(path), 'index.js')) ? [] : ['index.js'])]
  const isMissing = (at: string[]): boolean => !valueAt(own, at) || placeholders.includes(valueAt(own, at) as string)
  const scripts = Object.keys(wanted.scripts as object).map((name) => ['scripts', name])
  const missing = { fields: fields.filter(isMissing), scripts: scripts.filter(isMissing) }
  const added = Object.values(missing).flat()
  if (added.length === 0) return 'Kept your package.json.'
  let text = readText(path, 'package.json')
  for (const parent of new Set(added.flatMap((at) => at.slice(0, -1))))
    if (!isObject(own[parent])) text = withValue(text, [parent], {})
  for (const at of added) text = withValue(text, at, valueAt(wanted, at))
  writeAtomically(path, text)
  const lists = Object.entries(missing).flatMap(([kind, paths]) =>
    paths.length > 0 ? `the ${kind} ${paths.map((at) => at[kind === 'scripts' ? 1 : 0]).join(', ')}` : []
  )
  return `Added ${lists.join(' and ')} to your package.json.`
}

export function init(options: { dir: string; template: keyof typeof ENTRIES; yes?: boolean }): void {
  const dir = resolve(options.dir)
  const files = new Map([...filesOf('common'), ...filesOf(options.template)])
  const makesLibrary = options.template === 'library'
  if (makesLibrary) for (const path of ['scene.json', join('_vscode', 'launch.json')]) files.delete(path)
  if (isFile(dir)) throw new ProjectError(`${dir} is a file. Name a folder with --dir.`)
  if (existsSync(join(dir, 'scene.json')))
    throw new ProjectError(`${dir} holds a scene already. Name a new folder with --dir.`)
  if (!options.yes && existsSync(dir) && !readdirSync(dir).every((name) => LEFT_BY_INSTALL.test(name))) {
    throw new ProjectError(
      `${dir} is not empty. Name a new folder with --dir, or add --yes to write beside what is there.`
    )
  }

  // First, so that nothing is written beside a package.json that cannot be read.
  if (isFile(join(dir, 'package.json'))) {
    console.log(
      completeManifest(join(dir, 'package.json'), files.get('package.json')!, makesLibrary ? LIBRARY_FIELDS : [])
    )
    files.delete('package.json')
  }
  const sdkName = installedName(dir)
  for (const [path, source] of files) {
    const target = join(dir, targetName(path))
    if (existsSync(target)) {
      console.log(`Kept your ${targetName(path)}.`)
      continue
    }
    mkdirSync(dirname(target), { recursive: true })
    writeFileSync(target, readFileSync(source, 'utf8').replaceAll(`${OWN_NAME}/`, `${sdkName}/`))
  }
  const [kind, command] = makesLibrary ? ['library', 'build'] : ['scene', 'start']
  console.log(
    `Wrote a ${kind} in ${dir}. Its code is in ${ENTRIES[options.template]}; try "diorama ${command}" and "diorama test" there.`
  )
}
