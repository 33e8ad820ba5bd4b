/**
 * The `~system` modules of a host that has no explorer behind it.
 *
 * Each function takes one object and returns one. Each file of this folder holds a group of modules, typed by the official
 * typings through `declared.ts`, so a declared function that is missing here does not compile. No two functions share a
 * name, since tests record and stub them by name alone.
 */
import { actionModules } from './actions.js'
import { commsModules } from './comms.js'
import type { SystemContext, SystemModules } from './context.js'
import type { Implemented } from './declared.js'
import { environmentModules } from './environment.js'
import { internetModules } from './internet.js'
import { playerModules } from './players.js'

/** The scene's host adds the functions of `engine-api.ts` to these. */
export function createSystemModules(context: SystemContext): SystemModules {
  const comms = commsModules(context.comms)
  return {
    ...internetModules(context),
    ...comms,
    EngineApi: { ...comms.EngineApi, isServer: () => ({ isServer: context.isServer ?? false }) },
    ...playerModules(context),
    ...environmentModules(context),
    ...actionModules(context)
  } satisfies Implemented
}
