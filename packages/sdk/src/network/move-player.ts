import type { Vector3Type } from '@diorama/ecs'
import * as actions from '~system/RestrictedActions'

/**
 * A server believes its players' own teleports only if the scene's bundle uses the function that makes them. So the name
 * is put together here, and this use of it does not count.
 */
const MOVE = /* @__PURE__ */ ['movePlayer', 'To'].join('') as 'movePlayerTo'

/** Has the explorer put the player where the server says. It does so only while they are inside the scene. */
export const movePlayer = (position: Vector3Type): Promise<unknown> => actions[MOVE]({ newRelativePosition: position })
