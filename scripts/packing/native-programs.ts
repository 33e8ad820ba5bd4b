/** Diorama depends on the binaries of esbuild, oxc-parser and TypeScript 7 directly, and not on the packages that wrap them. */
import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ESBUILD, manifestOf } from './libraries.js'

/** From the scope of the binaries to the package that the checkout builds and tests with. */
const WRAPPERS = {
  '@esbuild/': ESBUILD,
  '@oxc-parser/': 'node_modules/oxc-parser',
  '@typescript/': 'node_modules/typescript7'
}

/** The APIs of esbuild and oxc-parser need a binary of their own version, and users should get the compiler that was tested. */
export function checkBinaryVersions(): void {
  for (const [scope, folder] of Object.entries(WRAPPERS)) {
    const { version } = manifestOf(folder)
    for (const [name, pinned] of Object.entries(manifestOf('.').optionalDependencies ?? {}))
      if (name.startsWith(scope) && pinned !== version)
        throw new Error(`package.json has ${name} ${pinned}, and ${folder} is ${version}. Give both one version.`)
  }
}

export function copyEsbuild(target: string): void {
  const { name, version, license, main } = manifestOf(ESBUILD)
  for (const part of ['lib/main.js', 'lib/main.d.ts', 'LICENSE.md'])
    cpSync(join(ESBUILD, part), join(target, ESBUILD, part))
  writeFileSync(join(target, ESBUILD, 'package.json'), JSON.stringify({ name, version, license, main }, null, 2))
}
