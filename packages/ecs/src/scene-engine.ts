import type { IEngine } from './engine/engine-types.js'
import { Engine } from './engine/engine.js'

/** The scene's engine. It holds the entities and components, and runs the systems on every tick. */
export const engine: IEngine = /* @__PURE__ */ Engine()
