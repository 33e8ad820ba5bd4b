/** `@dcl/sdk/players`: who is in the scene. */
import { engine, type Entity, type IEngine, type PBAvatarBase, type Vector3Type } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, storeOf } from '@diorama/ecs/internal'

type Player = {
  entity: Entity
  name: string
  isGuest: boolean
  userId: string
  avatar?: PBAvatarBase
  wearables: string[]
  emotes: string[]
  position: Vector3Type | undefined
}

interface PlayerHelper {
  /** Also called for the local player, and for those who are there when the scene starts. */
  onEnterScene(callback: (player: Player) => void): void
  onLeaveScene(callback: (userId: string) => void): void
  /** The local player, or the one with this address in any letter case. */
  getPlayer(user?: { userId: string }): Player | null
}

/** How long an arrival is kept back for its profile, which has the player's name. */
const PROFILE_WAIT_SECONDS = 5

export function definePlayerHelper(engine: IEngine): PlayerHelper {
  const identities = components.PlayerIdentityData(engine)
  const profiles = components.AvatarBase(engine)
  const equipment = components.AvatarEquippedData(engine)
  const transforms = components.Transform(engine)
  const { live } = storeOf(identities)
  const { faults, systems } = coreOf(engine)
  const entering: ((player: Player) => void)[] = []
  const leaving: ((userId: string) => void)[] = []
  const present = new Map<Entity, string>()
  const waiting = new Map<Entity, number>()

  function describe(entity: Entity): Player | null {
    const identity = identities.getOrNull(entity)
    const avatar = profiles.getOrNull(entity) ?? undefined
    const equipped = equipment.getOrNull(entity)
    if (!identity && !avatar && !equipped) return null
    return {
      entity,
      name: avatar?.name ?? '',
      isGuest: identity?.isGuest ?? false,
      userId: identity?.address ?? '',
      avatar,
      wearables: [...(equipped?.wearableUrns ?? [])],
      emotes: [...(equipped?.emoteUrns ?? [])],
      position: transforms.getOrNull(entity)?.position
    }
  }

  function report(dt: number): void {
    for (const [entity, userId] of present) {
      if (live.get(entity)?.value.address === userId) continue
      present.delete(entity)
      for (const callback of leaving.slice()) faults.call(callback, userId, 'an onLeaveScene callback')
    }
    for (const [entity, waited] of waiting) {
      if (live.has(entity) && !profiles.has(entity) && waited < PROFILE_WAIT_SECONDS) {
        waiting.set(entity, waited + dt)
        wake()
        continue
      }
      waiting.delete(entity)
      if (!live.has(entity) || present.has(entity)) continue
      const player = describe(entity)!
      present.set(entity, player.userId)
      for (const callback of entering.slice()) faults.call(callback, player, 'an onEnterScene callback')
    }
  }
  const wake = systems.addSleeping('@dcl/sdk/players', report)

  storeOf(identities).watchers.push((entity) => {
    if (!present.has(entity) && !waiting.has(entity)) identities.onChange(entity, wake)
    waiting.set(entity, waiting.get(entity) ?? 0)
    wake()
  })

  return {
    onEnterScene: (callback) => void entering.push(callback),
    onLeaveScene: (callback) => void leaving.push(callback),
    getPlayer(user) {
      if (!user?.userId) return describe(engine.PlayerEntity)
      const address = user.userId.toLowerCase()
      for (const { entity, value } of live.values())
        if (value.address.toLowerCase() === address) return describe(entity)
      return null
    }
  }
}

const players = definePlayerHelper(engine)

export const { getPlayer, onEnterScene, onLeaveScene } = players
export default players
