import { type Box, pointBox, rayEntry, swept } from '../math/box.js'
import type { Matrix } from '../math/matrix.js'
import { addScaled, scale, subtract, type Vector, ZERO } from '../math/vector.js'
import { Grid } from './grid.js'
import type { Shape } from './shapes.js'
import { Solid } from './solid.js'

/** A solid that belongs to an entity: a collider, an avatar or a trigger area. */
export class Body extends Solid {
  /** Where it was when the step began, if it has moved since. */
  origin: Vector | undefined
  /** Whether it has appeared or been teleported in this step, and so has passed through nothing. */
  hasJumped = false

  constructor(
    readonly entity: number,
    shape: Shape,
    readonly layers: number,
    readonly meshName?: string
  ) {
    super(shape)
  }

  /** Round its whole way through this step. */
  get sweptBox(): Box {
    return this.origin ? swept(this.box, subtract(this.origin, this.matrix.position)) : this.box
  }

  /** How far it has come in this step. */
  get travel(): Vector {
    return this.origin ? subtract(this.matrix.position, this.origin) : ZERO
  }
}

export interface RayHit {
  /** The entity whose collider was hit. */
  entity: number
  /** Where the ray met it, in the scene. */
  position: Vector
  /** The way that the surface faces there. */
  normal: Vector
  /** How far the ray went, in metres. */
  distance: number
  /** The name of the mesh, if it is part of a model. */
  meshName?: string
}

export interface RayQuery {
  origin: Vector
  /** Of length 1. */
  direction: Vector
  maxDistance: number
  accepts(body: Body): boolean
}

/** A ray is searched piece by piece, since the box round a long slanted one would hold the whole scene. */
const RAY_PIECE_METRES = 8
const MAX_RAY_PIECES = 32

/** The bodies that are switched on, and which of them have changed in this step. */
export class Space {
  readonly grid = new Grid<Body>()
  /** Moved, added or taken out. */
  readonly changed = new Set<Body>()
  private readonly byEntity = new Map<number, Set<Body>>()

  bodiesOf(entity: number): ReadonlySet<Body> {
    return this.byEntity.get(entity) ?? new Set()
  }

  all(): Body[] {
    return [...this.byEntity.values()].flatMap((bodies) => [...bodies])
  }

  has(body: Body): boolean {
    return this.byEntity.get(body.entity)?.has(body) ?? false
  }

  /** Adds a body or moves it. */
  place(body: Body, matrix: Matrix, jumps = false): void {
    const isNew = !this.has(body)
    if (isNew) this.byEntity.set(body.entity, (this.byEntity.get(body.entity) ?? new Set<Body>()).add(body))
    body.hasJumped ||= isNew || jumps
    body.origin = body.hasJumped ? undefined : (body.origin ?? body.matrix.position)
    this.changed.add(body.moveTo(matrix))
    this.grid.set(body, body.box)
  }

  remove(body: Body): void {
    const siblings = this.byEntity.get(body.entity)
    if (!siblings?.delete(body)) return
    if (siblings.size === 0) this.byEntity.delete(body.entity)
    body.origin = undefined
    body.release()
    this.grid.delete(body)
    this.changed.add(body)
  }

  endStep(): void {
    for (const body of this.changed) {
      body.origin = undefined
      body.hasJumped = false
    }
    this.changed.clear()
  }

  /** The nearest hit or all hits, nearest first, each with its body. */
  castRay(
    { origin, direction, maxDistance, accepts }: RayQuery,
    wanted: 'nearest' | 'all'
  ): (RayHit & { body: Body })[] {
    const hits: (RayHit & { body: Body })[] = []
    const tried = new Set<Body>()
    let limit = Math.min(maxDistance, Number.MAX_SAFE_INTEGER)
    for (let piece = 0, from = 0; from < limit; piece++) {
      const to = piece < MAX_RAY_PIECES ? Math.min(limit, from + RAY_PIECE_METRES) : limit
      const box = swept(pointBox(addScaled(origin, direction, from)), scale(direction, to - from))
      for (const body of this.grid.search(box)) {
        if (tried.has(body) || !accepts(body) || rayEntry(body.box, origin, direction, limit) === undefined) continue
        tried.add(body)
        const touch = body.castRay(origin, direction, limit)
        if (!touch) continue
        const { entity, meshName } = body
        hits.push({
          entity,
          position: addScaled(origin, direction, touch.at),
          normal: touch.normal,
          distance: touch.at,
          meshName,
          body
        })
        if (wanted === 'nearest') limit = touch.at
      }
      from = to
    }
    hits.sort((a, b) => a.distance - b.distance || a.entity - b.entity)
    return wanted === 'nearest' ? hits.slice(0, 1) : hits
  }
}
