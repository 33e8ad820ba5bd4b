/** What an editor shows for each core component. Lint compiles the examples. */
export const COMPONENTS: Record<string, { text: string; example?: string } | undefined> = {
  Animator: {
    text: "Plays the animation clips of the entity's GltfContainer. List each clip that the scene will use in `states`.",
    example: `
import { Animator, engine, GltfContainer } from '@dcl/sdk/ecs'

const shark = engine.addEntity()
GltfContainer.create(shark, { src: 'models/shark.glb' })
Animator.create(shark, {
  states: [
    { clip: 'swim', playing: true },
    { clip: 'bite', loop: false }
  ]
})
Animator.playSingleAnimation(shark, 'bite')`
  },
  AssetLoad: { text: 'Has the explorer load files before they are needed, so that they appear with no delay.' },
  AssetLoadLoadingState: {
    text: "Holds the explorer's reports on the files of an AssetLoad. `assetLoadLoadingStateSystem` calls back with each."
  },
  AudioAnalysis: {
    text: "Has the explorer measure the entity's sound in every frame: its loudness, and that of eight frequency bands."
  },
  AudioEvent: {
    text: "Holds the explorer's reports on the state of the entity's sound. `audioEventsSystem` calls back with them."
  },
  AudioSource: {
    text: "Plays a sound file of the scene from the entity's position. For a URL, use AudioStream.",
    example: `
import { AudioSource, engine, Transform } from '@dcl/sdk/ecs'

const radio = engine.addEntity()
Transform.create(radio, { position: { x: 8, y: 1, z: 8 } })
AudioSource.create(radio, { audioClipUrl: 'sounds/tune.mp3', playing: true, loop: true })`
  },
  AudioStream: {
    text: 'Plays sound from a URL, such as a radio station. It is as loud everywhere in the scene unless `spatial` is set.',
    example: `
import { AudioStream, engine } from '@dcl/sdk/ecs'

AudioStream.create(engine.addEntity(), { url: 'https://example.com/radio.mp3', playing: true })`
  },
  AvatarAttach: {
    text: 'Makes the entity follow a part of an avatar. The explorer overwrites its Transform, so put an offset on a child.',
    example: `
import { AvatarAnchorPointType, AvatarAttach, engine } from '@dcl/sdk/ecs'

const torch = engine.addEntity()
AvatarAttach.create(torch, { anchorPointId: AvatarAnchorPointType.AAPT_RIGHT_HAND })`
  },
  AvatarBase: {
    text: "Holds a player's name, body shape and colours. The explorer writes it on each player's entity."
  },
  AvatarEmoteCommand: {
    text: "Holds the emotes that a player has lately played. The explorer adds to it on each player's entity."
  },
  AvatarEquippedData: {
    text: "Holds the wearables and emotes that a player has equipped. The explorer writes it on each player's entity."
  },
  AvatarLocomotionSettings: {
    text: 'Changes how fast the local player moves and how high they jump. Put it on `engine.PlayerEntity`.',
    example: `
import { AvatarLocomotionSettings, engine } from '@dcl/sdk/ecs'

AvatarLocomotionSettings.create(engine.PlayerEntity, { runSpeed: 14, jumpHeight: 3 })`
  },
  AvatarModifierArea: {
    text: "Hides the avatars inside a box, or their name tags or profiles. The box takes the entity's position and rotation, but not its scale.",
    example: `
import { AvatarModifierArea, AvatarModifierType, engine, Transform } from '@dcl/sdk/ecs'

const stage = engine.addEntity()
Transform.create(stage, { position: { x: 8, y: 2, z: 8 } })
AvatarModifierArea.create(stage, {
  area: { x: 6, y: 4, z: 6 },
  modifiers: [AvatarModifierType.AMT_HIDE_AVATARS],
  excludeIds: []
})`
  },
  AvatarNametag: {
    text: 'Shows an extra label, such as a team, over the name of a player or an AvatarShape. Only the local player sees it.'
  },
  AvatarShape: {
    text: "Draws an avatar that no player controls, at the entity's Transform.",
    example: `
import { AvatarShape, engine, Transform } from '@dcl/sdk/ecs'

const guide = engine.addEntity()
Transform.create(guide, { position: { x: 8, y: 0, z: 8 } })
AvatarShape.create(guide, { id: 'guide', name: 'Ada', wearables: [], emotes: [] })`
  },
  Billboard: {
    text: 'Keeps the entity turned to the camera, or to another entity. The turn is not written to its Transform.',
    example: `
import { Billboard, BillboardMode, engine } from '@dcl/sdk/ecs'

Billboard.create(engine.addEntity(), { billboardMode: BillboardMode.BM_Y })`
  },
  CameraMode: {
    text: 'Tells whether the player sees in the first or the third person. The explorer writes it on `engine.CameraEntity`.'
  },
  CameraModeArea: {
    text: "Forces the first or the third person while the player is inside a box. The box takes the entity's position and rotation, but not its scale.",
    example: `
import { CameraModeArea, CameraType, engine, Transform } from '@dcl/sdk/ecs'

const tunnel = engine.addEntity()
Transform.create(tunnel, { position: { x: 8, y: 1, z: 8 } })
CameraModeArea.create(tunnel, { area: { x: 2, y: 3, z: 10 }, mode: CameraType.CT_FIRST_PERSON })`
  },
  EngineInfo: {
    text: "Counts the explorer's frames and the scene's ticks. The explorer writes it on `engine.RootEntity`."
  },
  ExplorerItemPurchaseResult: {
    text: 'Holds the outcomes of the purchases that the scene has offered. The explorer adds to it on `engine.RootEntity`.'
  },
  ExplorerUiEventsResult: {
    text: "Holds the openings and closings of the explorer's own panels. The explorer adds to it on `engine.RootEntity`."
  },
  GltfContainer: {
    text: 'Draws a .glb or .gltf model of the scene. By default only its meshes whose names end in `_collider` stop players and take clicks.',
    example: `
import { ColliderLayer, engine, GltfContainer, Transform } from '@dcl/sdk/ecs'

const chest = engine.addEntity()
Transform.create(chest, { position: { x: 8, y: 0, z: 8 } })
GltfContainer.create(chest, {
  src: 'models/chest.glb',
  visibleMeshesCollisionMask: ColliderLayer.CL_POINTER
})`
  },
  GltfContainerLoadingState: {
    text: "Tells whether the entity's model has loaded. The explorer writes it, some ticks after the GltfContainer is made."
  },
  GltfNodeModifiers: {
    text: "Replaces the material or the shadows of parts of the entity's model. A Material on the entity does not affect a model."
  },
  InputModifier: {
    text: 'Stops the local player from moving in the chosen ways. Put it on `engine.PlayerEntity`, and delete it to free them.',
    example: `
import { engine, InputModifier } from '@dcl/sdk/ecs'

InputModifier.createOrReplace(engine.PlayerEntity, {
  mode: InputModifier.Mode.Standard({ disableJump: true })
})`
  },
  LightSource: {
    text: 'Lights what is near the entity, from a point or in a cone. The source itself is not drawn.',
    example: `
import { engine, LightSource } from '@dcl/sdk/ecs'
import { Color3 } from '@dcl/sdk/math'

LightSource.create(engine.addEntity(), {
  type: LightSource.Type.Point({}),
  color: Color3.Yellow(),
  range: 10
})`
  },
  MainCamera: { text: 'Chooses the VirtualCamera through which the player sees. Put it on `engine.CameraEntity`.' },
  MapPin: {
    text: "Marks a place on the explorer's map. It is meant for Decentraland's own experiences, and not for scenes."
  },
  Material: {
    text: "Gives the entity's MeshRenderer a colour, textures and a finish. For a model, use GltfNodeModifiers.",
    example: `
import { engine, Material, MeshRenderer } from '@dcl/sdk/ecs'
import { Color4 } from '@dcl/sdk/math'

const ball = engine.addEntity()
MeshRenderer.setSphere(ball)
Material.setPbrMaterial(ball, { albedoColor: Color4.Red(), metallic: 0 })`
  },
  MeshCollider: {
    text: 'Gives the entity an invisible shape that stops players, takes clicks and is hit by rays. Its Transform sizes it.',
    example: `
import { ColliderLayer, engine, MeshCollider, Transform } from '@dcl/sdk/ecs'

const wall = engine.addEntity()
Transform.create(wall, { position: { x: 8, y: 1.5, z: 8 }, scale: { x: 6, y: 3, z: 0.2 } })
MeshCollider.setBox(wall, ColliderLayer.CL_PHYSICS)`
  },
  MeshRenderer: {
    text: "Draws a box, a ball, a cylinder or a plane, which the entity's Transform sizes. Players and the pointer pass through it unless it has a MeshCollider too.",
    example: `
import { engine, MeshRenderer, Transform } from '@dcl/sdk/ecs'

const crate = engine.addEntity()
Transform.create(crate, { position: { x: 8, y: 0.5, z: 8 } })
MeshRenderer.setBox(crate)`
  },
  NftShape: { text: 'Draws the picture of an NFT in a frame.' },
  ParticleSystem: {
    text: 'Emits small images from the entity, as for smoke or sparks. Particles are not entities, and collide with nothing.',
    example: `
import { engine, ParticleSystem } from '@dcl/sdk/ecs'

ParticleSystem.create(engine.addEntity(), {
  rate: 30,
  lifetime: 2,
  shape: ParticleSystem.Shape.Cone({ angle: 15 })
})`
  },
  PhysicsCombinedForce: {
    text: 'Holds the sum of the forces on the player. `Physics` writes it, and overwrites what a scene writes by hand.'
  },
  PhysicsCombinedImpulse: {
    text: "Holds the sum of a frame's impulses on the player. `Physics` writes it, and overwrites what a scene writes by hand."
  },
  PlayerIdentityData: {
    text: "Holds a player's address. The explorer writes it on each player's entity, so a query for it lists the players."
  },
  PointerEvents: {
    text: 'Lists the presses and hovers that the entity listens to, with their hints. `pointerEventsSystem` fills it in for you.'
  },
  PointerEventsResult: {
    text: "Holds the entity's latest pointer events, which the explorer writes. `inputSystem` tells which are new."
  },
  PointerLock: { text: 'Tells whether the mouse turns the camera or moves a cursor. It is on `engine.CameraEntity`.' },
  PrimaryPointerInfo: {
    text: 'Tells where the cursor is and how it has moved. The explorer writes it on `engine.RootEntity`.'
  },
  Raycast: {
    text: 'Asks the explorer to cast a ray from the entity, and to answer in its RaycastResult. `raycastSystem` handles both for you.'
  },
  RaycastResult: { text: "Holds what the entity's Raycast hit. The explorer writes it in a later tick." },
  RealmInfo: {
    text: 'Tells which realm the player is in, and whether this is a preview. The explorer writes it on `engine.RootEntity`.'
  },
  SkyboxTime: {
    text: 'Holds the sky at one time of day while the player is in the scene. Put it on `engine.RootEntity`.',
    example: `
import { engine, SkyboxTime } from '@dcl/sdk/ecs'

SkyboxTime.createOrReplace(engine.RootEntity, { fixedTime: 18 * 60 * 60 })`
  },
  TextShape: {
    text: "Draws text in the scene, at the entity's Transform. For text on the screen, use `Label`.",
    example: `
import { engine, TextShape, Transform } from '@dcl/sdk/ecs'
import { Color4 } from '@dcl/sdk/math'

const sign = engine.addEntity()
Transform.create(sign, { position: { x: 8, y: 2, z: 8 } })
TextShape.create(sign, { text: 'Welcome', fontSize: 4, textColor: Color4.Yellow() })`
  },
  TouchScreenControls: {
    text: 'Hides or changes the buttons that an explorer draws on a touch screen. It counts only on `engine.RootEntity`, where its helpers put it.'
  },
  TriggerArea: {
    text: 'Senses avatars or colliders inside a box or a ball, and stops nothing. `triggerAreaEventsSystem` calls back with its events.'
  },
  TriggerAreaResult: { text: "Holds the latest events of the entity's TriggerArea, which the explorer writes." },
  Tween: {
    text: 'Has the explorer move, turn or resize the entity smoothly, and write the result to its Transform. An entity has one tween at a time, and durations are in milliseconds.',
    example: `
import { EasingFunction, engine, Tween } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'

const balloon = engine.addEntity()
Tween.create(balloon, {
  mode: Tween.Mode.Move({ start: Vector3.create(8, 1, 8), end: Vector3.create(8, 6, 8) }),
  duration: 3000,
  easingFunction: EasingFunction.EF_EASESINE
})`
  },
  TweenSequence: { text: "Lists tweens to play after the entity's current Tween." },
  TweenState: {
    text: "Tells how far the entity's Tween has come. The explorer writes it, so just after a new Tween it may still be about the last one."
  },
  UiBackground: {
    text: 'Draws a colour or an image behind an element of the screen UI. The `uiBackground` prop writes it.'
  },
  UiCanvasInformation: {
    text: "Tells the size of the screen UI's canvas. The explorer writes it on `engine.RootEntity`, so it may be missing at first."
  },
  UiDropdown: { text: 'Makes an element of the screen UI a list to pick from. `Dropdown` writes it.' },
  UiDropdownResult: { text: 'Holds what the player last picked in a UiDropdown. The explorer writes it.' },
  UiInput: { text: 'Makes an element of the screen UI a text field. `Input` writes it.' },
  UiInputBinding: {
    text: 'Holds input actions down for as long as an element of the screen UI is pressed. The `uiInputBinding` prop writes it.'
  },
  UiInputResult: { text: 'Holds what the player has typed in a UiInput. The explorer writes it.' },
  UiText: { text: 'Draws text in an element of the screen UI. `Label` writes it.' },
  UiTransform: {
    text: 'Makes the entity an element of the screen UI, and lays it out by flexbox. The `uiTransform` prop writes it.'
  },
  VideoEvent: {
    text: "Holds the explorer's reports on the entity's video. `videoEventsSystem` calls back when the state changes."
  },
  VideoPlayer: {
    text: 'Plays a video from a file or a URL. It is seen only where a Material uses it as a texture.',
    example: `
import { engine, Material, MeshRenderer, VideoPlayer } from '@dcl/sdk/ecs'

const screen = engine.addEntity()
MeshRenderer.setPlane(screen)
VideoPlayer.create(screen, { src: 'videos/intro.mp4', loop: true })
Material.setBasicMaterial(screen, {
  texture: Material.Texture.Video({ videoPlayerEntity: screen })
})`
  },
  VirtualCamera: {
    text: 'Makes the entity a camera that the scene controls. The player sees through it once MainCamera names it.',
    example: `
import { engine, MainCamera, Transform, VirtualCamera } from '@dcl/sdk/ecs'

const overhead = engine.addEntity()
Transform.create(overhead, { position: { x: 8, y: 12, z: 2 } })
VirtualCamera.create(overhead, { lookAtEntity: engine.PlayerEntity })
MainCamera.createOrReplace(engine.CameraEntity, { virtualCameraEntity: overhead })`
  },
  VisibilityComponent: {
    text: 'Hides or shows what the entity draws. Its colliders keep working while it is hidden.',
    example: `
import { engine, VisibilityComponent } from '@dcl/sdk/ecs'

VisibilityComponent.createOrReplace(engine.addEntity(), { visible: false })`
  }
}
