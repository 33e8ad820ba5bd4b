/** The limits that Decentraland gives for a scene. Explorers show a scene that passes them, but more slowly. */
import type { Usage } from './usage.js'

/** Parcels set no limit to geometries or colliders. */
export function parcelLimits(parcels: number): Partial<Usage> {
  const slowly = Math.log2(parcels + 1)
  return {
    triangles: 10_000 * parcels,
    entities: 200 * parcels,
    meshes: 300 * parcels,
    materials: Math.floor(20 * slowly),
    textures: Math.floor(10 * slowly)
  }
}

/** The same for a scene of any size. From `scene_limits.gd` of decentraland/godot-explorer, of August 2026. */
export const MOBILE_LIMITS: Record<'soft' | 'hard', Usage> = {
  soft: {
    triangles: 1_000_000,
    entities: 4800,
    meshes: 2400,
    geometries: 1000,
    materials: 400,
    textures: 400,
    colliders: 1200
  },
  hard: {
    triangles: 1_200_000,
    entities: 6000,
    meshes: 3000,
    geometries: 2000,
    materials: 500,
    textures: 500,
    colliders: 1500
  }
}

export const USAGE_KINDS = Object.keys(MOBILE_LIMITS.soft) as (keyof Usage)[]

/** For each count, the lower of the parcels' limit and the mobile app's soft one. */
export function lowestLimits(parcels: number): Usage {
  const [limits, ofParcels] = [{ ...MOBILE_LIMITS.soft }, parcelLimits(parcels)]
  for (const kind of USAGE_KINDS) limits[kind] = Math.min(limits[kind], ofParcels[kind] ?? Infinity)
  return limits
}
