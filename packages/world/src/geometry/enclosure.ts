/** Tells whether a point lies inside a solid. */
import { translation } from '../math/matrix.js'
import { addScaled, normalize, type Vector, vector } from '../math/vector.js'
import { capsule } from './shapes.js'
import { Solid } from './solid.js'

const PROBE_METRES = 0.02
/** A closed mesh that is wider than this each way is taken for a room, whose walls are one surface. */
const NARROWEST_ROOM_METRES = 6
const MAX_CROSSINGS = 64
/** East, west, north, south and up. Each is a little askew, so that it does not run along the edge of a triangle. */
const WAYS = [
  vector(1, 0.013, 0.029),
  vector(-1, 0.017, -0.031),
  vector(0.023, 0.011, 1),
  vector(-0.037, 0.019, -1),
  vector(0.021, 1, 0.033)
].map((way) => normalize(way))

/** How far it is to the mesh's surface, if the ray crosses that an odd number of times and so began inside. */
function metresToExit(solid: Solid, point: Vector, way: Vector): number | undefined {
  const crossings: number[] = []
  for (let from = 0; crossings.length < MAX_CROSSINGS;) {
    const touch = solid.castRay(addScaled(point, way, from), way, Number.MAX_SAFE_INTEGER)
    if (!touch) break
    crossings.push(from + touch.at)
    from += touch.at + PROBE_METRES / 10
  }
  return crossings.length % 2 === 1 ? crossings[0] : undefined
}

export function encloses(solid: Solid, point: Vector): boolean {
  if (solid.shape.isConvex)
    return solid.overlaps(new Solid(capsule(4 * PROBE_METRES, PROBE_METRES)).moveTo(translation(point)))
  const exits = WAYS.map((way) => metresToExit(solid, point, way))
  if (exits.includes(undefined)) return false
  const [east, west, north, south] = exits as number[]
  return Math.min(east + west, north + south) < NARROWEST_ROOM_METRES
}
