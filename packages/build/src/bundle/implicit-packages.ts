/**
 * Packages that a scene may import without listing them, because installing the official SDK put them in its
 * node_modules. Where the scene has no copy of one, Diorama's is used.
 */
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

const PACKAGES = [
  'eth-connect',
  'fp-future',
  'long',
  'mitt',
  'protobufjs',
  '@dcl/crypto',
  '@dcl/hashing',
  '@dcl/schemas'
]

export const IMPLICIT_PACKAGE = new RegExp(`^(${PACKAGES.join('|')})(/|$)`)

/** The folder in which Diorama's own install has a package. Its `exports` may hide its package.json from `resolve`. */
export function installedDir(name: string, from?: string): string | undefined {
  const roots = createRequire(from ? join(from, 'package.json') : import.meta.url).resolve.paths(name) ?? []
  return roots.map((root) => join(root, name)).find((dir) => existsSync(join(dir, 'package.json')))
}

/** As `paths` for the compiler: the scene's own copy first. */
export function implicitPackagePaths(sceneDir: string): Record<string, string[]> {
  const isInScene = (name: string): boolean =>
    (createRequire(join(sceneDir, 'scene.json')).resolve.paths(name) ?? []).some((root) => existsSync(join(root, name)))
  return Object.fromEntries(
    [...PACKAGES, '@types/ws'].flatMap((name) => {
      const dir = isInScene(name) ? undefined : installedDir(name)
      const imported = name.replace('@types/', '')
      return dir
        ? [
            [imported, [dir]],
            [`${imported}/*`, [join(dir, '*')]]
          ]
        : []
    })
  )
}
