/** Diorama depends on the binaries of esbuild and of TypeScript 7 directly, and not on the packages that wrap them. */
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { ESBUILD } from './copied-libraries.js'

interface Manifest {
  name: string
  version: string
  license: string
  main: string
  optionalDependencies: Record<string, string>
}

/** From the scope of the binaries to the package that the checkout builds and tests with. */
const WRAPPERS = { '@esbuild/': ESBUILD, '@typescript/': 'node_modules/typescript7' }

const manifestOf = (folder: string): Manifest => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))

/** esbuild's API refuses a binary of any other version, and users should get the compiler that was tested. */
export function checkBinaryVersions(): void {
  for (const [scope, folder] of Object.entries(WRAPPERS)) {
    const { version } = manifestOf(folder)
    for (const [name, pinned] of Object.entries(manifestOf('.').optionalDependencies))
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
