/**
 * Decides which paths a visual editor may read, write or delete.
 *
 * A path is followed one name at a time, by the names that each folder lists, and never through a link. So the rules
 * judge a file's true name, whatever other names its system would accept. Whatever cannot be judged is refused.
 */
import { lstatSync, readdirSync, realpathSync, type Stats } from 'node:fs'
import { join, posix } from 'node:path'
import ignore from 'ignore'
import { readBytes, readJson } from '../project/files.js'
import { ProjectError } from '../project/project-error.js'
import { serverFileTest, serverFileRule } from '../project/server-files.js'
import { audienceOf } from './bundle-marks.js'
import { DEVELOPMENT_FILES } from './development-files.js'
import { isPublishedFolder, isVariablesFile, storageFilesAmong } from './private-files.js'

/** The path is one that the editor may not use. Other errors mean that no path can be judged. */
export class RefusedPathError extends ProjectError {}

export interface EditablePath {
  /** From the scene's folder, with forward slashes, and in the letter case that it has on disk. */
  path: string
  absolute: string
  /** Nothing if no file or folder has the path yet. */
  stats?: Stats
}

/** What scene.json keeps from the editor. */
interface Settings {
  main: string
  serverFiles: string[]
}

const PRIVATE_NAMES = ignore()
  .add(DEVELOPMENT_FILES)
  // The editor keeps an item in these two files, in a folder with the item's name, which may well be "test".
  .add(['!data.json', '!composite.json'])
  .add(['.*', 'node_modules', 'package.json', 'package-lock.json', 'dcl-workspace.json', '*.map'])
  .add(['*.sqlite', '*.sqlite-*', 'server-storage.json'])
  .add(['*.p12', '*.pfx', '*.jks', '*.keystore', 'id_rsa*', 'id_dsa*', 'id_ecdsa*', 'id_ed25519*'])

/** On Windows these name a drive, a stream or a device, or stand for another name. They are refused on every system. */
const UNUSABLE_NAME = /[<>:"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/iu
const MAX_PATH_LENGTH = 1024
const MAX_BUNDLE_BYTES = 256 * 1024 * 1024
/** Finding where listed links lead takes a walk of the whole scene, and the editor asks about many files in a row. */
const LINK_TARGETS_LIFE_MS = 1000

const foldCase = (name: string): string => name.normalize('NFC').toLowerCase()

function refuse(path: string, cause: string): never {
  throw new RefusedPathError(`The editor may not use ${JSON.stringify(path)}, which ${cause}`)
}

function namesOf(wanted: string): string[] {
  const names = wanted.split(/[/\\]/).filter((name) => name !== '' && name !== '.')
  if (wanted.length > MAX_PATH_LENGTH) refuse(`${wanted.slice(0, 60)}…`, 'is too long. Choose a shorter name.')
  if (/^[/\\]/.test(wanted) || names.includes('..'))
    refuse(wanted, "does not stay inside the scene's folder. Copy the file into the scene.")
  if (names.some((name) => UNUSABLE_NAME.test(name)))
    refuse(wanted, 'has a name that Windows does not take for a plain file. Rename it.')
  return names
}

export class EditablePaths {
  private readonly dir: string
  private linkTargets?: { patterns: string; until: number; has(absolute: string): boolean }

  constructor(dir: string) {
    this.dir = realpathSync.native(dir)
  }

  /** Throws unless the editor may use the path. Letter case and the kind of slash do not matter, as in explorers. */
  resolve(wanted: string): EditablePath {
    const names = namesOf(wanted)
    const settings = this.readSettings()
    let found: EditablePath = { path: '', absolute: this.dir, stats: lstatSync(this.dir) }
    for (const name of names) {
      if (found.stats?.isFile()) refuse(wanted, `leads through the file ${found.path}. Choose another folder.`)
      const entries = found.stats ? readdirSync(found.absolute) : []
      const listed = entries.includes(name) ? name : entries.find((each) => foldCase(each) === foldCase(name))
      found = this.childOf(found, listed ?? name)
      // A short name of Windows, such as GIT~1, is found by the system and is not listed.
      if (found.stats && listed === undefined) refuse(wanted, 'is a second name of another file. Use its full name.')
      const cause = this.whyRefused(found, settings)
      if (cause) refuse(wanted, cause)
    }
    if (storageFilesAmong([found.absolute]).size > 0) refuse(wanted, "holds a server's storage. Choose another file.")
    return found
  }

  /** Those entries of a resolved folder that the editor may use. */
  entriesOf(folder: EditablePath): EditablePath[] {
    const settings = this.readSettings()
    const entries = readdirSync(folder.absolute)
      .filter((name) => !UNUSABLE_NAME.test(name) && !name.includes('\\'))
      .map((name) => this.childOf(folder, name))
      .filter((entry) => entry.stats && !this.whyRefused(entry, settings))
    const storage = storageFilesAmong(entries.map(({ absolute }) => absolute))
    return entries.filter(({ absolute }) => !storage.has(absolute))
  }

  private childOf(folder: EditablePath, name: string): EditablePath {
    const absolute = join(folder.absolute, name)
    const path = folder.path === '' ? name : `${folder.path}/${name}`
    return { path, absolute, stats: lstatSync(absolute, { throwIfNoEntry: false }) }
  }

  /** The cause and the remedy, to follow the word "which". */
  private whyRefused({ path, absolute, stats }: EditablePath, settings: Settings): string | undefined {
    if (stats && !stats.isDirectory() && !(stats.isFile() && stats.nlink === 1))
      return 'is a link, or no plain file. Put a copy in its place.'
    const form = stats?.isDirectory() ? `${path}/` : path
    if (PRIVATE_NAMES.ignores(form.normalize('NFKC')))
      return "is private, or a tool's, by its name. The editor cannot use such a file."
    const isListed = settings.serverFiles.some((entry) => serverFileRule(entry).ignores(form))
    if (isListed || this.isListedThroughLink(absolute, settings))
      return 'is in the "serverFiles" of scene.json. Change it in your code editor.'
    if (isVariablesFile(this.dir, absolute) || (stats?.isDirectory() && isPublishedFolder(absolute)))
      return "holds a server's private data. Choose another file."
    if (foldCase(path) === foldCase(settings.main) || (stats?.isFile() && isServerBundle(path, absolute)))
      return "is a built bundle, and may hold the server's code. Change its sources."
    return undefined
  }

  private isListedThroughLink(absolute: string, { serverFiles }: Settings): boolean {
    const patterns = JSON.stringify(serverFiles)
    if (this.linkTargets?.patterns !== patterns || performance.now() > this.linkTargets.until) {
      const has = serverFileTest(this.dir, { serverFiles })
      this.linkTargets = { patterns, has, until: performance.now() + LINK_TARGETS_LIFE_MS }
    }
    return this.linkTargets.has(absolute)
  }

  /** The rest of scene.json is not checked, so that the editor can still correct a mistake that it has saved there. */
  private readSettings(): Settings {
    const file = readJson(join(this.dir, 'scene.json'), 'scene.json')
    const { main, serverFiles = [] } = file.value
    if (!Array.isArray(serverFiles) || !serverFiles.every((each) => typeof each === 'string'))
      return file.refuse(['serverFiles'], '"serverFiles" must be a list of paths. Write it as ["src/server.ts"].')
    return { main: posix.normalize(String(main).trim().replaceAll('\\', '/')), serverFiles }
  }
}

/** An earlier build may have left one under another name than `main`. A storage is never opened, as that drops its locks. */
function isServerBundle(path: string, absolute: string): boolean {
  if (!/\.js$/i.test(path) || storageFilesAmong([absolute]).size > 0) return false
  return audienceOf(readBytes(absolute, path, MAX_BUNDLE_BYTES).toString('latin1')) === 'server'
}
