/** The scene of the preview's input tests. It asks which case to show, so that all of them share one build. */
import * as ecs from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'
import { getPlayer } from '@dcl/sdk/players'
import ReactEcs, { Button, Dropdown, Input, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
import { movePlayerTo } from '~system/RestrictedActions'
import { main as guestbook } from './guestbook'

const { engine, InputAction, PointerEventType, Transform } = ecs
const WHITE = { color: Color4.White() }
const DARK = { color: Color4.create(0, 0, 0, 0.7) }
const ROW = { uiTransform: { width: 200, height: 40 }, fontSize: 16 }
const FIELD = { ...ROW, uiBackground: WHITE }
const WHOLE = { positionType: 'absolute', width: '100%', height: '100%' } as const
const COLUMN = { flexDirection: 'column', alignSelf: 'flex-start' } as const

const say = (text: string) => (): void => console.log(`${text};`)
const show = (ui: () => ReactEcs.JSX.Element): void =>
  ReactEcsRenderer.setUiRenderer(ui, { virtualWidth: 0, virtualHeight: 0 })

/** The player stands at (8, 0, 4) and looks north, with their eyes at 1.75 m. */
function addBox(name: string, x: number, size: number, hoverText = name): void {
  const entity = engine.addEntity()
  Transform.create(entity, { position: Vector3.create(x, 1.75, 8), scale: Vector3.create(size, size, 0.05) })
  ecs.MeshRenderer.setBox(entity)
  ecs.MeshCollider.setBox(entity)
  ecs.Material.setBasicMaterial(entity, { diffuseColor: Color4.Blue() })
  const opts = { button: InputAction.IA_POINTER, hoverText }
  ecs.pointerEventsSystem.onPointerDown({ entity, opts }, say(`${name} down`))
  ecs.pointerEventsSystem.onPointerUp({ entity, opts }, say(`${name} up`))
}

function Fields(): ReactEcs.JSX.Element {
  const [code, setCode] = ReactEcs.useState('')
  const [isOpen, setOpen] = ReactEcs.useState(false)
  return (
    <UiEntity uiTransform={{ ...WHOLE, ...COLUMN }}>
      <Input placeholder="code" value={code} onChange={(text) => setCode(text.toUpperCase().slice(0, 5))} {...FIELD} />
      <Input placeholder="chat" onSubmit={(text) => say(`sent ${text}`)()} {...FIELD} />
      <Dropdown options={['one', 'two', 'three']} onChange={(index) => say(`option ${index}`)()} {...FIELD} />
      <Button value="Open" onMouseDown={() => setOpen(true)} {...ROW} />
      {isOpen && (
        <UiEntity uiTransform={{ ...WHOLE, pointerFilter: 'block' }} uiBackground={DARK}>
          <Button value="OK" onMouseDown={() => setOpen(false)} {...ROW} />
        </UiEntity>
      )}
    </UiEntity>
  )
}

const Scrolling = (): ReactEcs.JSX.Element => (
  <UiEntity uiTransform={{ ...COLUMN, width: 200, height: 200, overflow: 'scroll' }} uiBackground={DARK}>
    {Array.from({ length: 10 }, (_, i) =>
      i === 3 ? (
        <Input key={i} placeholder="note" {...FIELD} />
      ) : (
        <Button key={i} value={`row ${i}`} onMouseDown={say(`row ${i}`)} {...ROW} />
      )
    )}
  </UiEntity>
)

const Buttons = (): ReactEcs.JSX.Element => (
  <UiEntity uiTransform={{ ...WHOLE, ...COLUMN }}>
    <Button value="Hold" onMouseDown={say('hold down')} onMouseUp={say('hold up')} {...ROW} />
    <Button value="Primary" uiInputBinding={{ actions: [InputAction.IA_PRIMARY] }} {...ROW} />
    <Button value="Secondary" uiInputBinding={{ actions: [InputAction.IA_SECONDARY] }} {...ROW} />
    <Button
      value="Corner"
      fontSize={16}
      onMouseDown={say('corner')}
      uiTransform={{ positionType: 'absolute', position: { right: 0, bottom: 0 }, width: 100, height: 100 }}
    />
  </UiEntity>
)

/** Written for 1920 by 1080, with a panel in two corners. */
const Ordinary = (): ReactEcs.JSX.Element => (
  <UiEntity uiTransform={{ ...WHOLE, justifyContent: 'space-between', alignItems: 'flex-start' }}>
    {['Score: 1200', 'Time left: 45'].map((value) => (
      <Label key={value} value={value} fontSize={24} uiTransform={{ width: 260, height: 60 }} uiBackground={DARK} />
    ))}
  </UiEntity>
)

const SCRIPTS = ['ЖЮЩШ МЫФЖЮЩ ШЖЮЩМЫ', 'ΦΩΜΨΦΩ ΜΨΦΩΜΨ', 'ՄԱՄՈՒԼ ՊԱՏՄՈՒԹՅՈՒՆ', '<b>mmmmmmmmmmmmmmmm</b>', '‰‰‰‰‰‰‰‰‰‰‰‰']

const CASES: Record<string, () => void> = {
  guestbook,
  fields: () => show(Fields),
  scrolling: () => show(Scrolling),
  buttons: () => show(Buttons),
  ordinary: () => ReactEcsRenderer.setUiRenderer(Ordinary),
  scripts: () =>
    show(() => (
      <UiEntity uiTransform={{ ...COLUMN, width: 100 }} uiBackground={DARK}>
        {SCRIPTS.map((value) => (
          <Label key={value} value={value} fontSize={16} />
        ))}
      </UiEntity>
    )),
  edge: () => addBox('edge', 11.3, 1, 'Light the lantern that stands at the very edge of the picture'),
  narrow() {
    addBox('near', 8.6, 0.2)
    addBox('far', 9.3, 0.4)
    const camera = engine.addEntity()
    Transform.create(camera, { position: Vector3.create(8, 1.75, 4) })
    ecs.VirtualCamera.create(camera, { fov: 30 })
    ecs.MainCamera.createOrReplace(engine.CameraEntity, { virtualCameraEntity: camera })
  },
  lantern() {}
}

const { IA_JUMP, IA_PRIMARY, IA_SECONDARY, IA_FORWARD, IA_BACKWARD } = InputAction
const BUTTONS = { jump: IA_JUMP, primary: IA_PRIMARY, secondary: IA_SECONDARY, forward: IA_FORWARD, back: IA_BACKWARD }
let hasTurned = false
let hasWalked = false

function reportInput(): void {
  for (const [name, button] of Object.entries(BUTTONS)) {
    if (ecs.inputSystem.isTriggered(button, PointerEventType.PET_DOWN)) say(`${name} down`)()
    if (ecs.inputSystem.isTriggered(button, PointerEventType.PET_UP)) say(`${name} up`)()
  }
  if (!hasTurned && (hasTurned = Math.abs(Transform.get(engine.CameraEntity).rotation.y) > 0.05)) say('turned')()
  if (!hasWalked && (hasWalked = Transform.get(engine.PlayerEntity).position.z > 4.5)) say('walked')()
}

function choose(name: string): void {
  show(() => <UiEntity />)
  CASES[name]()
  engine.addSystem(reportInput)
  say(`showing ${name} to ${getPlayer()?.name}`)()
}

export function main(): void {
  // A restart leaves the player as the test before did.
  void movePlayerTo({ newRelativePosition: Vector3.create(8, 0, 4), cameraTarget: Vector3.create(8, 1.75, 16) })
  addBox('lantern', 8, 0.9)
  show(() => <Input placeholder="case" onSubmit={choose} {...FIELD} />)
}
