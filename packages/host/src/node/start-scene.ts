import {
  createInspectedEngine,
  createSampledEngine,
  currentInspection,
  type EngineName,
  loadEngine,
  NO_TIME_LIMIT_MS
} from '@diorama/sandbox/node'
import { guestIdentity } from '../runtime/simulation.js'
import { type StartedScene, type StartOptions, startScene } from '../runtime/start-scene.js'
import type { CpuProfile } from './cpu-profile.js'
import { loadDraco } from './draco.js'
import { inspectedScriptOf } from './inspected-script.js'
import { decodeSound, measureMedia } from './media.js'

export interface NodeStartOptions extends Omit<StartOptions, 'engine'> {
  /** QuickJS by default. */
  engine?: EngineName
  /** The scene's folder, in which a debugger finds its sources. @unpublished */
  folder?: string
  /** Takes samples of the scene's stack in QuickJS, from its start on. @unpublished */
  cpuProfile?: CpuProfile
}

/** A scene may stand at a breakpoint for any time, and so may whatever it waits for. */
function forDebugger({
  bundle,
  folder = '.',
  limits,
  user
}: NodeStartOptions): Pick<StartOptions, 'engine' | 'debuggerScript' | 'limits'> {
  return {
    engine: createInspectedEngine((user ?? guestIdentity(1)).displayName),
    debuggerScript: inspectedScriptOf(bundle, folder),
    limits: { ...limits, runMs: NO_TIME_LIMIT_MS, waitMs: NO_TIME_LIMIT_MS }
  }
}

/** `startScene`, with the JavaScript engine and the readers of compressed models and of media loaded from Node's packages. */
export async function startSceneInNode(options: NodeStartOptions): Promise<StartedScene> {
  const sampled = options.cpuProfile && createSampledEngine(options.cpuProfile.samplerOf(options.bundle))
  const running = currentInspection() ? forDebugger(options) : { engine: sampled ?? (await loadEngine(options.engine)) }
  return startScene({ loadDraco, measureMedia, decodeSound, ...options, ...running })
}
