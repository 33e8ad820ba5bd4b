export { Catalog, type EntityData, shortName } from './runtime/catalog.js'
export { withSender } from './system/comms.js'
export { Pacer } from './runtime/pacer.js'
export { startScene } from './runtime/start-scene.js'
export { formatSceneError, type SceneError } from './runtime/scene-error.js'
export { type LogLine, SceneHost, type SceneHostOptions } from './runtime/scene-host.js'
export {
  FIXED_START_MS,
  guestIdentity,
  type HostCall,
  type SceneWiring,
  type SceneProcess,
  Simulation,
  type SimulationOptions,
  TICK_SECONDS
} from './runtime/simulation.js'
export { type InternetPolicy, isPublicAddress, refusalOf } from './internet/policy.js'
export type { FetchRequest, FetchResponse, Internet, SigningScene, Socket, SocketEvent } from './internet/internet.js'
export {
  identityOf,
  isOnline,
  type NetworkConditions,
  type ClientSetup,
  seededRandom,
  type SimulatedClient,
  SimulatedNetwork
} from './simulated/network.js'
export { SimulatedRoom } from './simulated/room.js'
export {
  type CommsChannel,
  DEPLOYED_REALM,
  LOCAL_REALM,
  type Packet,
  type Realm,
  type SceneFiles,
  UNCONNECTED_REALM
} from './system/context.js'
export { SystemTimes } from './runtime/system-times.js'
export { type Bundle, StackMapper } from './runtime/stack-mapper.js'
export { escapeControls } from './runtime/escape-controls.js'
export { type Action, type PlayInput } from './play/inputs.js'
export { fromJson, toJson } from './play/json.js'
export { Playthrough, type PlaythroughStart } from './play/playthrough.js'
export { digestOf, parseRecording, Recorder, type Recording } from './play/recording.js'
export { Backoff } from './wire/backoff.js'
export { Connection, type Credentials, type Wire, type WireListener } from './wire/connection.js'
export { decodeFrames, encodeFrames, toMessages } from './wire/frame-codec.js'
export { ErrorReporter } from './wire/error-reporter.js'
export { PlayerSession } from './wire/player-session.js'
export { fileKeyOf } from '@diorama/ecs/internal'
export { signedHeaders } from './internet/signed-headers.js'
export { parseTrace, playTrace, type Trace, Tracer } from './play/trace.js'
