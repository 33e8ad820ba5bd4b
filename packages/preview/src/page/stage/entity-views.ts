/** Keeps an `EntityView` for each drawn entity, up to date with the frames that come from the worker. */
import { TICK_SECONDS } from '@diorama/host'
import type { Vector } from '@diorama/world'
import { equal } from '@diorama/world/internal'
import { type Change, type DrawFrame, type Looks, PLACEMENT_SIZE } from '../../frames.js'
import { Avatar } from '../parts/avatar.js'
import { Label } from '../parts/label.js'
import { Lamp } from '../parts/lamp.js'
import { Sound, Video } from '../parts/media.js'
import { Model } from '../parts/model.js'
import { NftPicture } from '../parts/nft-picture.js'
import { Particles } from '../parts/particles.js'
import { Primitive } from '../parts/primitive.js'
import { setMatrix } from './handedness.js'
import { type Part, type PartKind, EntityView, type Workshop } from './entity-view.js'

/**
 * The kind of part that each look calls for. A look that only changes other parts says `modifies`, and those parts read
 * it. A new look does not compile until it is listed here.
 */
const PART_OF: Record<keyof Looks, PartKind | 'modifies'> = {
  MeshRenderer: Primitive,
  GltfContainer: Model,
  TextShape: Label,
  LightSource: Lamp,
  AvatarBase: Avatar,
  AvatarShape: Avatar,
  AudioSource: Sound,
  AudioStream: Sound,
  VideoPlayer: Video,
  NftShape: NftPicture,
  ParticleSystem: Particles,
  AudioAnalysis: 'modifies',
  AvatarNametag: 'modifies',
  Material: 'modifies',
  GltfNodeModifiers: 'modifies'
}

/** Each kind of part, with the looks that call for one. */
const KINDS = new Map<PartKind, (keyof Looks)[]>()
for (const [name, Kind] of Object.entries(PART_OF))
  if (Kind !== 'modifies') KINDS.set(Kind, [...(KINDS.get(Kind) ?? []), name as keyof Looks])

export class EntityViews {
  private readonly all = new Map<number, EntityView>()
  private readonly moving = new Set<EntityView>()
  private readonly animated = new Set<Part>()
  private last = { seconds: 0, receivedAt: 0 }

  constructor(readonly workshop: Workshop) {}

  apply({ changes, placements, seconds }: DrawFrame, now: number): void {
    const { all, moving } = this
    this.last = { seconds, receivedAt: now }
    this.workshop.seconds = seconds
    for (const { entity, status } of changes)
      if (!all.has(entity)) all.set(entity, new EntityView(entity, status, this.workshop.scene))
    for (let at = 0; at < placements.length; at += PLACEMENT_SIZE) {
      const view = all.get(placements[at])
      if (!view) continue
      view.placement.head(placements, at + 2, placements[at + 1] === 1, now)
      moving.add(view)
    }
    for (const change of changes) this.change(all.get(change.entity)!, change)
  }

  /** `origin` is where the point that all is drawn from lies in this scene. */
  move(now: number, origin: Vector): void {
    const { workshop, last } = this
    if (!equal(origin, workshop.origin)) for (const view of this.all.values()) this.moving.add(view)
    workshop.origin = origin
    // Like everything that glides, the time trails the last tick by up to one.
    workshop.seconds = last.seconds - Math.max(0, TICK_SECONDS - (now - last.receivedAt) / 1000)
    for (const view of this.moving) {
      if (!view.placement.advance(now)) this.moving.delete(view)
      setMatrix(view.matrix, view.placement.values, origin)
      view.moved()
    }
  }

  animate(seconds: number): void {
    for (const part of this.animated) part.animate!(seconds)
  }

  clear(): void {
    for (const view of this.all.values()) view.dispose()
    for (const each of [this.all, this.moving, this.animated]) each.clear()
  }

  private change(view: EntityView, { looks, status }: Change): void {
    Object.assign(view.looks, looks)
    view.status = status
    for (const [Kind, names] of KINDS) {
      const part = view.parts.get(Kind)
      const isWanted = names.some((name) => view.looks[name])
      if (isWanted && !part) {
        const made = new Kind(view, this.workshop)
        view.parts.set(Kind, made)
        if (made.animate) this.animated.add(made)
      } else if (part && !isWanted) {
        part.dispose()
        view.parts.delete(Kind)
        this.animated.delete(part)
      }
    }
    view.update(looks)
    if (Object.values(view.looks).some(Boolean)) return
    view.dispose()
    this.all.delete(view.entity)
    this.moving.delete(view)
  }
}
