import type { Usage, Vector } from '@diorama/world'
import {
  centerOf,
  checkedVector,
  countUsage,
  distance,
  dot,
  formatVector,
  FORWARD,
  lowestLimits,
  normalize,
  rotate,
  subtract,
  USAGE_KINDS
} from '@diorama/world/internal'
import { firstDifference, mentions, show, isPattern } from './compare.js'
import { type ComponentKey, componentLabel, TestEntity } from './test-entity.js'
import { TestScene } from './test-scene.js'

type Partly<T> = T extends object ? { [K in keyof T]?: Partly<T[K]> } : T

/** The matchers that the preset adds to jest's `expect`. */
export interface SceneMatchers<Result = void> {
  /** An entity's or a player's position in the scene, to within `tolerance` metres: a millimetre by default. */
  toBeAt(position: Vector, tolerance?: number): Result
  /** An entity's +Z points at a point or another entity, to within `degrees`: 1 by default. */
  toFace(target: Vector | TestEntity, degrees?: number): Result
  /** With `fields`, the component has at least those. Floats need only be equal as 32-bit ones. */
  toHaveComponent<T>(component: ComponentKey<T>, fields?: Partly<T> | Partly<T>[]): Result
  /** The entity has not been removed, and has at least one component. */
  toExist(): Result
  /** The entity has something to draw, and nothing hides it. The camera need not face it. */
  toBeVisible(): Result
  /** The trigger area counts this entity or player as inside. */
  toBeInside(area: TestEntity): Result
  /** The entity plays a clip, a sound or a video now. With `name`, it plays the clip or the file of that name. */
  toBePlaying(name?: string | RegExp): Result
  /** A sound whose path holds the text, or matches the pattern, has begun within the player's hearing. */
  toHaveHeard(sound: string | RegExp): Result
  /** A line of the scene's console holds the text, or matches the pattern. */
  toHaveLogged(text: string | RegExp): Result
  /** The scene has called a `~system` function or `fetch`, with at least these fields. */
  toHaveCalled(name: string, request?: object): Result
  /** What the scene holds now is within the limits of its parcels and of the mobile app. `limits` replaces any of those. */
  toBeWithinBudget(limits?: Partial<Usage>): Result
}

interface Verdict {
  /** Whether the expectation was met. */
  pass: boolean
  /** Says what was expected and what was found, for a failure. */
  message(): string
}

const LAST_SHOWN = 10

function verdict(pass: boolean, subject: unknown, claim: string, seen: () => string): Verdict {
  return { pass, message: () => `Expected ${subject} ${pass ? 'not ' : ''}to ${claim},\nbut ${seen()}` }
}

function asEntity(value: unknown, matcher: string): TestEntity {
  if (value instanceof TestEntity) return value
  throw new Error(`${matcher} needs an entity or a player, such as scene.find({ name }), but got ${show(value)}.`)
}

/** A removed entity has no place, and must not pass for one at the origin. */
function asPresentEntity(value: unknown, matcher: string): TestEntity {
  const entity = asEntity(value, matcher)
  if (entity.simulation.world.state.isDeleted(entity.id))
    throw new Error(`${matcher} was given ${entity}, which has been removed.`)
  const { world } = entity.simulation
  const isParent = (): boolean => world.state.entities().some((other) => world.parentOf(other) === entity.id)
  if (!entity.exists && !isParent())
    throw new Error(`${matcher} was given ${entity}, of which the scene has said nothing.`)
  return entity
}

function asScene(value: unknown, matcher: string): TestScene {
  if (value instanceof TestScene) return value
  throw new Error(`${matcher} needs the scene that loadScene gave, but got ${show(value)}.`)
}

const lastOf = (lines: string[]): string =>
  lines
    .slice(-LAST_SHOWN)
    .map((line) => `\n  ${line}`)
    .join('')

function whyInvisible(entity: TestEntity): string {
  if (!entity.exists) return 'it does not exist.'
  if (entity.has('UiTransform')) return 'it is not displayed, has no size, or is off the screen.'
  if (!entity.simulation.world.isOn(entity.id))
    return 'it is switched off: out of bounds, with a Transform that is not a number, or attached to a player who is away.'
  if (entity.has('PlayerIdentityData')) return 'an AvatarModifierArea hides them.'
  const drawn = ['MeshRenderer', 'GltfContainer', 'TextShape', 'NftShape', 'AvatarShape'].some((name) =>
    entity.has(name)
  )
  return drawn
    ? 'a VisibilityComponent, its own or one above it, hides it.'
    : `it has nothing to draw, only: ${Object.keys(entity.components).join(', ')}.`
}

/** For `expect.extend`. The preset has done that already. */
export const matchers = {
  /** Implements {@link SceneMatchers.toBeAt}. */
  toBeAt(received: unknown, position: Vector, tolerance = 0.001): Verdict {
    const entity = asPresentEntity(received, 'toBeAt')
    const at = entity.position
    const gap = distance(at, checkedVector(position, 'toBeAt'))
    return verdict(
      gap <= tolerance,
      entity,
      `be at ${formatVector(position)}`,
      () => `it is at ${formatVector(at)}, ${Number(gap.toPrecision(3))} m from there.`
    )
  },

  /** Implements {@link SceneMatchers.toFace}. */
  toFace(received: unknown, target: Vector | TestEntity, degrees = 1): Verdict {
    const entity = asPresentEntity(received, 'toFace')
    const point = target instanceof TestEntity ? target.position : checkedVector(target, 'toFace')
    const forward = rotate(FORWARD, entity.rotation)
    const angle =
      (Math.acos(Math.max(-1, Math.min(1, dot(forward, normalize(subtract(point, entity.position)))))) * 180) / Math.PI
    return verdict(
      angle <= degrees,
      entity,
      `face ${formatVector(point)}`,
      () => `its +Z is ${formatVector(forward)}, ${angle.toFixed(1)} degrees off.`
    )
  },

  /** Implements {@link SceneMatchers.toHaveComponent}. */
  toHaveComponent(received: unknown, component: ComponentKey, fields?: unknown): Verdict {
    const entity = asEntity(received, 'toHaveComponent')
    const value = entity.getOrNull(component)
    const difference =
      value === null
        ? entity.explainMissing(component)
        : fields === undefined
          ? undefined
          : firstDifference(fields, value)
    const claim = `have ${componentLabel(component)}${fields === undefined ? '' : ` with ${show(fields)}`}`
    return verdict(!difference, entity, claim, () =>
      value === null ? difference! : `${difference ?? 'it does'}. The whole value: ${show(value)}`
    )
  },

  /** Implements {@link SceneMatchers.toExist}. */
  toExist(received: unknown): Verdict {
    const entity = asEntity(received, 'toExist')
    return verdict(entity.exists, entity, 'exist', () =>
      entity.exists
        ? `it has: ${Object.keys(entity.components).join(', ')}.`
        : 'it has been removed, or has no component.'
    )
  },

  /** Implements {@link SceneMatchers.toBeVisible}. */
  toBeVisible(received: unknown): Verdict {
    const entity = asEntity(received, 'toBeVisible')
    return verdict(entity.isVisible, entity, 'be visible', () => (entity.isVisible ? 'it is.' : whyInvisible(entity)))
  },

  /** Implements {@link SceneMatchers.toBeInside}. */
  toBeInside(received: unknown, area: TestEntity): Verdict {
    const entity = asEntity(received, 'toBeInside')
    const { world } = asEntity(area, 'toBeInside').simulation
    const { collisionMask = 4 } = area.get<{ collisionMask?: number }>('TriggerArea')
    return verdict(world.occupantsOf(area.id).includes(entity.id), entity, `be inside ${area}`, () => {
      if (!world.collidersOf(entity.id).some(({ layers }) => layers & collisionMask))
        return `it has no collider on the area's layers (${collisionMask}).`
      const { min, max } = area.extents
      return `it is at ${formatVector(centerOf(entity.extents))}, and the area reaches from ${formatVector(min)} to ${formatVector(max)}.`
    })
  },

  /** Implements {@link SceneMatchers.toBePlaying}. */
  toBePlaying(received: unknown, name?: string | RegExp): Verdict {
    const entity = asPresentEntity(received, 'toBePlaying')
    const playing = [...entity.clips, ...entity.media].flatMap((each) =>
      each.isPlaying ? ('name' in each ? each.name : each.source) : []
    )
    const pass = playing.some((each) => name === undefined || (isPattern(name) ? mentions(each, name) : each === name))
    return verdict(pass, entity, `be playing${name === undefined ? '' : ` ${show(name)}`}`, () =>
      playing.length > 0 ? `it plays ${playing.map(show).join(' and ')}.` : 'it plays nothing.'
    )
  },

  /** Implements {@link SceneMatchers.toHaveHeard}. */
  toHaveHeard(received: unknown, sound: string | RegExp): Verdict {
    const { sounds } = asScene(received, 'toHaveHeard')
    const pass = sounds.some(({ source, isHeard }) => isHeard && mentions(source, sound))
    const lines = sounds.map(
      ({ source, seconds, isHeard }) =>
        `${source} at ${seconds.toFixed(2)} s${isHeard ? '' : ', silent or too far away'}`
    )
    return verdict(pass, 'the player', `have heard ${show(sound)}`, () =>
      lines.length > 0 ? `the scene played:${lastOf(lines)}` : 'the scene played nothing.'
    )
  },

  /** Implements {@link SceneMatchers.toHaveLogged}. */
  toHaveLogged(received: unknown, text: string | RegExp): Verdict {
    const lines = asScene(received, 'toHaveLogged').logs.map((line) => line.text)
    const found = lines.filter((line) => mentions(line, text))
    return verdict(found.length > 0, 'the scene', `have logged ${show(text)}`, () =>
      lines.length > 0 ? `it logged:${lastOf(found.length > 0 ? found : lines)}` : 'it logged nothing.'
    )
  },

  /** Implements {@link SceneMatchers.toHaveCalled}. */
  toHaveCalled(received: unknown, name: string, request?: object): Verdict {
    const scene = asScene(received, 'toHaveCalled')
    const { calls } = scene
    const named = scene.callsTo(name)
    const pass = named.some((call) => request === undefined || !firstDifference(request, call.request))
    const seen = (named.length > 0 ? named : calls).map(
      (call) => `${call.name}(${show(call.request)}) in tick ${call.tick}`
    )
    return verdict(pass, 'the scene', `have called ${name}${request ? ` with ${show(request)}` : ''}`, () =>
      seen.length > 0 ? `it called:${lastOf(seen)}` : 'it called nothing.'
    )
  },

  /** Implements {@link SceneMatchers.toBeWithinBudget}. */
  toBeWithinBudget(received: unknown, own: Partial<Usage> = {}): Verdict {
    const { world } = asScene(received, 'toBeWithinBudget')
    const limits = lowestLimits(world.parcelCount)
    for (const [kind, limit] of Object.entries(own) as [keyof Usage, number][]) {
      if (!USAGE_KINDS.includes(kind) || typeof limit !== 'number' || !(limit >= 0))
        throw new Error(
          `toBeWithinBudget was given ${show(own)}. Give a number from 0 up for any of: ${USAGE_KINDS.join(', ')}.`
        )
      limits[kind] = limit
    }
    const { total } = countUsage(world)
    const over = USAGE_KINDS.filter((kind) => total[kind] > limits[kind])
    const lines = (over.length > 0 ? over : USAGE_KINDS).map((kind) => `${kind}: ${total[kind]} of ${limits[kind]}`)
    return verdict(over.length === 0, 'the scene', 'be within its budget', () => `it has:${lastOf(lines)}`)
  }
}

declare global {
  namespace jest {
    // oxlint-disable-next-line no-unused-vars -- jest's own declaration has this parameter
    interface Matchers<R, T = {}> extends SceneMatchers<R> {}
  }
}
