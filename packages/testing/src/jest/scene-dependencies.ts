/**
 * Tells jest which files a test depends on, for `--watch`, `--onlyChanged` and `--findRelatedTests`.
 *
 * A test names a scene's folder and imports none of its code. So the scene's entry counts as one more import of the test's,
 * and jest follows that file's own imports from there.
 */
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { dirname, extname, join, resolve } from 'node:path'
import { createSceneFiles, isFile, realPath, startingFilesOf } from '@diorama/build'
import { ASSET_EXTENSIONS } from './asset-extensions.js'

/** Raise it when the same files give other dependencies, since jest keeps its cache across upgrades. */
const REVISION = 1

const KIT = /['"](diorama-sdk|@dcl\/sdk)\/test['"]/
const LOAD = /\b(?:loadScene|loadRoom|replay)\s*\(\s*(?:(['"`])([^'"`$\n]*)\1\s*[,)])?/g
/** Code that gives a loader another name, or exports it, so that its calls cannot be found. */
const PASSES_ON =
  /\b(loadScene|loadRoom|replay)\s+as\b|[=:]\s*(loadScene|loadRoom|replay)\b(?!\s*\()|\bexport\s*(\*|\{[^}]*\b(load|replay))/
/** How many folders deep a project's scenes are looked for. */
const SEARCH_DEPTH = 4
const TEXT = /(['"`])([^'"`$\n\0]{1,200})\1/g

const isAsset = (path: string): boolean => ASSET_EXTENSIONS.includes(extname(path).slice(1))
const isScene = (dir: string): boolean => isFile(join(dir, 'scene.json'))

function filesOfScene(dir: string): string[] {
  const settings = ['scene.json', 'tsconfig.json'].map((name) => join(dir, name))
  try {
    const assets = createSceneFiles(dir)
      .list()
      .filter((path) => isAsset(path) || path.endsWith('.json'))
    return [...settings, ...startingFilesOf(dir), ...assets.map((path) => join(dir, path))]
  } catch {
    // The test will report the fault. Until then, it depends on what may fix that.
    return [...settings, join(dir, 'src/index')]
  }
}

function scenesUnder(dir: string, depth: number): string[] {
  const folders = readdirSync(dir, { withFileTypes: true }).filter(
    (entry) => depth > 0 && entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name)
  )
  return [...(isScene(dir) ? [dir] : []), ...folders.flatMap(({ name }) => scenesUnder(join(dir, name), depth - 1))]
}

/** The scenes that a test's code loads. Where it computes a folder, that may be any scene of the project, or one that it names. */
function scenesIn(code: string, path: string, texts: string[]): string[] {
  const named = Array.from(code.matchAll(LOAD), (match) => match[2])
  const folders =
    named.includes(undefined!) || PASSES_ON.test(code)
      ? [...scenesUnder('.', SEARCH_DEPTH), ...texts, ...texts.map((text) => resolve(dirname(path), text))]
      : named
  return [...new Set(folders.filter(isScene).map((folder) => realPath(folder)))]
}

/** Jest looks for this name, and for the next. */
export function extract(code: string, path: string, importsOf: (code: string) => Set<string>): Set<string> {
  if (isAsset(path)) return new Set()
  if (!KIT.test(code)) return importsOf(code)
  const texts = Array.from(code.matchAll(TEXT), (match) => match[2])
  // A text may name a cheater's entry, a built bundle or a recording.
  const namedIn = (dir: string): string[] => texts.map((text) => resolve(dir, text)).filter(isFile)
  const files = scenesIn(code, path, texts).flatMap((dir) => [...filesOfScene(dir), ...namedIn(dir)])
  return new Set([...importsOf(code), ...files])
}

/** Jest asks again about a test only when that changes, and a scene may have gained a file since. */
export function getCacheKey(): string {
  const files = scenesUnder('.', SEARCH_DEPTH).map(filesOfScene)
  return createHash('sha1')
    .update(JSON.stringify([REVISION, files]))
    .digest('hex')
}
