import type { SceneLayout, Vector } from '@diorama/world'
import { spawnOf } from '@diorama/world/internal'

/** Explorers land a player near a spawn point, and not exactly on it. */
const SPAWN_MARGIN_METRES = 1

/** A player may teleport to a scene at any time, also from within it, and then arrives at one of its spawn points. */
export function isAtSpawnPoint(layout: SceneLayout, point: Vector): boolean {
  const areas = layout.spawnPoints?.length ? layout.spawnPoints : [spawnOf(layout)]
  return areas.some(({ position }) =>
    (['x', 'y', 'z'] as const).every((axis) => {
      const range = [position[axis]].flat()
      return (
        point[axis] >= Math.min(...range) - SPAWN_MARGIN_METRES &&
        point[axis] <= Math.max(...range) + SPAWN_MARGIN_METRES
      )
    })
  )
}
