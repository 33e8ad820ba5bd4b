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
  scriptable: 'src/scene.tsx'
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

/** Adds the template's scripts that a package.json lacks, and leaves the rest of the file as its author laid it out. */
function addScripts(path: string, templatePath: string): string {
  const { scripts: own } = readJson(path, 'package.json').value
  const wanted = readJson(templatePath, templatePath).value.scripts as Record<string, string>
  const isMissing = (name: string): boolean => !isObject(own) || !own[name] || own[name] === NPM_PLACEHOLDER
  const names = Object.keys(wanted).filter(isMissing)
  if (names.length === 0) return 'Kept your package.json.'
  let text = readText(path, 'package.json')
  if (!isObject(own)) text = withValue(text, ['scripts'], {})
  for (const name of names) text = withValue(text, ['scripts', name], wanted[name])
  writeAtomically(path, text)
  return `Added the scripts ${names.join(', ')} to your package.json.`
}

export function init(options: { dir: string; template: keyof typeof ENTRIES; yes?: boolean }): void {
  const dir = resolve(options.dir)
  const files = new Map([...filesOf('common'), ...filesOf(options.template)])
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
    console.log(addScripts(join(dir, 'package.json'), files.get('package.json')!))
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
  console.log(
    `Wrote a scene in ${dir}. Its code is in ${ENTRIES[options.template]}; try "diorama start" and "diorama test" there.`
  )
}
