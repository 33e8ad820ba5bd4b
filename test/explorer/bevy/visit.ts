/** A scene that is running in Bevy, with what a test can see of it and do to it. */
import { InputAction, PointerEventType } from '@diorama/ecs'
import { PLAYER, type Vector } from '@diorama/world'
import type { Bevy } from '../../support/real-bevy.js'
import type { Tap, ValueOf } from './tap.js'

type Hit = ValueOf<'RaycastResult'>['hits'][number]

/** The test's rays start from entities that no scene here counts up to. */
const FIRST_RAY_ENTITY = 60_000
const EYE_METRES = 1.6
/** With three ticks to a stride, this is a speed that a strict server believes. */
const STRIDE_METRES = 0.4

export const at = (x: number, y: number, z: number): Vector => ({ x, y, z })

export class Visit {
  private rays = 0

  constructor(
    readonly bevy: Bevy,
    readonly tap: Tap
  ) {}

  get position(): Vector {
    return this.tap.get(PLAYER, 'Transform')!.position
  }

  /** Retries an assertion until it holds, and fails with its last error. */
  async eventually(assertion: () => void | Promise<void>): Promise<void> {
    let last: unknown
    const holds = async (): Promise<boolean> => {
      try {
        await assertion()
        return true
      } catch (error) {
        last = error
        return false
      }
    }
    await this.bevy.until(holds).catch((error: Error) => {
      throw new Error(`${(last as Error).message}\n\n${error.message}`)
    })
  }

  async ticks(count: number): Promise<void> {
    const end = this.tap.ticks + count
    await this.bevy.until(() => this.tap.ticks >= end)
  }

  /** Waits for a text in the scene or on its screen. */
  shows(wanted: string | RegExp): Promise<void> {
    return this.eventually(() => {
      const texts = [
        ...this.tap.all('TextShape').map(({ text }) => text),
        ...this.tap.all('UiText').map(({ value }) => value)
      ]
      if (!texts.some((text) => (typeof wanted === 'string' ? text === wanted : wanted.test(text))))
        throw new Error(`The scene does not show "${wanted}". It shows ${JSON.stringify(texts)}.`)
    })
  }

  /** What Bevy's own physics finds first on the way to a point, from the player's eyes unless another start is given. */
  async look(target: Vector, from: Vector = { ...this.position, y: EYE_METRES }): Promise<Hit | undefined> {
    const entity = FIRST_RAY_ENTITY + this.rays++
    const transform = { position: from, rotation: { x: 0, y: 0, z: 0, w: 1 }, scale: at(1, 1, 1), parent: 0 }
    this.tap.put('toRenderer', entity, 'Transform', transform)
    // Bevy must have placed the entity before it casts from there.
    await this.ticks(3)
    const direction = { $case: 'globalTarget', globalTarget: target } as const
    this.tap.put('toRenderer', entity, 'Raycast', { direction, maxDistance: 50, queryType: 0, collisionMask: 3 })
    return (await this.bevy.until(() => this.tap.get(entity, 'RaycastResult'))).hits[0]
  }

  /** Headless Bevy has no pointer. So it finds the hit, and the test gives the scene the events of a click there. */
  async click(
    target: Vector,
    { button = InputAction.IA_POINTER, from }: { button?: InputAction; from?: Vector } = {}
  ): Promise<number> {
    const hit = await this.look(target, from)
    if (!hit?.entityId) throw new Error(`Bevy has no collider on the way to ${JSON.stringify(target)}.`)
    this.press(hit.entityId, button, hit)
    return hit.entityId
  }

  press(entity: number, button: InputAction = InputAction.IA_POINTER, hit?: Hit): void {
    for (const state of [PointerEventType.PET_DOWN, PointerEventType.PET_UP]) {
      const timestamp = this.tap.nextTimestamp()
      this.tap.append(entity, 'PointerEventsResult', { button, hit, state, timestamp, tickNumber: this.tap.ticks })
    }
  }

  /** Has Bevy move its player along the ground, in short strides. */
  async walkTo(x: number, z: number): Promise<void> {
    await this.bevy.until(async () => {
      const from = this.position
      const metres = Math.hypot(x - from.x, z - from.z)
      if (metres < 0.01) return true
      const share = Math.min(1, STRIDE_METRES / metres)
      this.tap.move(at(from.x + (x - from.x) * share, 0, from.z + (z - from.z) * share))
      await this.ticks(3)
    })
  }
}
