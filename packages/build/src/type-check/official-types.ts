/** What changes in the configuration to check a scene against the typings of the SDK that it was written for. */
import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import type { Api } from '../project/project.js'
import { SDK_DIR } from '../bundle/sdk-paths.js'

export const OFFICIAL_TYPES_DIR = join(
  dirname(createRequire(import.meta.url).resolve('@diorama/build')),
  '../dist/official-types'
)

export interface OfficialTypes {
  /** They stand in for all of Diorama's own. */
  paths: Record<string, string[]>
  /** If there are any, they declare the globals, in place of the runtime's typings. */
  files?: string[]
  options?: object
}

const packagePaths = (name: string, main: string): Record<string, string[]> => ({
  [name]: [join(OFFICIAL_TYPES_DIR, name, main)],
  [`${name}/*`]: [join(OFFICIAL_TYPES_DIR, name, '*')]
})

/** There are none for a ScriptableScene, since the licence of its SDK does not let them be passed on. */
export function officialTypes(api: Api): OfficialTypes | undefined {
  if (api === 'scriptable') return
  if (api === 'class') {
    const types = join(OFFICIAL_TYPES_DIR, 'decentraland-ecs/types')
    const modules = readdirSync(join(types, '@decentraland')).map((name) => `@decentraland/${name}`)
    return {
      paths: packagePaths('decentraland-ecs', 'dist/index.d.ts'),
      files: ['env', 'dcl', ...modules].map((name) => join(types, name, 'index.d.ts')),
      // That SDK brings a standard library of its own. With `noLib`, a library could not ask for further parts.
      options: { lib: [], target: 'es5', downlevelIteration: true, types: [], typeRoots: [types, OFFICIAL_TYPES_DIR] }
    }
  }
  return {
    paths: {
      ...packagePaths('@dcl/sdk', 'index.d.ts'),
      ...packagePaths('@dcl/ecs', 'dist/index.d.ts'),
      ...packagePaths('@dcl/react-ecs', 'dist/index.d.ts'),
      '@dcl/ecs/dist-cjs/*': [join(OFFICIAL_TYPES_DIR, '@dcl/ecs/dist/*')],
      '@dcl/sdk/src/*': [join(OFFICIAL_TYPES_DIR, '@dcl/sdk/*')],
      ...mathPaths()
    }
  }
}

function mathPaths(): Record<string, string[]> {
  const dist = dirname(createRequire(join(SDK_DIR, 'package.json')).resolve('@dcl/ecs-math'))
  return { '@dcl/ecs-math': [join(dist, 'index.d.ts')], '@dcl/ecs-math/*': [join(dist, '../*')] }
}
