/** CameraModeArea and AvatarModifierArea: boxes that act on the avatars inside them. */
import { AvatarModifierType, type CameraType, type PBAvatarModifierArea, type PBCameraModeArea } from '@diorama/ecs'
import { core } from '../components.js'
import { BOX } from '../geometry/shapes.js'
import { Solid, solidMatrix } from '../geometry/solid.js'
import type { Hierarchy } from '../hierarchy/hierarchy.js'
import { fromParts } from '../math/matrix.js'
import { type Vector, ZERO } from '../math/vector.js'
import type { Replica, Table } from '../replica.js'
import type { Player } from './player.js'

/** What the modifier areas round an avatar leave of it. */
export interface Appearance {
  /** False in an area that hides avatars. */
  isShown: boolean
  /** False in an area that hides avatars or their name tags. */
  hasNameTag: boolean
  /** Whether a click on it opens its player's profile. */
  hasPassport: boolean
}

const { AMT_HIDE_AVATARS, AMT_HIDE_NAMETAGS, AMT_DISABLE_PASSPORTS } = AvatarModifierType

export class Zones {
  private readonly box = new Solid(BOX)
  private readonly cameraAreas: Table<PBCameraModeArea>
  private readonly modifierAreas: Table<PBAvatarModifierArea>
  /** The camera mode areas that the local player is in, in the order of entering. */
  private readonly entered = new Set<number>()

  constructor(
    replica: Replica,
    private readonly hierarchy: Hierarchy
  ) {
    this.cameraAreas = replica.table(core.CameraModeArea).watch((entity, area) => area ?? this.entered.delete(entity))
    this.modifierAreas = replica.table(core.AvatarModifierArea)
  }

  /** That of the area which the local player entered last. Ask in each step, so that the order is known. */
  cameraModeOf(local: Player): CameraType | undefined {
    if (this.cameraAreas.size === 0) return
    for (const [entity, { area }] of this.cameraAreas) {
      if (this.holds(entity, area, local)) this.entered.add(entity)
      else this.entered.delete(entity)
    }
    return this.cameraAreas.get([...this.entered].at(-1) ?? -1)?.mode
  }

  appearanceOf(player: Player): Appearance {
    const active = [...this.modifierAreas].flatMap(([entity, { area, excludeIds, modifiers }]) => {
      const isExcluded = excludeIds.some((address) => address.toLowerCase() === player.identity.userId)
      return !isExcluded && this.holds(entity, area, player) ? modifiers : []
    })
    const isShown = !active.includes(AMT_HIDE_AVATARS)
    return {
      isShown,
      hasNameTag: isShown && !active.includes(AMT_HIDE_NAMETAGS),
      hasPassport: isShown && !active.includes(AMT_DISABLE_PASSPORTS)
    }
  }

  /** An area takes its entity's position and rotation, but not its scale. */
  private holds(entity: number, size: Vector = ZERO, { body }: Player): boolean {
    const { matrix, rotation, isInvalid, isAway } = this.hierarchy.placementOf(entity)
    const solid = isInvalid || isAway ? undefined : solidMatrix(fromParts(matrix.position, rotation, size))
    return solid !== undefined && this.box.moveTo(solid).overlaps(body)
  }
}
