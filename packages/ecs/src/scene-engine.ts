import type { IEngine } from './engine/engine-types.js'
import { Engine } from './engine/engine.js'

/**
 * The scene's engine. It holds the entities and their components, and runs the systems on every tick.
 *
 * @example
 * ```ts
 * import { engine, MeshRenderer, Transform } from '@dcl/sdk/ecs'
 *
 * const cube = engine.addEntity()
 * Transform.create(cube, { position: { x: 8, y: 1, z: 8 } })
 * MeshRenderer.setBox(cube)
 * ```
 */
export const engine: IEngine = /* @__PURE__ */ Engine()
