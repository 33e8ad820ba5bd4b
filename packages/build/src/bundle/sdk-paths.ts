/** Where a scene's imports of the SDK lead. Libraries get the same answers, so a bundle holds one engine. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { isWithin, realPath } from '../project/paths.js'
import { installedDir } from './implicit-packages.js'

const require = createRequire(import.meta.url)

/** It is spelt as a scene's folder is, however Node was started, so that the bundler meets each file under one name. */
export const SDK_DIR = realPath(dirname(require.resolve('@diorama/sdk/package.json')))
export const RUNTIME_TYPES = createRequire(join(SDK_DIR, 'package.json')).resolve('@dcl/js-runtime/index.d.ts')

export const sdkSource = (module: string): string => join(SDK_DIR, 'src', `${module}.ts`)

/** `@dcl/ecs-math`, as `scripts/codegen` has split it. */
export const MATH_DIR = join(SDK_DIR, 'src/generated/math')

/** The folders of the packages that scenes are bundled from, and of the libraries that those import. */
const SDK_FOLDERS = ['crdt', 'ecs', 'ui', 'sdk', 'legacy'].flatMap((name) => {
  const own = join(SDK_DIR, '..', name)
  const { dependencies = {} } = JSON.parse(readFileSync(join(own, 'package.json'), 'utf8'))
  const libraries = Object.keys(dependencies).flatMap((library) => installedDir(library, own) ?? [])
  return [own, ...libraries].map((dir) => realPath(dir))
})

/** Whether a file is Diorama's own, or of a library that it bundles. It goes by the folder, since a scene may use any name. */
export const isSdkFile = (path: string): boolean => SDK_FOLDERS.some((folder) => isWithin(folder, path))

const SDK_NAMES = ['@dcl/sdk', 'diorama-sdk']

const aliasesOf = (module: string, paths: string): [string, string][] =>
  paths.split(/\s+/).map((path) => [path, module])

/** The components whose files in `@dcl/ecs` have a default export. */
const DEFAULT_EXPORTS = ['Name', 'Tags', 'NetworkEntity', 'NetworkParent', 'SyncComponents', 'CreatedBy']
const kebabCase = (name: string): string => name.replace(/(?<=.)[A-Z]/g, '-$&').toLowerCase()

/** From each subpath of the official SDK to the module of the sdk package that answers it. */
export const SUBPATHS: ReadonlyMap<string, string> = new Map([
  ...`ecs math triggers react-ecs players message-bus observables platform ethereum-provider text-codec composite-provider
    testing/assert testing/runtime testing/types network/message-bus-sync network/binary-message-bus internal/Observable
    internal/provider internal/utf8 internal/transports/rendererTransport internal/transports/logger atom future
    network/entities network/events network/state server/utils`
    .split(/\s+/)
    .map((name): [string, string] => [name, name]),
  ['network', 'network/index'],
  ['server', 'server/index'],
  ['testing', 'testing/index'],
  ['ethereum-provider/text-encoder', 'text-codec'],
  ...aliasesOf('platform', 'internal/language-events'),
  ...aliasesOf('network/entities', 'network/utils'),
  ...aliasesOf('network/state', 'network/filter network/chunking network/server network/server/utils'),
  ...aliasesOf('network/events', 'network/events/implementation network/events/protocol network/events/registry'),
  ...aliasesOf('server/utils', 'server/storage-url'),
  ...aliasesOf(
    'server/index',
    `server/env-var server/storage server/storage/constants server/storage/player server/storage/scene
      server/storage/value-cache server/storage/write-queue`
  )
])

/** From an import path, without `.js`, to a module of the sdk package. */
export const SDK_MODULES: ReadonlyMap<string, string> = new Map(
  [
    ['@dcl/ecs-math', 'math'],
    ['react', 'react'],
    ['~sdk/script-utils', 'editor/scripts'],
    ['~sdk/all-composites', 'editor/project'],
    ...['@dcl/ecs', '@dcl/ecs/dist', '@dcl/ecs/dist-cjs'].map((name) => [name, 'ecs']),
    ...['dist', 'dist-cjs'].flatMap((folder) => [
      [`@dcl/ecs/${folder}/components`, 'ecs-components'],
      [`@dcl/ecs/${folder}/components/generated/index.gen`, 'ecs-components'],
      [`@dcl/ecs/${folder}/serialization/ByteBuffer`, 'byte-buffer'],
      ...DEFAULT_EXPORTS.map((name) => [
        `@dcl/ecs/${folder}/components/manual/${name}`,
        `deep/manual/${kebabCase(name)}`
      ])
    ]),
    ...['@dcl/react-ecs', '@dcl/react-ecs/dist'].map((name) => [name, 'react-ecs']),
    ...SDK_NAMES.flatMap((name) => [name, `${name}/src`]).flatMap((root) => [
      [root, 'index'],
      ...Array.from(SUBPATHS, ([subpath, module]) => [`${root}/${subpath}`, module])
    ])
  ].flatMap(([path, module]): [string, string][] => [
    [path, module],
    [`${path}/index`, module]
  ])
)

/** Any other path into these packages gets the package's whole API, and the helpers that such imports are after. */
export const DEEP_PATHS: ReadonlyMap<string, string> = new Map([
  ['@dcl/ecs/', 'deep/ecs'],
  ['@dcl/react-ecs/', 'deep/react-ecs']
])

export function sdkModuleOf(path: string): string | undefined {
  return (
    SDK_MODULES.get(path.replace(/\.js$|\/$/, '')) ?? [...DEEP_PATHS].find(([prefix]) => path.startsWith(prefix))?.[1]
  )
}

/** Matches every import that Diorama answers, whether or not it has that module. */
export const SDK_IMPORT = /^(@dcl\/(sdk|ecs|react-ecs)|diorama-sdk|~sdk)(\/|$)|^(@dcl\/ecs-math|react)$/

/** The copy of the editor's smart items that comes with Diorama, for a scene that installs none. */
export const assetPacksDir = (): string => realPath(dirname(require.resolve('@dcl/asset-packs/package.json')))

/** The file behind an `extends` of the SDK's own tsconfig. */
export function sdkTsconfig(specifier: string): string | undefined {
  return SDK_NAMES.some((name) => specifier.startsWith(`${name}/types/`))
    ? join(SDK_DIR, 'types/tsconfig.ecs7.json')
    : undefined
}
