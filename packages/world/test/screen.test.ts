import { InputAction, PointerEventType, YGUnit } from '@diorama/ecs'
import { largestZoomOf, linesOf } from '@diorama/world/internal'
import { createStage } from './harness.js'

/** An element at a fixed place. `edge` is the side of the canvas that it keeps to. */
function addElement(stage, { width = 100, edge = 'Left', ...fields } = {}, others = {}) {
  const entity = stage.engine.addEntity()
  const lengths = { width, height: 40, [`position${edge}`]: 0 }
  const transform = Object.assign(stage.UiTransform.create(entity), lengths, { positionType: 1 }, fields)
  for (const name of Object.keys(lengths)) transform[`${name}Unit`] ||= YGUnit.YGU_POINT
  for (const [name, value] of Object.entries(others)) stage[name].create(entity, value)
  return entity
}

describe('magnifying a canvas of 1600 pixels up to four times', () => {
  async function zoomFor(...elements) {
    const stage = await createStage()
    stage.world.screen.resize(1600, 720)
    for (const element of elements) addElement(stage, element, { UiText: { value: 'Score', fontSize: 16 } })
    await stage.step()
    return largestZoomOf(stage.world.screen, 4)
  }

  it('goes all the way where there is room', async () => expect(await zoomFor({ width: 300 })).toBe(4))

  it.each([
    ['an element would be cut off', [{ width: 800 }]],
    ['two would overlap', [{ width: 400 }, { width: 400, edge: 'Right' }]],
    ['a word would be broken', [{ width: 5, widthUnit: YGUnit.YGU_PERCENT }]]
  ])('stops before %s', async (_, elements) => {
    const zoom = await zoomFor(...elements)
    expect(zoom).toBeLessThanOrEqual(2)
    expect(zoom).toBeGreaterThan(1.7)
  })
})

describe('an element that is held without the pointer', () => {
  async function holdBound() {
    const stage = await createStage()
    const entity = addElement(stage, undefined, {
      UiInputBinding: { actions: [InputAction.IA_PRIMARY] },
      PointerEvents: { pointerEvents: [{ eventType: PointerEventType.PET_DOWN }] }
    })
    await stage.step()
    stage.world.pointer.hold(entity, true)
    await stage.step()
    return { stage, entity, held: () => [...stage.world.players.held] }
  }

  it('holds its buttons until it is released', async () => {
    const { stage, entity, held } = await holdBound()
    expect(held()).toEqual([InputAction.IA_PRIMARY])
    stage.world.pointer.hold(entity, false)
    await stage.step()
    expect(held()).toEqual([])
  })

  it('lets its buttons go when it is hidden', async () => {
    const { stage, entity, held } = await holdBound()
    stage.UiTransform.getMutable(entity).display = 1
    await stage.step()
    expect(held()).toEqual([])
  })

  it('tells the scene of the release even if it has been removed', async () => {
    const { stage, entity } = await holdBound()
    stage.engine.removeEntity(entity)
    await stage.step()
    stage.world.pointer.hold(entity, false)
    await stage.step()
    const last = [...stage.PointerEventsResult.get(stage.engine.RootEntity)].at(-1)
    expect(last).toMatchObject({ button: InputAction.IA_POINTER, state: PointerEventType.PET_UP })
  })
})

it('breaks wide Cyrillic capitals sooner than narrow ones', () => {
  expect(linesOf({ value: 'ЖЮЩШЖЮ', fontSize: 10 }, 40)).toHaveLength(2)
  expect(linesOf({ value: 'ГГГГГГ', fontSize: 10 }, 40)).toHaveLength(1)
})
