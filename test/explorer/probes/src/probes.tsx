/**
 * A scene that asks a renderer questions, and logs each answer as "probe: NAME = JSON".
 *
 * Most probes run at once, each in a cell of its own, and answer from the cell's middle. Those of the pointer then take
 * turns, while whoever runs the scene keeps clicking in the middle of the screen. Last, it shows boxes to be measured.
 */
import * as ecs from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { add, askInCells, endWaits, report, solid, ticks, until, v, wait } from './asking'
import { showBoxes } from './boxes'
import { addCameraArea, IN_CELLS } from './cells'

const { engine, Transform, InputAction, PointerEventType: Pointer } = ecs

const isClick = (type) => ecs.inputSystem.isTriggered(InputAction.IA_POINTER, type)

/** Puts a wall so many metres before the camera. */
function ahead(metres, components, parent = undefined) {
  const { position, rotation } = Transform.get(engine.CameraEntity)
  const middle = Vector3.add(position, Vector3.rotate(v(0, 0, metres + 0.05), rotation))
  return add({ position: middle, scale: v(1.5, 1.5, 0.1), parent }, components)
}

const listening = (maxDistance?, types = [Pointer.PET_DOWN]) => ({
  PointerEvents: { pointerEvents: types.map((eventType) => ({ eventType, eventInfo: { button: 0, maxDistance } })) }
})

/** What the first of some entities hears of the next whole click. */
async function heardBy(...entities) {
  await ticks(5)
  await until(() => isClick(Pointer.PET_DOWN), 120)
  await until(() => !ecs.inputSystem.isPressed(InputAction.IA_POINTER), 2)
  await ticks(2)
  const heard = [...ecs.PointerEventsResult.get(entities[0])]
  for (const entity of entities) engine.removeEntity(entity)
  return heard
}
const isPressed = async (...entities) => (await heardBy(...entities)).some(({ state }) => state === Pointer.PET_DOWN)

const IN_TURN = {
  'pointer: within the usual range': () => isPressed(ahead(9.5, { ...solid(), ...listening() })),
  'pointer: beyond the usual range': () => isPressed(ahead(10.5, { ...solid(), ...listening() })),
  'pointer: within a short range of the head': () => isPressed(ahead(1.2, { ...solid('box', 1), ...listening(1.5) })),
  'pointer: beyond a short range': () => isPressed(ahead(1.8, { ...solid('box', 1), ...listening(1.5) })),
  'pointer: behind a wall': () => isPressed(ahead(4, { ...solid(), ...listening() }), ahead(3, solid())),
  'pointer: behind a wall that is only solid': () =>
    isPressed(ahead(4, { ...solid(), ...listening() }), ahead(3, solid('box', 2))),
  'pointer: the collider of a child': () => {
    const parent = add({}, listening())
    return isPressed(parent, ahead(3, solid(), parent))
  },
  'order: the events of a click': async () => {
    const types = [Pointer.PET_UP, Pointer.PET_DOWN, Pointer.PET_HOVER_ENTER]
    const heard = await heardBy(ahead(3, { ...solid(), ...listening(undefined, types) }))
    return [...new Set(heard.map(({ state }) => state))]
  }
}

async function run() {
  addCameraArea()
  console.log('probe: started')
  // An explorer runs a scene for a while behind its loading screen.
  await until(() => isClick(Pointer.PET_DOWN), 600)
  await wait(2)
  await askInCells(IN_CELLS)
  for (const [name, ask] of Object.entries(IN_TURN)) await report(name, ask)
  showBoxes()
  await ticks(10)
  console.log('probe: done')
}

export function main() {
  engine.addSystem(endWaits)
  void run()
}
