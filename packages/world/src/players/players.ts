import { toEntityId } from '@diorama/crdt'
import { ColliderLayer, InputAction, type PBAvatarLocomotionSettings, type PBInputModifier } from '@diorama/ecs'
import { AVATARS, CAMERA, core, PLAYER } from '../components.js'
import { type Explorer, type ExplorerName, explorerNamed, type LocomotionSettings } from '../explorers.js'
import type { Body, Space } from '../geometry/space.js'
import type { Hierarchy } from '../hierarchy/hierarchy.js'
import { translation } from '../math/matrix.js'
import { rotate } from '../math/rotation.js'
import { add, normalize, type Vector, vector } from '../math/vector.js'
import type { Replica, Table } from '../replica.js'
import { type Abilities, abilitiesOf, type Gait, settingsOf } from './abilities.js'
import { GRAVITY, Movement, NO_KEYS } from './movement.js'
import { type Identity, Player } from './player.js'
import { Poses } from './poses.js'
import { NO_PUSH, Pushes } from './pushes.js'

const BODY_SHAPE = 'urn:decentraland:off-chain:base-avatars:BaseMale'

/** The avatars in a scene (ADR-219, ADR-245): the local player, and others who come and go. */
export class Players {
  readonly local: Player
  readonly poses: Poses
  /** @unpublished */
  readonly explorer: Explorer | undefined
  /** The local player's held buttons. */
  readonly held = new Set<InputAction>()
  private readonly movements = new Map<Player, Movement>()
  /** By entity number: how many avatars have had it. */
  private readonly versions = new Map<number, number>()
  private readonly pushes: Pushes
  private readonly settings: Table<PBAvatarLocomotionSettings>
  private readonly modifiers: Table<PBInputModifier>

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy,
    private readonly space: Space,
    identity: Identity,
    position: Vector,
    /** On a server the local player has no avatar, and is not among `all`. */
    hasViewer: boolean,
    explorer?: ExplorerName
  ) {
    this.explorer = explorerNamed(explorer)
    this.poses = new Poses(replica, hierarchy)
    this.pushes = new Pushes(replica)
    this.settings = replica.table(core.AvatarLocomotionSettings)
    this.modifiers = replica.table(core.InputModifier)
    this.local = new Player(PLAYER, identity, position, this.explorer?.size)
    if (hasViewer) this.register(this.local)
  }

  get all(): Player[] {
    return [...this.movements.keys()]
  }

  join(identity: Identity, position: Vector): Player {
    const userId = identity.userId.toLowerCase()
    if (this.all.some((player) => player.identity.userId === userId))
      throw new Error(`${userId} is in the scene already. Give each player an address of their own.`)
    const taken = new Set(this.all.map(({ entity }) => entity & 0xffff))
    let number = AVATARS.first
    while (taken.has(number) || this.versions.get(number) === 0x10000) number++
    if (number > AVATARS.last)
      throw new Error(`A scene holds at most ${AVATARS.last - AVATARS.first + 1} other players. Let one leave first.`)
    const version = this.versions.get(number) ?? 0
    const player = this.register(
      new Player(toEntityId(number, version), { ...identity, userId }, position, this.explorer?.size)
    )
    this.versions.set(number, version + 1)
    this.announce(player)
    return player
  }

  leave(player: Player): void {
    if (player === this.local) throw new Error('The local player cannot leave: the scene runs for them.')
    if (!this.movements.delete(player)) return
    this.space.remove(player.body)
    this.replica.deleteEntity(player.entity)
  }

  /** Tells the scene who a player is, and where. */
  announce(player: Player): void {
    const { entity, identity } = player
    const grey = { r: 0.5, g: 0.5, b: 0.5 }
    this.replica.put(entity, core.PlayerIdentityData, { address: identity.userId, isGuest: identity.isGuest })
    this.replica.put(entity, core.AvatarBase, {
      name: identity.displayName,
      bodyShapeUrn: BODY_SHAPE,
      skinColor: grey,
      eyesColor: grey,
      hairColor: grey
    })
    this.replica.put(entity, core.AvatarEquippedData, { wearableUrns: [], emoteUrns: [] })
    this.place(player)
  }

  /** A scene can push the local player only while they are in it. */
  update(dt: number, isInScene: (point: Vector) => boolean = () => true): void {
    const given = this.pushes.take()
    const push = given === NO_PUSH || isInScene(this.local.position) ? given : NO_PUSH
    for (const [player, movement] of this.movements) {
      if (player.isRemote) {
        this.place(player)
        continue
      }
      const isLocal = player === this.local
      const gait = isLocal && !player.destination ? this.heldGait() : player.gait
      const keys = isLocal ? { heading: this.heldHeading(), holdsJump: this.held.has(InputAction.IA_JUMP) } : NO_KEYS
      movement.step(dt, keys, this.abilitiesOf(player, gait), isLocal ? push : NO_PUSH)
      this.place(player)
    }
  }

  /** The local player's fastest way of moving, in metres per second, whatever is disabled. */
  get topSpeed(): number {
    const { jumpHeight, walkSpeed, jogSpeed, runSpeed } = this.settingsIn(this.explorer)
    const jumpSpeed = Math.sqrt(2 * (this.explorer?.gravity.rising ?? GRAVITY) * jumpHeight)
    return Math.max(jumpSpeed, walkSpeed, jogSpeed, runSpeed)
  }

  /** What the scene's AvatarLocomotionSettings come to in an explorer. @unpublished */
  settingsIn(explorer: Explorer | undefined): LocomotionSettings {
    return settingsOf(explorer, this.settings.get(PLAYER))
  }

  /** What a player can do at a gait. The scene has a say only for the local player. @unpublished */
  abilitiesOf(player: Player, gait: Gait): Abilities {
    if (player !== this.local) return abilitiesOf(this.explorer, gait)
    return abilitiesOf(this.explorer, gait, this.settings.get(PLAYER), this.modifiers.get(PLAYER)?.mode?.standard)
  }

  /** Moves `avatar` among the colliders that block `player`, who may be another. @unpublished */
  movementFor(player: Player, avatar = player): Movement {
    return new Movement(avatar, this.space, (body) => this.blocks(player, body), this.explorer)
  }

  /** Whether a collider stands in a player's way. */
  blocks(player: Player, { layers, entity }: Body): boolean {
    if ((layers & ColliderLayer.CL_PHYSICS) === 0) return false
    // What a player carries would otherwise push them along for ever.
    const { tree } = this.hierarchy
    const node = tree.find(entity)
    const carriers = [player.entity, ...(player.entity === PLAYER ? [CAMERA] : [])]
    return !node || !carriers.some((carrier) => node.isAtOrBelow(tree.node(carrier)))
  }

  private register(player: Player): Player {
    this.movements.set(player, this.movementFor(player))
    return player
  }

  private place(player: Player): void {
    const { entity, position, motion } = player
    if (this.poses.set(entity, position, player.rotation, motion.hasJumped) || !this.space.has(player.body)) {
      this.space.place(player.body, translation(add(position, vector(0, player.size.height / 2, 0))), motion.hasJumped)
    }
    motion.hasJumped = false
  }

  private heldGait(): Gait {
    return this.held.has(InputAction.IA_WALK) ? 'walk' : this.held.has(InputAction.IA_MODIFIER) ? 'run' : 'jog'
  }

  private heldHeading(): Vector {
    const axis = (plus: InputAction, minus: InputAction): number =>
      Number(this.held.has(plus)) - Number(this.held.has(minus))
    const keys = vector(
      axis(InputAction.IA_RIGHT, InputAction.IA_LEFT),
      0,
      axis(InputAction.IA_FORWARD, InputAction.IA_BACKWARD)
    )
    return rotate(normalize(keys), this.local.rotation)
  }
}
