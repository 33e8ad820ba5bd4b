/**
 * Finds a way among the colliders as they are now, by A* over a grid whose cells have a height.
 *
 * No map is built beforehand, since doors open and platforms move. A stand-in tries a move only when the search comes
 * to it, under the world's own rules for walls, steps and slopes. So a search costs what it explores.
 */
import type { Player, Vector, World } from '@diorama/world'
import { add, distance, horizontal, normalize, scale, StandIn, subtract, vector } from '@diorama/world/internal'
import TinyQueue from 'tinyqueue'
import type { WalkGoal } from './walk-goal.js'

export interface Leg {
  to: Vector
  isJump: boolean
}

export interface Path {
  /** They lead to the goal, or else to the nearest place that was found. */
  legs: Leg[]
  /** `enclosed` means that every place to which the player can get was tried. */
  outcome: 'found' | 'enclosed' | 'gave up'
}

interface Place extends Leg {
  previous?: Place
  metres: number
}

/** A move that has yet to be tried. */
interface Try {
  from: Place
  to: Vector
  isJump: boolean
  rank: number
}

/** The fine grid finds narrow ways, and is searched only if the coarse one has no way. */
const CELL_METRES = [1, 0.5]
const NEIGHBOURS = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((z) => (x || z ? [vector(x, 0, z)] : [])))
/** Above 1, the search tries far fewer places, and its way may be longer than the shortest. */
const GREED = 2
const MAX_TRIES = 6000
/** How long the search for a better place goes on, once one has been found that will do. */
const TRIES_FOR_BETTER = 120
const MAX_JUMP_HEIGHT = 2
const JUMP_LENGTHS = [1.5, 2.5, 3.5, 4.5]
/** A jump costs as much as a walk of this length. */
const JUMP_COST_METRES = 12
const LEDGE_METRES = 0.8
/** A way may leave the parcels this near to its start and its goal. */
const OUTSIDE_METRES = 4

const across = (a: Vector, b: Vector): number => distance(horizontal(a), horizontal(b))

class Search {
  tries = 0
  private readonly queue = new TinyQueue<Try>([], (a, b) => a.rank - b.rank)
  private readonly seen = new Set<string>()
  private readonly rise: number

  constructor(
    private readonly world: World,
    private readonly player: Player,
    private readonly standIn: StandIn,
    private readonly goal: WalkGoal,
    private readonly cellMetres: number
  ) {
    const { jumpHeight, doubleJumpHeight } = world.players.abilitiesOf(player, 'run')
    this.rise = jumpHeight && Math.min(jumpHeight + doubleJumpHeight, MAX_JUMP_HEIGHT)
  }

  run(maxTries: number): { end: Place; outcome: Path['outcome'] } {
    const { goal, queue } = this
    let place: Place | undefined = { to: this.player.position, isJump: false, metres: 0 }
    let nearest = place
    let acceptable: Place | undefined
    for (;;) {
      if (place) {
        if (goal.isReachedAt(place.to)) return { end: place, outcome: 'found' }
        if (this.metresLeft(place.to) < this.metresLeft(nearest.to)) nearest = place
        const isNearer = !acceptable || this.metresLeft(place.to) < this.metresLeft(acceptable.to)
        if (isNearer && goal.willDoAt(place.to)) [acceptable, maxTries] = [place, this.tries + TRIES_FOR_BETTER]
        this.expand(place)
      }
      const next = queue.pop()
      if (next && this.tries < maxTries) place = this.attempt(next)
      else if (acceptable) return { end: acceptable, outcome: 'found' }
      else return { end: nearest, outcome: next ? 'gave up' : 'enclosed' }
    }
  }

  private metresLeft(point: Vector): number {
    return distance(point, this.goal.point)
  }

  private cellOf({ x, y, z }: Vector): string {
    return `${Math.round(x / this.cellMetres)} ${Math.round(y)} ${Math.round(z / this.cellMetres)}`
  }

  private expand(from: Place): void {
    const { cellMetres, goal } = this
    const { x, y, z } = from.to
    this.seen.add(this.cellOf(from.to))
    const middle = vector(Math.round(x / cellMetres) * cellMetres, y, Math.round(z / cellMetres) * cellMetres)
    for (const offset of NEIGHBOURS) this.enqueue(from, add(middle, scale(offset, cellMetres)), false)
    if (across(from.to, goal.point) < 1.5 * cellMetres)
      this.queue.push({ from, to: goal.point, isJump: false, rank: 0 })
  }

  private enqueue(from: Place, to: Vector, isJump: boolean): void {
    const isAllowed =
      this.world.contains(to) || [this.player.position, this.goal.point].some((end) => across(to, end) < OUTSIDE_METRES)
    const metres = from.metres + across(from.to, to) + (isJump ? JUMP_COST_METRES : 0)
    if (isAllowed) this.queue.push({ from, to, isJump, rank: metres + GREED * this.metresLeft(to) })
  }

  /** Returns the place at which a move ends, if that is a new one. */
  private attempt({ from, to, isJump }: Try): Place | undefined {
    const isLast = to === this.goal.point
    if (!isJump && !isLast && this.seen.has(this.cellOf(to))) return
    this.tries++
    const move = horizontal(subtract(to, from.to))
    const end = isJump ? this.standIn.jump(from.to, move, this.rise) : this.standIn.walk(from.to, move)
    const [isBlocked, hasDropped] = [across(end, to) > 0.1, end.y < from.to.y - LEDGE_METRES]
    const isAlongAxis = Math.abs(Math.abs(move.x) - Math.abs(move.z)) > this.cellMetres / 2
    if (!isJump && !isLast && this.rise > 0 && (hasDropped || (isBlocked && isAlongAxis)))
      for (const metres of hasDropped ? JUMP_LENGTHS : JUMP_LENGTHS.slice(0, 1))
        this.enqueue(from, add(from.to, scale(normalize(move), metres)), true)
    if (isJump && (isBlocked || hasDropped)) return
    if (this.seen.has(this.cellOf(end)) && !(isLast && this.goal.isReachedAt(end))) return
    const metres = from.metres + distance(from.to, end) + (isJump ? JUMP_COST_METRES : 0)
    return { to: end, isJump, previous: from, metres }
  }
}

/** Joins the grid's short walks into long straight ones, since a player stops at the end of each. */
function straightened(places: Place[], standIn: StandIn): Leg[] {
  const legs: Leg[] = []
  for (let at = 0; at < places.length - 1;) {
    const from = places[at].to
    const nextJump = places.findIndex(({ isJump }, i) => isJump && i > at)
    let count = Math.max(1, (nextJump < 0 ? places.length : nextJump) - 1 - at)
    const endsAt = (to: Vector): boolean => distance(standIn.walk(from, horizontal(subtract(to, from))), to) < 0.05
    while (count > 1 && !endsAt(places[at + count].to)) count = Math.floor(count * 0.7)
    legs.push(places[(at += count)])
  }
  return legs
}

export function findPath(world: World, player: Player, goal: WalkGoal, maxTries = MAX_TRIES): Path {
  let standIn!: StandIn
  let result!: ReturnType<Search['run']>
  for (const cellMetres of CELL_METRES) {
    standIn = new StandIn(world.players, player, cellMetres === CELL_METRES[0])
    const search = new Search(world, player, standIn, goal, cellMetres)
    result = search.run(maxTries)
    maxTries -= search.tries
    if (result.outcome !== 'enclosed') break
  }
  const places: Place[] = []
  for (let place: Place | undefined = result.end; place; place = place.previous) places.push(place)
  return { legs: straightened(places.reverse(), standIn), outcome: result.outcome }
}
