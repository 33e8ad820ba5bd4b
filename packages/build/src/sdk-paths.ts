/** Where a scene's imports of the SDK lead. Libraries get the same answers, so a bundle holds one engine. */
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

const require = createRequire(import.meta.url)

export const SDK_DIR = dirname(require.resolve('@diorama/sdk/package.json'))
export const RUNTIME_TYPES = createRequire(join(SDK_DIR, 'package.json')).resolve('@dcl/js-runtime/index.d.ts')

const SDK_NAMES = ['@dcl/sdk', 'diorama-sdk']
const SUBPATHS = ['ecs', 'math', 'triggers']

/** From an import path to a module of the sdk package, without its extension. */
export const SDK_MODULES: ReadonlyMap<string, string> = new Map([
  ['@dcl/ecs', 'ecs'],
  ['@dcl/ecs-math', 'math'],
  ...SDK_NAMES.flatMap((name): [string, string][] => [
    [name, 'index'],
    ...SUBPATHS.map((subpath): [string, string] => [`${name}/${subpath}`, subpath])
  ])
])

/** Matches every import that Diorama answers, whether or not it has that module. */
export const SDK_IMPORT = /^(@dcl\/(sdk|ecs|react-ecs)|diorama-sdk)(\/|$)|^@dcl\/ecs-math$/

/** The file behind an `extends` of the SDK's own tsconfig. */
export function sdkTsconfig(specifier: string): string | undefined {
  return SDK_NAMES.some((name) => specifier.startsWith(`${name}/types/`))
    ? join(SDK_DIR, 'types/tsconfig.ecs7.json')
    : undefined
}
