/**
 * Lays out what `npm pack` and a git install ship, in `dist` and `types`.
 *
 * The workspace's packages go into `dist/node_modules`, where they find each other as they do in a checkout. Their own
 * dependencies are the root's, so npm picks the right native binaries for each machine, or are copied beside them.
 */
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { IMPLICIT_PACKAGE, DEEP_PATHS, globalsDeclaration, LEGACY_MODULES, SUBPATHS } from '@diorama/build'
import { withoutUnpublished } from './api/unpublished.js'
import { ASSET_PACKS, COPIED_LIBRARIES, copyLibraries, ESBUILD, RAPIER } from './copied-libraries.js'
import { copiedLibraries, SCENE_PACKAGES, sceneLibraries } from './licences/included.js'
import { licenceTexts } from './licences/library.js'
import { removeDanglingMapComments } from './map-comments.js'
import { checkBinaryVersions, copyEsbuild } from './native-programs.js'

interface Manifest {
  dependencies?: Record<string, string>
  compilerOptions?: object
}

const SHIPPED = ['package.json', 'bin', 'dist', 'templates', 'types']

const read = (path: string): Manifest => JSON.parse(readFileSync(path, 'utf8'))

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}

function checkDependencies(name: string): void {
  const { dependencies: root = {} } = read('package.json')
  for (const [dependency, range] of Object.entries(read(`packages/${name}/package.json`).dependencies ?? {})) {
    const isCopied =
      dependency.startsWith('@diorama/') ||
      COPIED_LIBRARIES.includes(dependency) ||
      [ESBUILD, RAPIER].includes(`node_modules/${dependency}`)
    if (!isCopied && root[dependency] !== range)
      throw new Error(`packages/${name} needs "${dependency}": "${range}". Add that to the root's dependencies too.`)
  }
}

function writeEntry(subpath: string, target: string, hasDefault = false): void {
  const text = `export * from '${target}'\n${hasDefault ? `export { default } from '${target}'\n` : ''}`
  for (const extension of ['js', 'd.ts']) write(`dist/api/${subpath}.${extension}`, text)
}

checkBinaryVersions()
for (const folder of ['dist', 'types']) rmSync(folder, { recursive: true, force: true })

for (const name of readdirSync('packages')) {
  checkDependencies(name)
  for (const part of SCENE_PACKAGES.includes(name) ? [...SHIPPED, 'src'] : SHIPPED) {
    const from = join('packages', name, part)
    const filter = (path: string): boolean => !/\.(map|tsbuildinfo)$/.test(path)
    if (existsSync(from)) cpSync(from, join('dist/node_modules/@diorama', name, part), { recursive: true, filter })
  }
}
for (const path of readdirSync('dist/node_modules/@diorama', { recursive: true, encoding: 'utf8' })) {
  const file = join('dist/node_modules/@diorama', path)
  if (path.endsWith('.d.ts')) write(file, withoutUnpublished(readFileSync(file, 'utf8')))
}
for (const part of ['package.json', 'README.md', 'dist']) {
  const filter = (path: string): boolean => !/dist[\\/]bin$|\.map$/.test(path)
  cpSync(join(ASSET_PACKS, part), join('dist', ASSET_PACKS, part), { recursive: true, filter })
}
copyEsbuild('dist')
cpSync(RAPIER, join('dist', RAPIER), { recursive: true, filter: (path) => !/\.(map|cjs|wasm)$/.test(path) })
const SERVED_RAPIER = '../../../@diorama/preview/dist/www/rapier.js'
write(
  join('dist', RAPIER, 'dist/rapier.mjs'),
  `export * from '${SERVED_RAPIER}'\nexport { default } from '${SERVED_RAPIER}'\n`
)
copyLibraries('dist')
removeDanglingMapComments('dist')
write('dist/licences.txt', licenceTexts([...copiedLibraries(), ...sceneLibraries()]))

for (const [subpath, module] of [...SUBPATHS, ['index', 'index'], ['ecs-components', 'ecs-components']]) {
  const hasDefault = /\bdefault\b/.test(
    readFileSync(`packages/sdk/dist/${module}.js`, 'utf8').replace(/\/\*[^]*?\*\//g, '')
  )
  for (const prefix of ['', 'src/']) writeEntry(prefix + subpath, `@diorama/sdk/${module}`, hasDefault)
}
writeEntry('test', '@diorama/testing')
writeEntry('client', '@diorama/server/bot')

// For editors. The build has these paths of its own.
const paths = {
  '@dcl/ecs': ['../dist/api/ecs'],
  '@dcl/ecs/dist/components': ['../dist/api/ecs-components'],
  '@dcl/react-ecs': ['../dist/api/react-ecs'],
  ...Object.fromEntries(
    Array.from(DEEP_PATHS, ([prefix, module]) => [`${prefix}*`, [`../dist/node_modules/@diorama/sdk/dist/${module}`]])
  ),
  '@dcl/asset-packs': [`../dist/${ASSET_PACKS}`],
  '@dcl/asset-packs/*': [`../dist/${ASSET_PACKS}/*`],
  ...Object.fromEntries(
    COPIED_LIBRARIES.filter((name) => IMPLICIT_PACKAGE.test(name)).flatMap((name) =>
      ['', '/*'].map((rest) => [
        name + rest,
        [`\${configDir}/node_modules/${name}${rest}`, `../dist/node_modules/${name}${rest}`]
      ])
    )
  ),
  ...Object.fromEntries(
    ['@dcl/sdk', 'diorama-sdk'].flatMap((name) => [
      [name, ['../dist/api/index']],
      [`${name}/*`, ['../dist/api/*']]
    ])
  )
}
const { compilerOptions } = read('packages/sdk/types/tsconfig.ecs7.json')
write('types/tsconfig.ecs7.json', JSON.stringify({ compilerOptions: { ...compilerOptions, paths } }, null, 2))
cpSync('packages/sdk/types/tsconfig.ecs7.strict.json', 'types/tsconfig.ecs7.strict.json')
// For editors too. The runtime's types come first, so that they win where Node's have the same name.
write(
  'types/tests.d.ts',
  `/// <reference types="@dcl/js-runtime" />
/// <reference types="@types/jest" />
import '../dist/node_modules/@diorama/sdk/types/node-globals.js'
import '../dist/api/test.js'
`
)

const LEGACY_TYPES = '../dist/node_modules/@diorama/legacy/dist'
write('types/legacy-globals.d.ts', globalsDeclaration(`${LEGACY_TYPES}/globals.js`))
const oldOptions = {
  ...read('packages/legacy/types/tsconfig.json').compilerOptions,
  types: ['@dcl/js-runtime'],
  paths: {
    ...paths,
    ...Object.fromEntries(Array.from(LEGACY_MODULES, ([name, module]) => [name, [`${LEGACY_TYPES}/${module}`]]))
  }
}
write(
  'types/tsconfig.legacy.json',
  JSON.stringify({ compilerOptions: oldOptions, files: ['legacy-globals.d.ts'] }, null, 2)
)
