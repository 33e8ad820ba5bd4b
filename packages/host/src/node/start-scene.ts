import { type EngineName, loadEngine } from '@diorama/sandbox/node'
import { type StartedScene, type StartOptions, startScene } from '../runtime/start-scene.js'
import { loadDraco } from './draco.js'
import { decodeSound, measureMedia } from './media.js'

export interface NodeStartOptions extends Omit<StartOptions, 'engine'> {
  /** QuickJS by default. */
  engine?: EngineName
}

/** `startScene`, with the JavaScript engine and the readers of compressed models and of media loaded from Node's packages. */
export async function startSceneInNode(options: NodeStartOptions): Promise<StartedScene> {
  return startScene({ loadDraco, measureMedia, decodeSound, ...options, engine: await loadEngine(options.engine) })
}
