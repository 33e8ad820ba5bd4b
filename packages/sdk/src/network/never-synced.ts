import { componentNumberFromName, NEVER_SYNCED_COMPONENTS } from '@diorama/ecs/internal'

/** Each player has their own of these: what their renderer reports, their screen UI, and the editor's scripts. */
const NAMES = [
  ...NEVER_SYNCED_COMPONENTS.map((name) => `core::${name}`),
  'asset-packs::Script',
  'asset-packs::ActionTypes'
]

export const NEVER_SYNCED: ReadonlyMap<number, string> = new Map(
  NAMES.map((name) => [componentNumberFromName(name), name])
)
