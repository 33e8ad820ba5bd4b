/**
 * Lays out what `npm pack` and a git install ship, in `dist` and `types`.
 *
 * The workspace's packages go into `dist/node_modules`, where they find each other as they do in a checkout.
 * `packing/libraries.ts` says where their libraries go.
 */
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { DEEP_PATHS, globalsDeclaration, LEGACY_MODULES, SUBPATHS } from '@diorama/build'
import { withoutUnpublished } from './api/unpublished.js'
import { packagedLibraries, sceneLibraries } from './licences/included.js'
import { licenceTexts } from './licences/library.js'
import { sbomOf } from './licences/sbom.js'
import { relinked } from './packing/bundled-libraries.js'
import { dependencyProblems, moduleProblems } from './packing/checks.js'
import { packageContents } from './packing/contents.js'
import { stagedPath, write } from './packing/files.js'
import { ASSET_PACKS, COPIED_WHOLE, manifestOf } from './packing/libraries.js'
import { removeDanglingMapComments } from './packing/map-comments.js'
import { checkBinaryVersions, copyEsbuild } from './packing/native-programs.js'
import { ownFiles } from './packing/own-files.js'

const read = (path: string): { compilerOptions?: object } => JSON.parse(readFileSync(path, 'utf8'))

function writeEntry(subpath: string, target: string, hasDefault = false): void {
  const text = `export * from '${target}'\n${hasDefault ? `export { default } from '${target}'\n` : ''}`
  for (const extension of ['js', 'd.ts']) write(`dist/api/${subpath}.${extension}`, text)
}

checkBinaryVersions()
const contents = await packageContents()
const { modules, bundle, copied } = contents
const own = new Set(ownFiles())
const problems = [...readdirSync('packages').flatMap(dependencyProblems), ...moduleProblems(modules, own)]
if (problems.length > 0) throw new Error(problems.join('\n'))

for (const folder of ['dist', 'types']) rmSync(folder, { recursive: true, force: true })
for (const path of [...own, ...copied]) {
  if (/^packages\/.*\.d\.ts$/.test(path)) write(stagedPath(path), withoutUnpublished(readFileSync(path, 'utf8')))
  else cpSync(path, stagedPath(path))
}
for (const module of modules) write(stagedPath(module.path), relinked(module, bundle.targets))
for (const { path, text } of bundle.outputs) write(path, text)
for (const part of ['package.json', 'README.md', 'dist']) {
  const filter = (path: string): boolean => !/dist[\\/]bin$|\.map$/.test(path)
  cpSync(join(ASSET_PACKS, part), join('dist', ASSET_PACKS, part), { recursive: true, filter })
}
copyEsbuild('dist')
removeDanglingMapComments('dist')

const libraries = await packagedLibraries(contents)
write('dist/licences.txt', licenceTexts([...Object.values(libraries).flat(), ...sceneLibraries()]))
write('dist/sbom.cdx.json', JSON.stringify(sbomOf(manifestOf('.'), libraries), null, 2))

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
    COPIED_WHOLE.flatMap((name) =>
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
