export { Catalog, type EntityData, shortName } from './catalog.js'
export { formatSceneError, type SceneError } from './scene-error.js'
export { type LogLine, SceneHost, type SceneHostOptions } from './scene-host.js'
export {
  guestIdentity,
  type HostCall,
  type SceneLink,
  type SceneProcess,
  Simulation,
  type SimulationOptions,
  TICK_SECONDS
} from './simulation.js'
export { type InternetPolicy, isPublicAddress, refusalOf } from './internet-policy.js'
export type { FetchRequest, FetchResponse, Internet } from './internet.js'
export { type NetworkConditions, type Seat, SimulatedRoom } from './simulated-room.js'
export type { SceneFiles } from './system-modules.js'
export type { Bundle } from './traces.js'
