/** What a player does in each example and template, and what must follow. Positions are those of the scenes' sources. */
import { InputAction } from '@diorama/ecs'
import { PLAYER, type Vector } from '@diorama/world'
import { at, type Visit } from './visit.js'

export type Play = (visit: Visit) => Promise<void>
/** `hasMoved` lets a server that the player has no connection to hear where they are. */
export type ServedPlay = (visit: Visit, hasMoved: () => void) => Promise<void>
export type SharedPlay = (first: Visit, second: Visit) => Promise<void>

const LOADED = 4
const TRIGGER_ENTER = 0
const NO_TURN = { x: 0, y: 0, z: 0, w: 1 }

/** Waits until Bevy's physics has an entity at a point. */
const standsAt = (visit: Visit, entity: number, point: Vector): Promise<void> =>
  visit.eventually(async () => expect((await visit.look(point))?.entityId).toBe(entity))

/** Waits until Bevy's physics shows that the face which a ray meets has turned. */
async function turnsOnClick(visit: Visit, point: Vector): Promise<void> {
  const { x } = (await visit.look(point))!.normalHit!
  await visit.click(point)
  await visit.eventually(async () => expect(Math.abs((await visit.look(point))!.normalHit!.x - x)).toBeGreaterThan(0.2))
}

const rotationOf = (visit: Visit, entity: number): string =>
  JSON.stringify(visit.tap.get(entity, 'Transform')!.rotation)

async function seesTurning(visit: Visit, entity: number): Promise<void> {
  const seen = new Set<string>()
  await visit.eventually(() => expect(seen.add(rotationOf(visit, entity)).size).toBeGreaterThan(3))
}

/** Scenes that one player has to themselves. */
export const ALONE: Record<string, Play> = {
  async 'examples/door'(visit) {
    const door = (await visit.look(at(8, 1.5, 10)))!.entityId!
    // Headless Bevy gives its player no collider, so the test says that they have stepped on the mat.
    const [mat] = visit.tap.entitiesWith('TriggerArea')
    visit.tap.append(mat, 'TriggerAreaResult', {
      triggeredEntity: mat,
      triggeredEntityPosition: at(8, 1, 10),
      triggeredEntityRotation: NO_TURN,
      eventType: TRIGGER_ENTER,
      timestamp: visit.tap.nextTimestamp(),
      trigger: { entity: PLAYER, layers: 4, position: visit.position, rotation: NO_TURN, scale: at(1, 1, 1) }
    })
    await standsAt(visit, door, at(8, 5.8, 10))
    expect(await visit.look(at(8, 1.5, 10))).toBeUndefined()
  },

  async 'examples/gallery'(visit) {
    await visit.shows('Click the plinth, and walk about')
    const states = (): number[] => visit.tap.all('GltfContainerLoadingState').map(({ currentState }) => currentState)
    await visit.eventually(() => expect(states()).toEqual([LOADED, LOADED]))
    const plinth = await visit.click(at(8, 0.5, 8), { from: at(8, 0.5, 4) })
    const before = visit.tap.get(plinth, 'Material')
    await visit.eventually(() => expect(visit.tap.get(plinth, 'Material')).not.toEqual(before))
  },

  async 'examples/goal'(visit) {
    const spot = at(8, 0.25, 5)
    await visit.eventually(async () => expect(await visit.look(spot)).toBeDefined())
    const [{ text: before }] = visit.tap.all('TextShape')
    expect(before).toBe('Goals: 0')
    const ball = await visit.click(spot)
    // Bevy does not sweep, so on a slow machine the ball is past the line before it is noticed.
    const hasScored = (): boolean => visit.tap.all('TextShape')[0].text !== before
    await visit.bevy.until(() => hasScored() || visit.tap.get(ball, 'Transform')!.position.z > 12)
  },

  async 'examples/lantern'(visit) {
    const lantern = await visit.click(at(8, 0.15, 5), { button: InputAction.IA_PRIMARY })
    await visit.eventually(() => expect(visit.tap.all('AvatarAttach')).toHaveLength(1))
    visit.press(0, InputAction.IA_SECONDARY)
    await standsAt(visit, lantern, at(visit.position.x + 1, 0.15, visit.position.z))
  },

  async 'examples/orbit'(visit) {
    await visit.bevy.logged(/^3 planets are in orbit\.$/)
    await visit.bevy.logged(/^Cinder has finished year 1\.$/)
    expect(visit.tap.all('MeshRenderer')).toHaveLength(4)
  },

  async 'examples/sign'(visit) {
    await visit.shows('Market today')
    expect(visit.tap.all('Billboard')).toHaveLength(1)
  },

  async 'examples/target'(visit) {
    await visit.click(at(8.3, 2, 12), { from: at(8.3, 2, 5) })
    expect(await visit.bevy.logged(/points/)).toBe('4 points from 7 m')
  },

  async 'examples/wheels'(visit) {
    await seesTurning(visit, await visit.click(at(6, 2.2, 12)))
  },

  async 'templates/class'(visit) {
    await turnsOnClick(visit, at(8, 1, 8))
  },

  async 'templates/scriptable'(visit) {
    await standsAt(visit, await visit.click(at(8, 1, 8)), at(8, 3.3, 8))
  },

  async 'templates/sdk7'(visit) {
    await visit.bevy.logged(/^The cube is ready\.$/)
    await standsAt(visit, await visit.click(at(8, 1, 8)), at(8, 2.2, 8))
  }
}

/** Scenes that share entities among peers. */
export const AMONG_PEERS: Record<string, SharedPlay> = {
  async 'examples/garden'(first, second) {
    await second.shows('Lanterns lit: 0 of 6')
    const [lantern] = first.tap.entitiesWith('PointerEvents')
    const post = first.tap.get(first.tap.get(lantern, 'Transform')!.parent!, 'Transform')!.position
    await first.click(at(16 + post.x, 1.75, 16 + post.z), { from: at(17 + post.x, 1.75, 16 + post.z) })
    await second.shows('Lanterns lit: 1 of 6')
    // Bevy plays the crystal's tween, and writes each turn back.
    await seesTurning(first, first.tap.entitiesWith('Tween')[0])
  },

  async 'examples/guestbook'(first, second) {
    await first.shows('Sign')
    const { tap } = first
    tap.put('toScene', tap.entitiesWith('UiInput')[0], 'UiInputResult', { value: 'hello', isSubmit: false })
    await first.ticks(10)
    first.press(tap.entitiesWith('UiText').find((entity) => tap.get(entity, 'UiText')!.value === 'Sign')!)
    await second.shows(/ says: hello$/)
  },

  async 'templates/peer'(first, second) {
    const ball = (await second.look(at(6, 0.5, 8)))!.entityId!
    await first.click(at(6, 0.5, 8))
    await standsAt(second, ball, at(10, 0.5, 8))
  }
}

/** Authoritative scenes. Each is played against Diorama's server, and against Bevy as its server. */
export const WITH_SERVER: Record<string, ServedPlay> = {
  async 'examples/counter'(visit) {
    await visit.shows('0')
    await visit.click(at(8, 0.5, 8))
    await visit.shows('1')
  },

  async 'examples/leaderboard'(visit, hasMoved) {
    const bell = at(8, 1.2, 13)
    await visit.shows('Ring the bell behind this wall')
    await visit.click(bell, { from: at(8, 1.2, 10) })
    await visit.shows('Get closer to the bell.')
    for (const [x, z] of [
      [14, 6],
      [14, 8],
      [9, 12]
    ])
      await visit.walkTo(x, z)
    hasMoved()
    await visit.click(bell)
    await visit.shows('Your score: 1')
    await visit.shows(/wall\n.*: 1$/)
  },

  async 'templates/authoritative'(visit, hasMoved) {
    await visit.shows('Rings: 0')
    await visit.walkTo(8, 6)
    hasMoved()
    await visit.click(at(8, 1, 8))
    await visit.shows('Rings: 1')
  }
}
