/**
 * What the project knows of each core component. The .proto files say none of it.
 *
 * The code generator, the network, the world and the preview all read this table, and a test fails for a component of
 * `@dcl/protocol` that is missing from it. It imports nothing, since the code generator reads it before anything is built.
 */

export type Fact =
  /** The renderer writes it, and scenes read it. */
  | 'result'
  /** It is a grow-only set of events. Any other component holds one value, and the last writer wins. */
  | 'valueSet'
  /** Each player has their own, so `syncEntity` leaves it out. */
  | 'neverSynced'
  /** It says who a player is. A server lets no player write it, or their entity could pass for another player. */
  | 'identity'
  /** The world acts on it, or writes it. */
  | 'simulated'
  /** The world only checks that its entity is inside the parcels. That does not count as handling it. */
  | 'bounded'
  /** It can name files of the scene's, whose spelling the world checks. That does not count as handling it. */
  | 'files'
  /** A system of the SDK acts on it, inside the scene. */
  | 'stepped'
  /** The preview's page is sent each value, and a part of the entity draws or plays it. */
  | 'look'
  /** The preview draws it in some other way, such as the screen's UI, the camera or the sky. */
  | 'drawn'
  /** Neither the world nor the preview acts on it. The inspector lists it as not drawn. */
  | 'ignored'

export const COMPONENT_FACTS = {
  Animator: ['simulated'],
  AssetLoad: ['simulated', 'files'],
  AssetLoadLoadingState: ['result', 'valueSet', 'simulated'],
  AudioAnalysis: ['simulated', 'look'],
  AudioEvent: ['result', 'valueSet', 'neverSynced', 'simulated'],
  AudioSource: ['simulated', 'look', 'files'],
  AudioStream: ['simulated', 'look'],
  AvatarAttach: ['simulated'],
  AvatarBase: ['result', 'identity', 'simulated', 'look'],
  AvatarEmoteCommand: ['result', 'valueSet', 'simulated'],
  AvatarEquippedData: ['result', 'identity', 'simulated'],
  AvatarLocomotionSettings: ['simulated'],
  AvatarModifierArea: ['simulated'],
  AvatarNametag: ['look'],
  AvatarShape: ['simulated', 'look'],
  Billboard: ['simulated'],
  CameraMode: ['result', 'simulated'],
  CameraModeArea: ['simulated'],
  EngineInfo: ['result', 'neverSynced', 'simulated'],
  ExplorerItemPurchaseResult: ['result', 'valueSet', 'ignored'],
  ExplorerUiEventsResult: ['result', 'valueSet', 'ignored'],
  GltfContainer: ['simulated', 'look', 'files'],
  GltfContainerLoadingState: ['result', 'neverSynced', 'simulated'],
  GltfNodeModifiers: ['look', 'files'],
  InputModifier: ['simulated'],
  LightSource: ['look', 'files'],
  MainCamera: ['simulated', 'drawn'],
  MapPin: ['ignored'],
  Material: ['look', 'files'],
  MeshCollider: ['simulated'],
  MeshRenderer: ['simulated', 'look'],
  NftShape: ['bounded', 'look'],
  ParticleSystem: ['look', 'files'],
  PhysicsCombinedForce: ['neverSynced', 'simulated'],
  PhysicsCombinedImpulse: ['neverSynced', 'simulated'],
  PlayerIdentityData: ['result', 'identity', 'simulated'],
  PointerEvents: ['simulated'],
  PointerEventsResult: ['result', 'valueSet', 'neverSynced', 'simulated'],
  PointerLock: ['result', 'simulated'],
  PrimaryPointerInfo: ['result', 'simulated'],
  Raycast: ['simulated'],
  RaycastResult: ['result', 'neverSynced', 'simulated'],
  RealmInfo: ['result', 'neverSynced', 'simulated'],
  SkyboxTime: ['drawn'],
  TextShape: ['simulated', 'look'],
  TouchScreenControls: ['drawn', 'files'],
  Transform: ['simulated'],
  TriggerArea: ['simulated'],
  TriggerAreaResult: ['result', 'valueSet', 'neverSynced', 'simulated'],
  Tween: ['simulated'],
  TweenSequence: ['stepped'],
  TweenState: ['result', 'neverSynced', 'simulated'],
  UiBackground: ['simulated', 'drawn', 'files'],
  UiCanvasInformation: ['result', 'simulated'],
  UiDropdown: ['neverSynced', 'simulated', 'drawn'],
  UiDropdownResult: ['result', 'neverSynced', 'simulated'],
  UiInput: ['neverSynced', 'simulated', 'drawn'],
  UiInputBinding: ['simulated'],
  UiInputResult: ['result', 'neverSynced', 'simulated'],
  UiText: ['neverSynced', 'simulated', 'drawn'],
  UiTransform: ['neverSynced', 'simulated', 'drawn'],
  VideoEvent: ['result', 'valueSet', 'neverSynced', 'simulated'],
  VideoPlayer: ['simulated', 'look', 'files'],
  VirtualCamera: ['simulated', 'drawn'],
  VisibilityComponent: ['simulated', 'drawn']
} as const satisfies Record<string, readonly Fact[]>

type Table = typeof COMPONENT_FACTS

/** The names of the components of which a fact holds. */
export type ComponentWith<F extends Fact> = {
  [Name in keyof Table]: F extends Table[Name][number] ? Name : never
}[keyof Table]

export function componentsWith<F extends Fact>(fact: F): ComponentWith<F>[] {
  const table: Record<string, readonly Fact[]> = COMPONENT_FACTS
  return Object.keys(table).filter((name) => table[name].includes(fact)) as ComponentWith<F>[]
}
