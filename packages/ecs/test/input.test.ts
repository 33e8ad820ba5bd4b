import * as diorama from '@diorama/ecs'
import { InputAction, PointerEventType } from '@diorama/ecs'
import fc from 'fast-check'
import { createRig, official } from './harness.js'

const { IA_POINTER, IA_PRIMARY, IA_ANY } = InputAction
const { PET_UP, PET_DOWN } = PointerEventType

function inputRig(sdk = diorama) {
  const rig = createRig(sdk)
  const input = sdk.createInputSystem(rig.engine)
  let timestamp = 0
  const send = (entity, button, state, more = {}) =>
    rig.append(rig.core.PointerEventsResult, entity, { button, state, timestamp: ++timestamp, tickNumber: 0, ...more })
  return {
    ...rig,
    input,
    pointer: sdk.createPointerEventsSystem(rig.engine, input),
    send,
    entity: rig.engine.addEntity()
  }
}

it('answers and calls back as the official systems do, for any events', async () => {
  const event = fc.tuple(fc.constantFrom(0, 512, 513), fc.constantFrom(0, 1, 2, 8), fc.nat(3))
  const play = async (sdk, ticks) => {
    const { engine, input, pointer, send, tick } = inputRig(sdk)
    const seen = []
    const note = (name) => (result) => seen.push([name, result.timestamp])
    pointer.onPointerUp(
      { entity: engine.addEntity(), opts: { button: IA_PRIMARY, hoverText: 'Up', maxDistance: 3 } },
      note('up')
    )
    pointer.onPointerHoverEnter({ entity: 512 }, note('hover'))
    pointer.onPointerDown(512, note('down'))
    for (const events of ticks) {
      for (const each of events) send(...each)
      seen.push(await tick())
      for (const action of [0, 1, IA_ANY]) {
        seen.push(input.isPressed(action))
        for (const type of [0, 1, 2])
          seen.push([undefined, 512, 513].map((entity) => input.getInputCommand(action, type, entity)?.timestamp))
      }
    }
    return seen
  }
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(event, { maxLength: 6 }), { maxLength: 6 }), async (ticks) => {
      expect(await play(diorama, ticks)).toEqual(await play(official, ticks))
    }),
    { numRuns: 300 }
  )
})

it('never sees an event stamped 0, and takes equal stamps in their order of arrival', async () => {
  const { input, entity, send, tick } = inputRig()
  send(entity, IA_POINTER, PET_DOWN, { timestamp: 0 })
  await tick()
  expect(input.isTriggered(IA_POINTER, PET_DOWN)).toBe(false)
  send(entity, IA_POINTER, PET_DOWN, { timestamp: 5 })
  send(entity, IA_POINTER, PET_UP, { timestamp: 5 })
  await tick()
  expect([input.isPressed(IA_POINTER), input.isClicked(IA_POINTER, entity)]).toEqual([false, true])
})

it('counts a release after a press as a click, for one tick', async () => {
  const { input, pointer, entity, send, tick } = inputRig()
  let clicks = 0
  pointer.onClick({ entity }, () => clicks++)
  const states = []
  for (const state of [PET_UP, PET_DOWN, PET_UP, undefined]) {
    if (state !== undefined) send(entity, IA_POINTER, state)
    await tick()
    states.push(input.wasJustClicked(IA_POINTER, entity))
  }
  expect([states, clicks]).toEqual([[false, false, true, false], 1])
})

it("leaves no PointerEvents entry of a removed or replaced handler, and keeps the scene's own", () => {
  const { core, pointer, entity } = inputRig()
  const own = { eventType: PET_DOWN, eventInfo: { button: IA_ANY, hoverText: 'Mine' } }
  core.PointerEvents.create(entity, { pointerEvents: [own] })
  for (let i = 0; i < 5; i++) {
    pointer.onPointerDown({ entity }, () => {})
    pointer.onPointerDown({ entity }, () => {})
    if (i === 4) core.PointerEvents.createOrReplace(entity, JSON.parse(JSON.stringify(core.PointerEvents.get(entity))))
    pointer.removeOnPointerDown(entity)
  }
  expect(core.PointerEvents.get(entity).pointerEvents).toEqual([own])
})

it('does not give one press to the handler that its callback installs', async () => {
  const { pointer, entity, send, tick } = inputRig()
  const log = []
  const toggle = (name, other) => () => {
    log.push(name)
    pointer.onPointerDown({ entity }, toggle(other, name))
  }
  pointer.onPointerDown({ entity }, toggle('open', 'close'))
  for (let i = 0; i < 3; i++) {
    send(entity, IA_POINTER, PET_DOWN)
    await tick()
  }
  expect(log).toEqual(['open', 'close', 'open'])
})

it('reports a callback that throws, calls the others, and skips an entity that one removes', async () => {
  const { engine, pointer, entity, errors, send, tick } = inputRig()
  const [second, third] = [engine.addEntity(), engine.addEntity()]
  const log = []
  pointer.onPointerDown({ entity }, () => JSON.parse('{'))
  pointer.onProximityDown({ entity: second }, () => log.push(engine.removeEntity(third)))
  pointer.onPointerDown({ entity: third }, () => log.push('third'))
  for (const each of [third, second, entity]) send(each, IA_POINTER, PET_DOWN)
  await tick()
  expect([log, errors]).toEqual([[true], [expect.stringContaining('the onPointerDown callback of entity 512')]])
})

it('offers raw results as the guide describes them, without changing their plain form', async () => {
  const { core, entity, send, tick } = inputRig()
  expect(core.PointerEventsResult.getOrNull(entity)).toBeNull()
  const globalOrigin = { x: 1, y: 2, z: 3 }
  for (let i = 0; i < 35; i++) send(entity, IA_POINTER, PET_DOWN, { hit: { globalOrigin, length: 1 } })
  await tick()
  const result = core.PointerEventsResult.getOrNull(entity)
  expect(result.commands.map(({ timestamp }) => timestamp)).toEqual(Array.from({ length: 30 }, (_, i) => 6 + i))
  expect([result.commands[0].analog, result.commands[0].hit.origin]).toEqual([1, globalOrigin])
  expect(JSON.stringify([...result][0])).not.toMatch(/analog|"origin"/)
})
