import { type Parcel, PARCEL_METRES } from './bounds.js'
import { type Vector, vector } from './math/vector.js'

/** A number, or a range to choose from. */
type Coordinate = number | number[]

export interface SpawnPoint {
  name?: string
  default?: boolean
  position: { x: Coordinate; y: Coordinate; z: Coordinate }
  cameraTarget?: Vector
}

/** The parts of scene.json that shape the world. */
export interface SceneLayout {
  scene: { base: string; parcels: string[] }
  spawnPoints?: SpawnPoint[]
  /** With a name, the scene is a World's. */
  worldConfiguration?: { name?: string }
  /** Where the scene's bundle finds a server of its own. */
  serverUrl?: string
}

export const ONE_PARCEL: SceneLayout = { scene: { base: '0,0', parcels: ['0,0'] } }

const DEFAULT_SPAWN = vector(8, 0, 8)

/** A World may be built this high, whatever its parcels. */
const WORLD_HEIGHT_METRES = 330

/** Nothing in Genesis City, where the height follows from the parcels. */
export const fixedHeightOf = ({ worldConfiguration }: SceneLayout): number | undefined =>
  worldConfiguration?.name ? WORLD_HEIGHT_METRES : undefined

/**
 * Whether the scene's room is for those alone who stand in its parcels. A World, which is taken to hold one scene, has one
 * room for all. A bundle's own connection to its server is none of the explorer's business.
 */
export const hasRoomOfParcels = ({ worldConfiguration, serverUrl }: SceneLayout): boolean =>
  !worldConfiguration?.name && !serverUrl

const parse = (parcel: string): Parcel => parcel.split(',').map(Number) as [number, number]

/** Counted from the base parcel. */
export function parcelsOf({ scene }: SceneLayout): Parcel[] {
  const [baseX, baseY] = parse(scene.base)
  return scene.parcels.map(parse).map(([x, y]) => [x - baseX, y - baseY])
}

/** The south-west corner of the base parcel, in global coordinates. */
export function cornerOf({ scene }: SceneLayout): Vector {
  const [x, y] = parse(scene.base)
  return vector(x * PARCEL_METRES, 0, y * PARCEL_METRES)
}

/** The default spawn point or else the first, at the middle of any range so that every run starts alike. */
export function spawnOf({ spawnPoints = [] }: SceneLayout): { position: Vector; cameraTarget?: Vector } {
  const point = spawnPoints.find((each) => each.default) ?? spawnPoints[0]
  if (!point) return { position: DEFAULT_SPAWN }
  const middle = (coordinate: Coordinate): number => {
    const sorted = [coordinate].flat().sort((a, b) => a - b)
    return (sorted[0] + sorted[sorted.length - 1]) / 2
  }
  const { x, y, z } = point.position
  return { position: vector(middle(x), middle(y), middle(z)), cameraTarget: point.cameraTarget }
}
