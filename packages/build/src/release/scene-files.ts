/**
 * The one place that decides what may leave a scene's folder: to the scene's own code, a preview, an export or a server.
 * Only listed files can be read, so no path leads outside the folder or to a secret.
 */
import { type Dirent, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileKeyOf } from '@diorama/ecs/internal'
import ignore, { type Ignore } from 'ignore'
import { displayPath, isFile, readBytes, readText } from '../project/files.js'
import { isWithin, realPath } from '../project/paths.js'
import { readSceneJson, type SceneJson } from '../project/scene-json.js'
import { serverFileTest } from '../project/server-files.js'
import { DEVELOPMENT_FILES } from './development-files.js'
import { isCheckPage, isPublishedFolder, isVariablesFile, storageFilesAmong } from './private-files.js'

export interface SceneFiles {
  /** Paths from the scene's folder, with forward slashes. */
  list(): string[]
  /** Finds a file as explorers do: in any letter case, and with either kind of slash. */
  read(path: string): Promise<Uint8Array | undefined>
  /** Whether a listed file may still leave. It may have been replaced by a private one since the folder was listed. */
  mayLeave(path: string): boolean
  /** For a file that is on disk and still is not listed: the cause and the remedy, to follow the word "which". */
  whyLeftOut(path: string): string | undefined
  /** Pairs of files that explorers take for one. Only the second of each is listed. */
  clashes(): [string, string][]
}

/** The official list. It is added after the author's `.dclignore`, so that cannot bring any of it back. */
const ALWAYS_IGNORED =
  `.* node_modules **/*.ts **/*.tsx *.md *.map package.json package-lock.json yarn-lock.json build.json
  tsconfig.json tslint.json Dockerfile export dist dclcontext thumbnails *.blend *.fbx *.zip *.rar`.split(/\s+/)

/** Sources, maps and settings stay private under any name. A link may lead to a model in `node_modules` or `dist`. */
const PRIVATE_TARGETS = ignore().add(['**/*.ts', '**/*.tsx', '*.map', '.env*', '.git', ...DEVELOPMENT_FILES])

/** What decides whether a file is listed. */
interface Rules {
  /** The author's and the built-in ones. */
  ignored: Ignore
  builtIn: Ignore
  isServerFile(path: string): boolean
}

/** Content servers take no larger file. */
export const MAX_FILE_BYTES = 50 * 1024 * 1024

function readRules(dir: string): Rules {
  const path = join(dir, '.dclignore')
  const own = isFile(path) ? readText(path, '.dclignore').split(/\r\n?|\n/) : []
  const sceneJson: Partial<SceneJson> = isFile(join(dir, 'scene.json')) ? readSceneJson(dir) : {}
  // The bundle is deployed even if it has a name like that of a test or of a tool's settings.
  const { main } = sceneJson
  const builtIn = [
    ...DEVELOPMENT_FILES,
    ...(main && PRIVATE_TARGETS.ignores(main) ? [`!/${main}`] : []),
    ...ALWAYS_IGNORED
  ]
  return {
    ignored: ignore().add(own).add(builtIn),
    builtIn: ignore().add(builtIn),
    isServerFile: serverFileTest(dir, sceneJson)
  }
}

function isUsableLink(dir: string, path: string): boolean {
  if (!isFile(join(dir, path))) return false
  const [inside, target] = [realPath(dir), realPath(join(dir, path))]
  return isWithin(inside, target) && !PRIVATE_TARGETS.ignores(displayPath(inside, target))
}

function walk(dir: string, { ignored, isServerFile }: Rules): string[] {
  const found: string[] = []
  const folders = ['']
  for (const folder of folders) {
    for (const entry of readdirSync(join(dir, folder), { withFileTypes: true })) {
      const path = folder + entry.name + (entry.isDirectory() ? '/' : '')
      if (ignored.ignores(path)) continue
      if (entry.isDirectory() && isPublishedFolder(join(dir, path))) continue
      if (entry.isDirectory()) folders.push(path)
      else if ((entry.isFile() || isUsableLink(dir, path)) && !isServerFile(join(dir, path))) found.push(path)
    }
  }
  return withoutPrivate(dir, found).sort()
}

function withoutPrivate(dir: string, paths: string[]): string[] {
  const storage = storageFilesAmong(paths.map((path) => join(dir, path)))
  const isPrivate = (path: string): boolean => storage.has(path) || isVariablesFile(dir, path) || isCheckPage(path)
  return paths.filter((path) => !isPrivate(join(dir, path)))
}

type Lister = (folder: string) => Map<string, Dirent> | undefined

/** Lists each folder once, by the keys of its names, since a scene may ask about thousands of missing files in one. */
function createLister(dir: string): Lister {
  const listings = new Map<string, ReturnType<Lister>>()
  const list: Lister = (folder) => {
    if (!statSync(join(dir, folder), { throwIfNoEntry: false })?.isDirectory()) return
    const entries = readdirSync(join(dir, folder), { withFileTypes: true })
    return new Map(entries.reverse().map((entry) => [fileKeyOf(entry.name), entry]))
  }
  return (folder) => (listings.has(folder) ? listings : listings.set(folder, list(folder))).get(folder)
}

/** Follows the path one name at a time, in any letter case, up to the first that is not deployed. */
function whyLeftOut(
  dir: string,
  { ignored, builtIn, isServerFile }: Rules,
  entriesIn: Lister,
  wanted: string
): string | undefined {
  const names = fileKeyOf(wanted).split('/')
  let path = ''
  let cause: string | undefined
  for (const [depth, name] of names.entries()) {
    const entry = entriesIn(path)?.get(name)
    if (!entry) return
    path += entry.name + (depth < names.length - 1 ? '/' : '')
    const link = path.replace(/\/$/, '')
    if (builtIn.ignores(path))
      cause ??= `is never deployed, because of the name "${entry.name}". Rename that, or move the file.`
    else if (isServerFile(join(dir, link)))
      cause ??=
        'is in the "serverFiles" of scene.json, and so is never a public file. Import it in the code of the server.'
    else if (ignored.ignores(path)) cause ??= `is left out by .dclignore. Remove the line that matches "${path}".`
    else if (isPublishedFolder(join(dir, path)) || withoutPrivate(dir, [link]).length === 0)
      cause ??= "holds a server's private data, and is never deployed."
    else if (entry.isSymbolicLink())
      cause ??= `is behind the symbolic link "${link}", and only a link to a public file inside the scene is followed. Put a copy in its place.`
  }
  return cause
}

/** The folder is listed once, when first needed. */
export function createSceneFiles(dir: string): SceneFiles {
  const rules = readRules(dir)
  const entriesIn = createLister(dir)
  let byKey: Map<string, string> | undefined
  let paths: string[] | undefined
  const all = (): string[] => (paths ??= walk(dir, rules))
  const index = (): Map<string, string> => (byKey ??= new Map(all().map((path) => [fileKeyOf(path), path])))
  const mayLeave = (path: string): boolean => withoutPrivate(dir, [path]).length > 0
  return {
    mayLeave,
    list: () => [...index().values()],
    whyLeftOut: (path) => (index().has(fileKeyOf(path)) ? undefined : whyLeftOut(dir, rules, entriesIn, path)),
    clashes: () =>
      all()
        .map((path): [string, string] => [path, index().get(fileKeyOf(path))!])
        .filter(([path, listed]) => path !== listed),
    async read(path) {
      const found = index().get(fileKeyOf(path))
      return found === undefined || !mayLeave(found) ? undefined : readBytes(join(dir, found), found, MAX_FILE_BYTES)
    }
  }
}
