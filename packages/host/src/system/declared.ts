/** Turns the official typings of the `~system` modules into the types of their implementations. */
import type * as CommsApi from '~system/CommsApi'
import type * as CommunicationsController from '~system/CommunicationsController'
import type * as EngineApi from '~system/EngineApi'
import type * as EnvironmentApi from '~system/EnvironmentApi'
import type * as EthereumController from '~system/EthereumController'
import type * as Players from '~system/Players'
import type * as PortableExperiences from '~system/PortableExperiences'
import type * as RestrictedActions from '~system/RestrictedActions'
import type * as Runtime from '~system/Runtime'
import type * as Scene from '~system/Scene'
import type * as SignedFetch from '~system/SignedFetch'
import type * as Testing from '~system/Testing'
import type * as UserActionModule from '~system/UserActionModule'
import type * as UserIdentity from '~system/UserIdentity'

interface Declared {
  CommsApi: typeof CommsApi
  CommunicationsController: typeof CommunicationsController
  EngineApi: typeof EngineApi
  EnvironmentApi: typeof EnvironmentApi
  EthereumController: typeof EthereumController
  Players: typeof Players
  PortableExperiences: typeof PortableExperiences
  RestrictedActions: typeof RestrictedActions
  Runtime: typeof Runtime
  Scene: typeof Scene
  SignedFetch: typeof SignedFetch
  Testing: typeof Testing
  UserActionModule: typeof UserActionModule
  UserIdentity: typeof UserIdentity
}

/** Every function that a module declares. Each may answer at once, since the sandbox makes a promise of the answer. */
type Functions<Module> = {
  [Name in keyof Module as Module[Name] extends (request: never) => unknown ? Name : never]: Module[Name] extends (
    request: infer Request
  ) => Promise<infer Response>
    ? (request: Request) => Response | Promise<Response>
    : never
}

type RendererCall = 'crdtGetState' | 'crdtGetMessageFromRenderer' | 'crdtSendToRenderer'

/** The part of EngineApi that exchanges batches with the renderer. It belongs to the tick, and no test can stub it. */
export type RendererFunctions = Pick<Functions<typeof EngineApi>, RendererCall>

/** These modules, each with all of its other functions. */
export type Implemented<Names extends keyof Declared = keyof Declared> = {
  [Name in Names]: Omit<Functions<Declared[Name]>, RendererCall>
}
