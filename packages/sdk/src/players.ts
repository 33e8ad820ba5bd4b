/** `@dcl/sdk/players`: who is in the scene. */
import { engine, type Entity, type IEngine, type PBAvatarBase, type Vector3Type } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, storeOf } from '@diorama/ecs/internal'
import { aboutPlayer } from './internal/current-player.js'

type Player = {
  /** The player's entity in this scene. Its number differs on other machines, so compare players by `userId`. */
  entity: Entity
  /** The name that others see. It is empty until the player's profile has arrived. */
  name: string
  /** True for a player who has not signed in with a wallet. */
  isGuest: boolean
  /** The player's address, which is the same on every machine. */
  userId: string
  /** The avatar's body shape and colours, once the profile has arrived. */
  avatar?: PBAvatarBase
  /** The URNs of what the avatar wears. */
  wearables: string[]
  /** The URNs of the emotes that the player has equipped. */
  emotes: string[]
  /** Where the player is, in metres in the scene, if the explorer has said. Ask again for a later position. */
  position: Vector3Type | undefined
}

interface PlayerHelper {
  /**
   * Calls back for each player who arrives, the local one and those already there too. It waits up to 5 seconds for the
   * player's name.
   *
   * @example
   * ```ts
   * import { onEnterScene } from '@dcl/sdk/players'
   *
   * onEnterScene((player) => console.log(`Welcome, ${player.name}!`))
   * ```
   */
  onEnterScene(callback: (player: Player) => void): void
  /** Calls back with the address of each player who leaves. `getPlayer` no longer finds them by then. */
  onLeaveScene(callback: (userId: string) => void): void
  /**
   * Describes the local player, or the one with this address in any letter case. Returns null if that player is not
   * here, or not known yet.
   *
   * @example
   * ```ts
   * import { getPlayer } from '@dcl/sdk/players'
   *
   * export function main() {
   *   console.log(getPlayer()?.name)
   * }
   * ```
   */
  getPlayer(user?: { userId: string }): Player | null
}

/** How long an arrival is kept back for its profile, which has the player's name. */
const PROFILE_WAIT_SECONDS = 5

/** Makes `getPlayer`, `onEnterScene` and `onLeaveScene` for another engine than the scene's. */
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
      for (const callback of leaving.slice())
        aboutPlayer(userId, () => faults.call(callback, userId, 'an onLeaveScene callback'))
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
      for (const callback of entering.slice())
        aboutPlayer(player.userId, () => faults.call(callback, player, 'an onEnterScene callback'))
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

/** Holds `getPlayer`, `onEnterScene` and `onLeaveScene`, which can also be imported by name. */
const players = definePlayerHelper(engine)

export const { getPlayer, onEnterScene, onLeaveScene } = players
export default players
