/** `diorama switch`: moves a project to Diorama in the way that the Creator Hub needs, and back. */
import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { compositeFilesIn, decodeText, isFile, ProjectError, readJson, readText, writeAtomically } from '@diorama/build'
import { parse } from 'jsonc-parser'
import { CONTEXT_FOLDER, contextFiles } from '../commands/get-context-files.js'
import { PACKAGE_ROOT } from '../package-root.js'
import { npm } from './npm.js'
import * as edits from './switch-edits.js'
import { readRecord, RECORD_PATH, type SwitchRecord, writeRecord } from './switch-record.js'
import { packTarballs } from './tarballs.js'

interface Options {
  dir: string
  back?: boolean
  skipInstall?: boolean
}

const LOCK = 'package-lock.json'
const OTHER_LOCKS = ['pnpm-lock.yaml', 'yarn.lock', 'bun.lock', 'bun.lockb']
/** Each text file that a switch may change, with what undoes that change and keeps the author's later ones. */
const RESTORERS: Record<string, (text: string, original: string) => string> = {
  'package.json': edits.restoredManifest,
  'tsconfig.json': edits.restoredTsconfig,
  '.gitignore': edits.restoredGitignore
}

const bytesOf = (dir: string, path: string): Buffer | undefined =>
  isFile(join(dir, path)) ? readFileSync(join(dir, path)) : undefined
const textOf = (dir: string, path: string): string => readText(join(dir, path), path)

function put(dir: string, path: string, bytes: Buffer | undefined): void {
  if (!bytes) rmSync(join(dir, path), { force: true })
  else if (!bytesOf(dir, path)?.equals(bytes)) writeAtomically(join(dir, path), bytes)
}

function originalOf({ originals }: SwitchRecord, path: string): Buffer | undefined {
  return typeof originals[path] === 'string' ? Buffer.from(originals[path], 'base64') : undefined
}

function digestOfComposites(dir: string): string {
  const hash = createHash('sha256')
  // Git may change the ends of lines from one machine to the next.
  for (const path of compositeFilesIn(dir)) hash.update(path).update(textOf(dir, path).replaceAll('\r', ''))
  return hash.digest('hex')
}

/** Resolves to whether it has installed. */
async function install(dir: string, { skipInstall }: Options): Promise<boolean> {
  const otherLock = isFile(join(dir, LOCK)) ? undefined : OTHER_LOCKS.find((name) => isFile(join(dir, name)))
  if (skipInstall || otherLock) {
    console.log(
      otherLock
        ? `The project has a ${otherLock}, so nothing was installed. Install with your own tool.`
        : 'Run "npm install" next.'
    )
    return false
  }
  console.log('Running npm install.')
  await npm(dir, 'install --include=dev')
  return true
}

function isUpToDate(dir: string, { added }: SwitchRecord): boolean {
  const installed = join(dir, 'node_modules/@dcl/sdk')
  const manifest = textOf(dir, 'package.json')
  const isInPlace = (path: string): boolean => isFile(join(dir, path)) && manifest.includes(path)
  return (
    existsSync(installed) &&
    realpathSync(installed) === realpathSync(PACKAGE_ROOT) &&
    added.length > 0 &&
    added.every(isInPlace)
  )
}

/** A rule outside the project's own .gitignore is not Diorama's to change. With no git or no repository, this prints nothing. */
function warnIfHiddenFromGit(dir: string, paths: string[]): void {
  const { stdout } = spawnSync('git', ['check-ignore', '--', ...paths], {
    cwd: dir,
    encoding: 'utf8',
    windowsHide: true
  })
  if (stdout)
    console.error(
      'warning: git ignores these files by a rule outside this folder, and another machine needs them. Add them with: git add --force %s',
      stdout.trim().split(/\r?\n/).join(' ')
    )
}

async function switchToDiorama(dir: string, options: Options): Promise<void> {
  const earlier = readRecord(dir)
  if (earlier && isUpToDate(dir, earlier))
    return console.log('This project is on this Diorama already. Nothing was changed.')
  console.log('Packing Diorama.')
  const tarballs = await packTarballs()
  const added = tarballs.map(({ path }) => path)
  const kept = [...Object.keys(RESTORERS), LOCK, 'main.crdt']
  const originals = Object.fromEntries(kept.map((path) => [path, bytesOf(dir, path)?.toString('base64') ?? null]))
  // The record is written first, so that whatever follows can be undone.
  writeRecord(dir, { originals, composites: digestOfComposites(dir), ...earlier, added })
  for (const path of earlier?.added ?? []) if (!added.includes(path)) put(dir, path, undefined)
  for (const { path, bytes } of tarballs) {
    if (!isFile(join(dir, path))) console.log('Added %s.', path)
    put(dir, path, bytes)
  }

  const change = (
    path: string,
    edit: (text: string) => string,
    describe: (before: string, after: string) => string[]
  ): void => {
    const before = isFile(join(dir, path)) ? textOf(dir, path) : undefined
    if (before === undefined || edit(before) === before) return
    const hasMark = bytesOf(dir, path)!.toString().startsWith('\ufeff')
    writeAtomically(join(dir, path), (hasMark ? '\ufeff' : '') + edit(before))
    for (const line of describe(before, edit(before))) console.log('%s', line)
  }
  change('package.json', (text) => edits.switchedManifest(text, tarballs), edits.describeManifestChanges)
  change('tsconfig.json', edits.switchedTsconfig, () => [
    'tsconfig.json: it extends the same file under the name @dcl/sdk.'
  ])
  change(
    '.gitignore',
    (text) => edits.switchedGitignore(text, [...added, RECORD_PATH]),
    () => [".gitignore: it no longer leaves out Diorama's files in vendor."]
  )
  warnIfHiddenFromGit(dir, [...added, RECORD_PATH])
  await install(dir, options).catch((error: Error) => {
    throw new ProjectError(
      `${error.message} Correct that and run "npm install", or undo the switch with "diorama switch --back".`
    )
  })
  console.log(
    `The project is on Diorama. Commit vendor with the other changes. "npx diorama switch --back" undoes this, from ${RECORD_PATH}.`
  )
}

/** Returns whether the file is now exactly as it was. */
function restore(dir: string, path: string, record: SwitchRecord): boolean {
  const original = originalOf(record, path)
  if (!original || !isFile(join(dir, path))) return false
  const [current, before] = [textOf(dir, path), decodeText(original, join(dir, path), path)]
  const undone = RESTORERS[path](current, before)
  // npm sorts and lays out a package.json anew, which is no change of the author's.
  const isSame = undone === before || (path === 'package.json' && isDeepStrictEqual(parse(undone), parse(before)))
  if (current !== undone)
    console.log(isSame ? `Restored ${path}.` : `Undid the switch in ${path}, and kept your later changes.`)
  if (isSame || current !== undone) put(dir, path, isSame ? original : Buffer.from(undone))
  return isSame
}

function removeIfEmpty(dir: string): void {
  if (existsSync(dir) && readdirSync(dir).length === 0) rmSync(dir, { recursive: true })
}

async function switchBack(dir: string, options: Options): Promise<void> {
  const record = readRecord(dir)
  if (!record) return console.log('This project is not switched. Nothing was changed.')
  const [isAsItWas] = Object.keys(RESTORERS).map((path) => restore(dir, path, record))
  // A build writes the same entities in other bytes than the official one does.
  if (record.composites === digestOfComposites(dir) && compositeFilesIn(dir).length > 0)
    put(dir, 'main.crdt', originalOf(record, 'main.crdt'))
  // Diorama's version would satisfy a range of the official packages, and npm would then keep it.
  put(dir, LOCK, originalOf(record, LOCK))
  const manifest = bytesOf(dir, 'package.json')
  for (const path of [...record.added, RECORD_PATH, ...contextFiles()]) put(dir, path, undefined)
  for (const path of ['vendor', CONTEXT_FOLDER, join(CONTEXT_FOLDER, '..')]) removeIfEmpty(join(dir, path))
  console.log('Removed %s.', [...record.added, RECORD_PATH].join(', '))
  if (!options.skipInstall)
    for (const name of ['sdk', 'sdk-commands'])
      rmSync(join(dir, 'node_modules/@dcl', name), { recursive: true, force: true, maxRetries: 5 })
  try {
    await install(dir, options)
  } finally {
    put(dir, 'package.json', manifest)
    if (isAsItWas) put(dir, LOCK, originalOf(record, LOCK))
  }
  console.log('The project is as it was before the switch%s.', isAsItWas ? '' : ', but for your later changes')
}

export async function switchProject(options: Options): Promise<void> {
  const dir = resolve(options.dir)
  if (!isFile(join(dir, 'package.json')))
    throw new ProjectError(`There is no package.json in ${dir}. Name the project's folder with --dir.`)
  // A file that cannot be read is refused before anything is changed.
  readJson(join(dir, 'package.json'), 'package.json')
  if (!['scene.json', 'dcl-workspace.json'].some((name) => isFile(join(dir, name))))
    throw new ProjectError(`There is no scene.json in ${dir}. Name the scene's folder with --dir.`)
  if (!isFile(join(dir, RECORD_PATH)) && edits.namesOwnTarball(textOf(dir, 'package.json')))
    throw new ProjectError(
      `This project is switched, and ${RECORD_PATH} is missing, which says what it was before. Restore that from version control. Or leave Diorama by hand: remove @dcl/sdk-commands from package.json, and give @dcl/sdk a version.`
    )
  await (options.back ? switchBack : switchToDiorama)(dir, options)
}
