/** Probes of the player, which take turns since there is one of them. */
import { ColliderLayer, engine, Transform } from '@dcl/sdk/ecs'
import type { Vector3 } from '@dcl/sdk/math'
import { movePlayerTo } from '~system/RestrictedActions'
import { cross, numbers, ticks, v } from './asking'
import { facing } from './cells'

const pose = () => Transform.get(engine.PlayerEntity)

async function poseAfterMove(newRelativePosition: Vector3, more: object = {}): Promise<ReturnType<typeof pose>> {
  // One explorer rejects a move that it refuses and another ignores it, so only the outcome is asked for.
  await movePlayerTo({ newRelativePosition, ...more }).catch(() => {})
  await ticks(10)
  return pose()
}

export const PLAYER: Record<string, () => unknown> = {
  'player: the spawn point': () => numbers(pose().position),
  'player: a ray at their body': async () =>
    (await cross(pose().position, [0, 1], { collisionMask: ColliderLayer.CL_PLAYER })).length,
  'player: moved': async () => numbers((await poseAfterMove(v(3, 0, 4))).position),
  'player: moved, and turned to a target': async () =>
    facing(await poseAfterMove(v(5, 0, 4), { avatarTarget: v(10, 0, 4) })),
  'player: moved outside the parcels': async () => numbers((await poseAfterMove(v(40, 0, 4))).position)
}
