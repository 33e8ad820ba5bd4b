/** Where an older scene's imports lead. */
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { realPath } from '../project/paths.js'

export const LEGACY_DIR = realPath(dirname(createRequire(import.meta.url).resolve('@diorama/legacy/package.json')))
export const OLD_TSCONFIG = join(LEGACY_DIR, 'types/tsconfig.json')

const SYSTEM_MODULES = `CommunicationsController EnvironmentAPI EthereumController Identity ParcelIdentity Players
  PortableExperiences RestrictedActions SignedFetch web3-provider`.split(/\s+/)

/** From an import path to a module of the legacy package. */
export const LEGACY_MODULES: ReadonlyMap<string, string> = new Map([
  ['decentraland-ecs', 'globals'],
  ['decentraland-api', 'scriptable/index'],
  ['metaverse-api', 'scriptable/index'],
  ...SYSTEM_MODULES.map((name): [string, string] => [`@decentraland/${name}`, `modules/${name}`]),
  ['@decentraland/RestrictedActionModule', 'modules/RestrictedActions']
])

export const legacySource = (module: string): string => join(LEGACY_DIR, 'src', `${module}.ts`)

/** The file behind an `extends` of an old SDK's tsconfig, or of ours for older scenes. */
export const oldTsconfig = (specifier: string): string | undefined =>
  /^decentraland-(ecs|api)\/|^(diorama-sdk|@dcl\/sdk)\/types\/tsconfig\.legacy\b/.test(specifier)
    ? OLD_TSCONFIG
    : undefined
