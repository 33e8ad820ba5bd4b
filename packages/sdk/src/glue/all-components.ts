/** Defines every core component. The bundler adds this to a scene that looks components up by name or id, or places composites. */
import { components, engine } from '@diorama/ecs'

for (const define of Object.values(components)) define(engine)
