/** Finds what would work in a checkout, where all is installed, and fail in a user's install. */
import { posix } from 'node:path'
import { manifestOf, namesOnDisk, packageIn, SCENE_PACKAGES } from './libraries.js'
import type { OwnModule } from './own-files.js'

/** A name that is given to `require`, to the result of `createRequire`, or to a function that finds a package. */
const LOOK_UP = /(?:\brequire|\.resolve|\binstalledDir|\bcreateRequire\([^\n]*?\))\((['"])([\w@][^'"]*)\1/g

export function dependencyProblems(name: string): string[] {
  const { dependencies: root = {} } = manifestOf('.')
  const onDisk = namesOnDisk()
  return Object.entries(manifestOf(`packages/${name}`).dependencies ?? {})
    .filter(([library, range]) => {
      // Scenes are bundled from sources, which import their libraries by name.
      const isNeededOnDisk = SCENE_PACKAGES.includes(name) && !library.startsWith('@diorama/')
      return library in root ? root[library] !== range : isNeededOnDisk && !onDisk.includes(library)
    })
    .map(
      ([library, range]) => `packages/${name} needs "${library}": "${range}". Put that in the root's dependencies too.`
    )
}

/** `shipped` has the paths of all of Diorama's own files in the package. */
export function moduleProblems(modules: OwnModule[], shipped: Set<string>): string[] {
  const onDisk = namesOnDisk()
  return modules.flatMap(({ path, text, imports }) => {
    const { dependencies = {} } = manifestOf(path.split('/', 2).join('/'))
    const missingFiles = imports
      .filter(({ specifier }) => specifier.startsWith('.') && !shipped.has(posix.join(path, '..', specifier)))
      .map(
        ({ specifier }) => `${path} imports ${specifier}, which the package lacks. See scripts/packing/own-files.ts.`
      )
    const missingLibraries = Array.from(text.matchAll(LOOK_UP), (found) => packageIn(found[2]))
      .filter((name) => name in dependencies && !name.startsWith('@diorama/') && !onDisk.includes(name))
      .map(
        (name) =>
          `${path} looks for ${name} on disk, where an install lacks it. Use an import, or make it one of the root's dependencies.`
      )
    return [...missingFiles, ...missingLibraries]
  })
}
