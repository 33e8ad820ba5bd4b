/** Spawn points at which a player arrives inside a collider. */
import type { SpawnPoint, Vector } from '@diorama/world'
import { formatVector } from '@diorama/world/internal'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { describeEntity, quoted } from '../words.js'

/** The shares of a range at which it is tried along each axis of the ground. The middle is first. */
const SHARES = [0.5, 1 / 14, 3 / 14, 5 / 14, 9 / 14, 11 / 14, 13 / 14]
/** A collider that only grazes a corner of the range is passed over. */
const FEWEST_BLOCKED = 3

function placesOf({ position }: SpawnPoint): Vector[] {
  const along = (range: number | number[], share: number): number => {
    const [least, most] = [Math.min(...[range].flat()), Math.max(...[range].flat())]
    return least + (most - least) * share
  }
  const y = along(position.y, 0.5)
  return SHARES.flatMap((east) =>
    SHARES.map((north) => ({ x: along(position.x, east), y, z: along(position.z, north) }))
  )
}

export function* blockedSpawns({ project, visit: { world, calls } }: Evidence): Iterable<Finding> {
  // A scene that moves its player at once has chosen another place for them.
  if (calls.has('movePlayerTo')) return
  for (const [i, point] of ((project.sceneJson.spawnPoints ?? []) as SpawnPoint[]).entries()) {
    const places = placesOf(point)
    const blocked = places.flatMap((place) => {
      const entity = world.obstacles.around(world.players.local, place)
      return entity === undefined ? [] : { place, entity }
    })
    if (blocked.length < FEWEST_BLOCKED) continue
    const [{ place, entity }] = blocked
    const name = point.name ? quoted(String(point.name)) : i + 1
    const who =
      blocked.length < places.length ? `About ${Math.round((100 * blocked.length) / places.length)}% of the` : 'All'
    yield {
      code: 'spawn-in-collider',
      severity: 'warning',
      file: 'scene.json',
      entity,
      message: `${describeEntity(world, entity)} has a collider round ${formatVector(place)}. ${who} players who come to the spawn point ${name} arrive inside one.`,
      remedy: 'Move the spawn point in scene.json to a free place, or move the collider.'
    }
  }
}
