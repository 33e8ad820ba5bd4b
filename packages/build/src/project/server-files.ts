/** The files that scene.json lists as the server's alone, in `serverFiles`. */
import { readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import ignore, { type Ignore } from 'ignore'
import { readJson } from './files.js'
import { isWithin, realPath } from './paths.js'
import type { SceneJson } from './scene-json.js'

/** Files, folders and links, from the scene's folder. A folder ends in a slash. */
function entriesIn(dir: string): string[] {
  const entries = ['']
  for (const folder of entries) {
    if (folder !== '' && !folder.endsWith('/')) continue
    for (const entry of readdirSync(join(dir, folder), { withFileTypes: true }))
      if (entry.name !== 'node_modules' && entry.name !== '.git')
        entries.push(folder + entry.name + (entry.isDirectory() ? '/' : ''))
  }
  return entries.slice(1)
}

/** Matches the paths that one entry of `serverFiles` names, whether or not they exist. */
export function serverFileRule(written: string): Ignore {
  const pattern = posix.join('/', written.trim().replaceAll('\\', '/')).replace(/\/$/, '')
  // Brackets are common in the names of files, so an entry is also taken as it is.
  return ignore().add([pattern, pattern.replace(/[[\]]/g, '\\$&')])
}

/**
 * Returns a test of whether an absolute path is a listed file, through whatever links and in whatever letter case.
 * An entry that matches nothing is an error, since a misspelt one would protect nothing.
 */
export function serverFileTest(
  dir: string,
  { serverFiles = [] }: Pick<SceneJson, 'serverFiles'>
): (path: string) => boolean {
  if (serverFiles.length === 0) return () => false
  const entries = entriesIn(dir)
  const listed = serverFiles.flatMap((written, i) => {
    const rule = serverFileRule(written)
    const matches = entries.filter((path) => rule.ignores(path))
    if (matches.length === 0)
      readJson(join(dir, 'scene.json'), 'scene.json').refuse(
        ['serverFiles', i],
        `"${written}" in "serverFiles" matches no file. Give a file with its extension, a folder or a pattern, from the scene's folder: "src/server.ts", "src/server" or "src/**/*.server.ts".`
      )
    return matches.map((path) => realPath(join(dir, path)))
  })
  return (path) => {
    const real = realPath(path)
    return listed.some((each) => isWithin(each, real))
  }
}
