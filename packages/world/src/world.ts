import type { CrdtState, Message } from '@diorama/crdt'
import type { PBRealmInfo, PBVisibilityComponent } from '@diorama/ecs'
import { Bodies, SOLID_LAYERS } from './bodies.js'
import { Bounds } from './bounds.js'
import { type Component, core, PLAYER, ROOT } from './components.js'
import type { Diagnostic, DiagnosticCode } from './diagnostics.js'
import { type Explorer, type ExplorerName, explorerNamed } from './explorers.js'
import { FloatingOrigin, type PickOptions, type SceneView } from './floating-origin.js'
import { loadGeometry } from './geometry/shapes.js'
import { outlinesOf } from './geometry/outlines.js'
import type { RayHit } from './geometry/space.js'
import { Attachments } from './hierarchy/attachments.js'
import { Hierarchy } from './hierarchy/hierarchy.js'
import {
  cornerOf,
  ONE_PARCEL,
  parcelsOf,
  type SceneLayout,
  spawnOf,
  fixedHeightOf,
  hasRoomOfParcels
} from './layout.js'
import { type Extents, pointBox, toExtents } from './math/box.js'
import { forNormals, scaleOf, untransformDirection, multiply } from './math/matrix.js'
import type { Rotation } from './math/rotation.js'
import { checkedVector, horizontal, lerp, normalize, subtract, type Vector, ZERO, distance } from './math/vector.js'
import { Analyses } from './media/analyses.js'
import { Lengths } from './media/lengths.js'
import { Media } from './media/media.js'
import type { ClipState } from './models/animations.js'
import type { ModelContents } from './models/contents.js'
import type { ModelFiles } from './models/models.js'
import { Preloads } from './models/preloads.js'
import { PathSpellings } from './path-spellings.js'
import { Playback } from './playback.js'
import { Camera } from './players/camera.js'
import { Emotes } from './players/emotes.js'
import { Obstacles } from './players/obstacles.js'
import type { Identity, Player } from './players/player.js'
import { Players } from './players/players.js'
import { type Appearance, Zones } from './players/zones.js'
import { Pointer } from './pointer.js'
import { Raycasts } from './raycasts.js'
import { Replica, type Table } from './replica.js'
import { loadLayout } from './screen/layout.js'
import { Screen } from './screen/screen.js'
import { Triggers } from './triggers.js'
import { type TextureMotion, Tweens } from './tweens.js'

export interface WorldOptions {
  /** The local player. */
  user: Identity
  /** A server's world has no local avatar, and keeps `obstacles`. */
  isServer?: boolean
  /** The explorer to behave as: its movement, screen and platform, and how it finds files. */
  explorer?: ExplorerName
  /**
   * For a game in Diorama's own page on its own server. Its files are found in any spelling, as they were when it was
   * published, and its player stays in the room. @unpublished
   */
  isPublished?: boolean
  /** One parcel at 0,0 by default. */
  layout?: SceneLayout
  /** Without it, no model is found. */
  files?: ModelFiles
  /** The state before the scene's first batch, such as `main.crdt`. */
  initialState?: Uint8Array
  realm?: PBRealmInfo
  /** `false` lets entities be anywhere. A height, in metres, replaces the scene's own. */
  bounds?: false | { height: number }
  /** Sends a trigger's stay events too, which bundles built before May 2026 need. */
  sendsTriggerStay?: boolean
  /** How many seconds sounds and videos last, by path or URL. Any other URL is a stream that never ends. */
  mediaSeconds?: Record<string, number>
  /** Where the local player starts, in place of the spawn point. */
  arrival?: Pick<Player, 'position' | 'view'>
  onDiagnostic?: (diagnostic: Diagnostic) => void
  /** For whoever draws the world: each change to its state, and each entity that is placed anew. */
  observer?: { onChange(message: Message): void; onMove(entity: number): void }
}

/** In the scene's coordinates. Under a sheared parent, `scale` is the length of each axis. */
export interface Pose {
  /** Where the entity is, in metres, through all its parents. */
  position: Vector
  /** How it is turned, through all its parents. */
  rotation: Rotation
  /** Its size along its own axes, with that of its parents. */
  scale: Vector
}

const PLAIN_CANVAS: Explorer['canvas'] = { width: 1920, height: 1080 }

/**
 * Everything that a renderer computes for one scene and one viewer, with no drawing. It has no clock: give it the
 * scene's batches with `receive`, and `step` returns the reply. Positions are in the scene's coordinates.
 */
export class World implements SceneView {
  /** The avatars that are in the scene. */
  readonly players: Players
  /** The local player's view. */
  readonly camera: Camera
  /** What the local player points at, and the buttons that they hold. */
  readonly pointer: Pointer
  /** The screen UI, as it is laid out. */
  readonly screen: Screen
  /** Converts between the scene's coordinates and those that stay precise far from its origin. */
  readonly origin: FloatingOrigin
  /** The colliders against which a server judges players' moves. */
  readonly obstacles: Obstacles
  /** Tells the scene what has become of its clips, sounds and videos. */
  readonly playback: Playback
  /** Plays the scene's sounds and videos, on the world's clock. */
  readonly media: Media
  /** The emotes that avatars are playing. */
  readonly emotes: Emotes
  /** @unpublished */
  readonly paths: PathSpellings
  /** @unpublished */
  readonly spawnPosition: Vector
  /** The scene's time. */
  seconds = 0
  private readonly replica: Replica
  private readonly hierarchy: Hierarchy
  private readonly bounds: Bounds
  private readonly bodies: Bodies
  private readonly lengths: Lengths | undefined
  private readonly analyses: Analyses | undefined
  private readonly preloads: Preloads
  private readonly attachments: Attachments | undefined
  private readonly zones: Zones
  private readonly tweens: Tweens
  private readonly triggers: Triggers
  private readonly raycasts: Raycasts
  private readonly visibility: Table<PBVisibilityComponent>

  static async create(options: WorldOptions): Promise<World> {
    await Promise.all([loadGeometry(), loadLayout()])
    return new World(options)
  }

  private constructor(private readonly options: WorldOptions) {
    const { user, layout = ONE_PARCEL, bounds, observer, arrival, isServer = false, onDiagnostic = () => {} } = options
    const replica = (this.replica = new Replica(onDiagnostic, observer && ((message) => observer.onChange(message))))
    const explorer = explorerNamed(options.explorer)
    const given = options.files ?? { readFile: async () => undefined }
    const { files } = (this.paths = new PathSpellings(replica, given, explorer !== undefined && !options.isPublished))
    if (given.listedPathOf && !isServer && !options.isPublished) this.paths.watchComponents()
    const hierarchy = (this.hierarchy = new Hierarchy(replica))
    if (observer) hierarchy.moveListeners.push((entity) => observer.onMove(entity))
    this.bounds = new Bounds(parcelsOf(layout), bounds ? bounds.height : fixedHeightOf(layout))
    const bodies = (this.bodies = new Bodies(
      replica,
      hierarchy,
      bounds === false ? undefined : this.bounds,
      files,
      isServer
    ))
    const spawn = spawnOf(layout)
    this.spawnPosition = spawn.position
    const players = (this.players = new Players(
      replica,
      hierarchy,
      bodies.colliders,
      user,
      arrival?.position ?? spawn.position,
      !isServer,
      options.explorer
    ))
    this.obstacles = new Obstacles(bodies.colliders, players)
    this.zones = new Zones(replica, hierarchy)
    this.camera = new Camera(replica, hierarchy, players, bodies.colliders, this.zones)
    this.screen = new Screen(replica)
    this.playback = new Playback(replica, bodies.animations)
    this.lengths = files.measureMedia && !isServer ? new Lengths(files, options.mediaSeconds ?? {}) : undefined
    this.analyses = files.decodeSound && new Analyses(replica, files, this.playback)
    this.media = new Media(replica, this.lengths, this.analyses, this.playback, {
      seconds: () => this.seconds,
      metresTo: (entity) =>
        this.contains(players.local.position) ? distance(this.positionOf(entity), this.camera.position) : Infinity
    })
    this.emotes = new Emotes(replica, bodies.models)
    this.preloads = new Preloads(replica, bodies.models, files)
    // What a server wrote into a synced Transform would be sent to players who come later.
    this.attachments = isServer ? undefined : new Attachments(replica)
    this.pointer = new Pointer(replica, bodies, players, this.camera, this.screen, () =>
      this.contains(players.local.position)
    )
    this.tweens = new Tweens(replica)
    this.triggers = new Triggers(replica, bodies, options.sendsTriggerStay ?? false)
    this.raycasts = new Raycasts(replica, hierarchy, bodies.colliders)
    this.origin = new FloatingOrigin(this, cornerOf(layout))
    this.visibility = replica.table(core.VisibilityComponent)

    if (options.initialState) replica.receive(options.initialState)
    if (arrival) players.local.view = arrival.view
    else if (spawn.cameraTarget) players.local.faceOnArrival(spawn.cameraTarget)
    if (isServer) players.poses.set(PLAYER, spawn.position, players.local.rotation)
    else players.announce(players.local)
    this.camera.update()
    const { width, height, display } = explorer?.canvas ?? PLAIN_CANVAS
    this.screen.resize(width, height, display)
    if (options.realm) this.setRealm(options.realm)
    this.origin.follow(players.local.position)
    hierarchy.update()
  }

  /** All that the scene and the world have written, as bytes. */
  get state(): CrdtState {
    return this.replica.state
  }

  /** Whether the explorer takes a player who stands at a point out of the scene's room. @unpublished */
  isOutOfRoom(point = this.players.local.position): boolean {
    const { layout = ONE_PARCEL, isPublished } = this.options
    const { explorer } = this.players
    return Boolean(explorer?.leavesRoomOutside) && !isPublished && hasRoomOfParcels(layout) && !this.contains(point)
  }

  /** It stops at the message that takes the state past `maxBytes`. */
  receive(batch: Uint8Array, maxBytes?: number): void {
    this.replica.receive(batch, maxBytes)
  }

  /** What the world has written since the last step, or since it was made. */
  takeMessages(): Uint8Array {
    return this.replica.takeOutbox()
  }

  /** Resolves when the models and other files asked for so far have loaded. The next step takes them in. */
  async modelsLoaded(): Promise<void> {
    await Promise.all([
      this.bodies.models.settled(),
      this.preloads.settled(),
      this.lengths?.settled(),
      this.analyses?.settled()
    ])
  }

  /** Advances by `dt` seconds in the order of ADR-148, and returns the reply for the scene. */
  step(dt: number): Uint8Array {
    if (!(dt >= 0 && dt < Infinity)) throw new Error(`A step needs a time of 0 or more seconds, but got ${dt}.`)
    const { replica, hierarchy, bodies, players } = this
    const settle = (): void => {
      hierarchy.update()
      bodies.update()
    }
    this.seconds += dt
    bodies.models.update()
    this.preloads.update()
    bodies.animations.update(dt)
    this.tweens.update(dt)
    this.attachments?.update()
    settle()
    players.update(dt, (point) => this.contains(point))
    this.emotes.update(dt)
    // A virtual camera may hang from the player, and anything from either.
    hierarchy.update()
    this.camera.update(dt)
    settle()

    this.media.update(dt)
    this.triggers.update()
    this.raycasts.update()
    this.pointer.update()
    this.origin.follow(players.local.position)
    if (this.options.isServer) this.obstacles.noteMotion(dt)
    bodies.colliders.endStep()
    bodies.areas.endStep()
    const tickNumber = replica.tickNumber++
    replica.put(ROOT, core.EngineInfo, {
      frameNumber: tickNumber,
      tickNumber,
      totalRuntime: this.seconds,
      sceneHidden: false
    })
    return replica.takeOutbox()
  }

  /** Changes the RealmInfo that the scene reads. */
  setRealm(realm: PBRealmInfo): void {
    this.replica.put(ROOT, core.RealmInfo, realm)
  }

  /** Raises a diagnostic about the local player, once. `text` goes on from their name. */
  warn(code: DiagnosticCode, text: string): void {
    this.replica.diagnostics.raise(code, PLAYER, () => text)
  }

  /** Adds another player, at the spawn point by default. */
  join(identity: Identity, position = this.spawnPosition): Player {
    return this.players.join(identity, position)
  }

  /** Whether a point is over the scene's parcels. */
  contains(point: Vector): boolean {
    return this.options.bounds === false || this.bounds.breach(pointBox(horizontal(point))) === undefined
  }

  /** Such as `"door" (entity 513)`. */
  describe(entity: number): string {
    return this.replica.describe(entity)
  }

  /** @unpublished */
  get parcelCount(): number {
    return (this.options.layout ?? ONE_PARCEL).scene.parcels.length
  }

  /** @unpublished */
  read<T>(entity: number, component: Component<T>): T | undefined {
    return this.replica.read(entity, component)
  }

  /** What an entity's model draws, once it has loaded. @unpublished */
  contentsOf(entity: number): ModelContents | undefined {
    return this.bodies.models.modelOf(entity)?.contents
  }

  /** Billboards face the local camera, or the eyes of `viewer`. */
  poseOf(entity: number, viewer = this.players.local): Pose {
    const { hierarchy } = this
    const { matrix, rotation } =
      viewer === this.players.local
        ? hierarchy.placementOf(entity)
        : hierarchy.placementSeenFrom(entity, { position: viewer.eyes, roll: 0 })
    return { position: matrix.position, rotation, scale: scaleOf(matrix) }
  }

  /** Returns where an entity is in the scene, through all its parents. */
  positionOf(entity: number): Vector {
    return this.hierarchy.placementOf(entity).matrix.position
  }

  /** Teleports a player, or writes another entity's Transform so that the next step finds it there. */
  setPosition(entity: number, position: Vector): void {
    const point = checkedVector(position, 'setPosition')
    const player = this.players.all.find((each) => each.entity === entity)
    if (player) return player.teleport(point)
    const parent = this.hierarchy.placementOf(this.parentOf(entity)).matrix
    const transform = this.replica.table(core.Transform).get(entity) ?? core.Transform.schema.create()
    this.replica.put(entity, core.Transform, {
      ...transform,
      position: untransformDirection(forNormals(parent), subtract(point, parent.position))
    })
  }

  /** Where to draw an entity when `share`, from 0 to 1, of the time until the next step has passed. It trails by one step. */
  renderPositionOf(entity: number, share: number): Vector {
    const node = this.hierarchy.tree.find(entity)
    const from = node?.movedAt === this.replica.tickNumber - 1 ? node.previousPosition : undefined
    return from ? lerp(from, this.positionOf(entity), Math.min(Math.max(share, 0), 1)) : this.positionOf(entity)
  }

  /** The box round an entity's meshes or an avatar; a point if it has neither. */
  extentsOf(entity: number): Extents {
    return toExtents(this.bodies.extentsOf(entity))
  }

  /** The entity that this one follows: its parent, its avatar, or the root. */
  parentOf(entity: number): number {
    return this.hierarchy.tree.find(entity)?.parent?.entity ?? ROOT
  }

  /** False if it is out of bounds, has no usable transform, or is attached to a player who is not here. */
  isOn(entity: number): boolean {
    const { isInvalid, isAway } = this.hierarchy.placementOf(entity)
    return !this.state.isDeleted(entity) && (this.bodies.presenceOf(entity)?.isOn ?? !(isInvalid || isAway))
  }

  /** Whether it has something to draw, is switched on, and is hidden by no VisibilityComponent of its own or above it. */
  isVisible(entity: number): boolean {
    const player = this.players.all.find((each) => each.entity === entity)
    if (player) return this.appearanceOf(player).isShown
    return Boolean(this.bodies.presenceOf(entity)?.isDrawn) && this.isOn(entity) && !this.isHidden(entity)
  }

  /** What the AvatarModifierAreas round a player leave of their avatar. */
  appearanceOf(player: Player): Appearance {
    return this.zones.appearanceOf(player)
  }

  /** The clips that have a say in the pose of an entity's model, in the file's order. */
  clipsOf(entity: number): ClipState[] {
    return this.bodies.animations.clipsOf(entity)
  }

  /** Where a node of an entity's model is in the scene, as its clips have moved it. */
  positionOfNode(entity: number, name: string): Vector {
    const names = this.bodies.models.modelOf(entity)?.rig.nodes.map((node) => node.name)
    if (!names?.includes(name)) {
      const reason = names ? `Its model has: ${names.filter(Boolean).join(', ')}` : 'It has no model that has loaded'
      throw new Error(`${this.describe(entity)} has no node "${name}". ${reason}.`)
    }
    const inEntity = this.bodies.animations.matrixOf(entity, names.indexOf(name))
    return multiply(this.hierarchy.placementOf(entity).matrix, inEntity).position
  }

  /** Whether it has no usable place, or is hidden by a VisibilityComponent. Being out of bounds does not count. */
  isHidden(entity: number): boolean {
    const { isInvalid, isAway } = this.hierarchy.placementOf(entity)
    if (isInvalid || isAway) return true
    let rule = this.visibility.get(entity)
    for (let above = this.parentOf(entity); !rule && above !== ROOT; above = this.parentOf(above)) {
      if (this.visibility.get(above)?.propagateToChildren) rule = this.visibility.get(above)
    }
    return rule?.visible === false
  }

  /** Its three axes and its origin in the scene, and whether it got there in the last step without passing between. */
  matrixOf(entity: number): { cells: readonly number[]; hasJumped: boolean } {
    const node = this.hierarchy.tree.find(entity)
    return { cells: this.hierarchy.placementOf(entity).matrix.cells, hasJumped: !node?.previousPosition }
  }

  /** The edges of all colliders or trigger areas that are on: two points for each, counted from `origin`. */
  outlinesOf(kind: 'colliders' | 'areas', origin: Vector): Float32Array {
    return outlinesOf(this.bodies[kind].all(), origin)
  }

  /** The colliders of an entity that are switched on. */
  collidersOf(entity: number): { layers: number; extents: Extents; meshName?: string }[] {
    return [...this.bodies.colliders.bodiesOf(entity)].map(({ layers, box, meshName }) => ({
      layers,
      extents: toExtents(box),
      meshName
    }))
  }

  /** The entities inside a trigger area. */
  occupantsOf(area: number): number[] {
    return this.triggers.occupantsOf(area)
  }

  /** Returns where tweens have moved an entity's texture, which its Material does not show. */
  textureMotionOf(entity: number): TextureMotion {
    return this.tweens.textures.get(entity) ?? {}
  }

  /** The nearest collider on a ray. */
  pick(
    from: Vector,
    heading: Vector,
    { maxDistance = 1000, layers = SOLID_LAYERS }: PickOptions = {}
  ): RayHit | undefined {
    const [origin, direction] = [
      checkedVector(from, "A ray's origin"),
      normalize(checkedVector(heading, "A ray's direction"))
    ]
    if (direction === ZERO) throw new Error("A ray's direction cannot be (0, 0, 0).")
    const [hit] = this.bodies.colliders.castRay(
      { origin, direction, maxDistance, accepts: (body) => (body.layers & layers) !== 0 },
      'nearest'
    )
    if (!hit) return
    const { body: _, ...plain } = hit
    return plain
  }
}
