/** Says whether something hangs higher than a player can climb, and whether the scene could carry them up. */
import { ColliderLayer } from '@diorama/ecs'
import { core, type World } from '@diorama/world'
import { rangeOf } from '@diorama/world/internal'
import type { TestEntity } from '../test-entity.js'
import type { TestScene } from '../test-scene.js'

/** A little more than a running jump and a second one give. */
const CLIMB_METRES = 4
/** How far above the floor a player's eyes are at the top of one jump. */
const EYES_METRES = 3.3
const MOVED_METRES = 0.3
/** Code with these names may move a player, or a floor under them, in a way that no playtest has set off. */
const THROWING = /^(movePlayerTo|Physics(Combined\w+)?|AvatarLocomotionSettings)$/
const LIFTING = /^(Tween|tweens|paths)$/

/** The solid boxes of a scene. A model or a tilted shape may have stairs or a slope, so it is climbed from its foot. */
function solidsOf(world: World): { id: number; top: number; foothold: number }[] {
  return world.state.entities().flatMap((id) =>
    world.collidersOf(id).flatMap(({ layers, extents: { min, max } }) => {
      if (!(layers & ColliderLayer.CL_PHYSICS)) return []
      const { x, z } = world.poseOf(id).rotation
      const isSheer = !world.state.get(id, core.GltfContainer.componentId) && Math.hypot(x, z) < 0.01
      return { id, top: max.y, foothold: isSheer ? max.y : min.y }
    })
  )
}

/** Whether an entity is out of range from the highest floor that could be climbed, however far apart the steps are. */
export function isTooHigh(target: TestEntity): boolean {
  const ranges = target.simulation.world.pointer.entriesOf(target.id).map(rangeOf)
  const range = Math.max(0, ...ranges.flatMap(({ player = 0, camera = 0 }) => [player, camera]))
  const neededFloor = target.extents.min.y - range - EYES_METRES
  if (!(neededFloor > 0)) return false
  let floor = 0
  for (const { top, foothold } of solidsOf(target.simulation.world).sort((a, b) => a.foothold - b.foothold))
    if (foothold <= floor + CLIMB_METRES) floor = Math.max(floor, top)
  return floor < neededFloor
}

/** Watches a run for what takes players where they cannot walk. */
export class Rides {
  /** Whether the scene teleports or throws players, which gets them over walls too. */
  movesPlayers: boolean
  hasLifts: boolean
  private readonly firstTops = new WeakMap<TestScene, Map<number, number>>()

  constructor(names: ReadonlySet<string>) {
    this.movesPlayers = [...names].some((name) => THROWING.test(name))
    this.hasLifts = [...names].some((name) => LIFTING.test(name))
  }

  /** Looking for lifts costs a pass over all colliders, so it is done only if something hangs high. */
  watch(scene: TestScene, looksForLifts: boolean): void {
    this.movesPlayers ||= scene.calls.some(({ name }) => name === 'movePlayerTo')
    if (!looksForLifts || this.hasLifts || this.movesPlayers) return
    const tops = new Map(solidsOf(scene.world).map(({ id, top }) => [id, top]))
    const first = this.firstTops.get(scene) ?? tops
    this.firstTops.set(scene, first)
    this.hasLifts = [...tops].some(([id, top]) => Math.abs(top - (first.get(id) ?? top)) > MOVED_METRES)
  }
}
