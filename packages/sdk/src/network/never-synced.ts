import { componentNumberFromName } from '@diorama/ecs/internal'

/** What each client's renderer reports, its screen UI, and the editor's scripts: each peer has its own. */
const NAMES = [
  ...['EngineInfo', 'RealmInfo', 'TweenState', 'GltfContainerLoadingState', 'VideoEvent', 'AudioEvent'],
  ...['PointerEventsResult', 'RaycastResult', 'TriggerAreaResult', 'PhysicsCombinedForce', 'PhysicsCombinedImpulse'],
  ...['UiTransform', 'UiText', 'UiInput', 'UiInputResult', 'UiDropdown', 'UiDropdownResult']
]
  .map((name) => `core::${name}`)
  .concat('asset-packs::Script', 'asset-packs::ActionTypes')

export const NEVER_SYNCED: ReadonlyMap<number, string> = new Map(
  NAMES.map((name) => [componentNumberFromName(name), name])
)
