export { Catalog, type EntityData } from './catalog.js'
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
export type { FetchRequest, FetchResponse, SceneFiles } from './system-modules.js'
export type { Bundle } from './traces.js'
