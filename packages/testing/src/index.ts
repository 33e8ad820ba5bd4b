/** The testing kit, which tests import as `diorama-sdk/test`. */
export type { FetchRequest, HostCall, InternetPolicy, LogLine, NetworkConditions, SceneError } from '@diorama/host'
export type { Refusal } from '@diorama/server'
export type {
  Appearance,
  ClipState,
  Diagnostic,
  ExplorerName,
  JumpOptions,
  MediaPlayback,
  PlayedSound,
  Player,
  Pose,
  Rect,
  Usage,
  Vector,
  World
} from '@diorama/world'
export type { ClockJump } from './clock-jump.js'
export type { Query } from './find.js'
export { attachEngine, type AttachOptions, type LoadOptions, loadRoom, loadScene, type RoomOptions } from './load.js'
export { matchers, type SceneMatchers } from './matchers.js'
export type { Rules } from './playtest/rules.js'
export { replay, type ReplayedScene, type ReplayOptions } from './replay.js'
export type { SceneOptions } from './session.js'
export type { CallStub, FetchStub, StubbedResponse } from './stubs.js'
export type { ComponentKey, TestEntity } from './test-entity.js'
export type { LocalPlayer, TestPlayer } from './test-player.js'
export type { ClientOptions, TestRoom } from './test-room.js'
export type { ServerOptions, TestServer } from './test-server.js'
export type { Duration, JoinOptions, SystemCost, TestScene } from './test-scene.js'
