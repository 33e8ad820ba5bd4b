import { loadScene, matchers } from '@diorama/testing'
import { createScene } from '../../../test/support/scenes.js'

expect.extend(matchers)

const sceneOf = (content) =>
  loadScene(
    createScene("import './ui'", {
      'src/ui.tsx': `import ReactEcs, { Button, Dropdown, Input, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
        const say = (text: string) => (value?: unknown) => console.log(text, typeof value === 'object' ? '' : value)
        const go = <Button value="go" uiTransform={{ width: 100 }} onMouseDown={say('down')} />
        ReactEcsRenderer.setUiRenderer(() => ${content})`
    })
  )
const lines = (scene) => scene.logs.map(({ text }) => text.trim())

it('lays elements out by flexbox, and again when the screen changes', async () => {
  const scene = await sceneOf(`
    <UiEntity uiTransform={{ width: '50%', height: 200, padding: 10, flexDirection: 'column' }}>
      <Label value="a" uiTransform={{ height: 50, margin: { left: 20 } }} />
      <Label value="b" uiTransform={{ flexGrow: 1 }} />
      <Label value="c" uiTransform={{ positionType: 'absolute', position: { right: 0, bottom: 0 }, width: 30, height: 30 }} />
    </UiEntity>`)
  const rects = () => [...'abc'].map((text) => Object.values(scene.find({ text }).rect))
  expect(rects()).toEqual([
    [30, 10, 920, 50],
    [10, 60, 940, 130],
    [930, 170, 30, 30]
  ])
  scene.world.screen.resize(960, 540)
  await scene.advance({ ticks: 2 })
  expect(rects()).toEqual([
    [15, 5, 460, 25],
    [5, 30, 470, 65],
    [465, 85, 15, 15]
  ])
})

it('hovers and clicks what holds a label', async () => {
  const scene = await sceneOf(`
    <UiEntity onMouseLeave={say('leave')} onMouseDown={say('down')} onMouseEnter={say('enter')} onMouseUp={say('up')}>
      <Label value="inside" />
    </UiEntity>`)
  await scene.player.click(scene.find({ text: 'inside' }))
  await scene.player.lookAt({ x: 0, y: 0, z: 0 })
  expect(lines(scene)).toEqual(['enter', 'down', 'up', 'leave'])
})

const COVER = "positionType: 'absolute', width: '100%', height: '100%', pointerFilter: 'block'"

it.each([
  ["<UiEntity uiTransform={{ display: 'none' }}>{go}</UiEntity>", 'it is not displayed'],
  ['<UiEntity uiTransform={{ position: { left: 3000 } }}>{go}</UiEntity>', 'at (3000, 0) it is off the screen'],
  ["<UiEntity uiTransform={{ height: 0, overflow: 'hidden' }}>{go}</UiEntity>", 'cut off by an element above it'],
  [`[go, <UiEntity uiTransform={{ ${COVER} }} />]`, 'entity 514 takes the pointer there'],
  [`[<UiEntity uiTransform={{ ${COVER}, zIndex: 1 }} />, go]`, 'entity 513 takes the pointer there'],
  ['<Label value="go" />', 'it does not listen to the mouse']
])('says why it cannot click in %s', async (content, reason) => {
  const scene = await sceneOf(content)
  await expect(scene.player.click(scene.find({ text: 'go' }))).rejects.toThrow(reason)
})

it('types and selects, unless the control is disabled or lacks the option', async () => {
  const scene = await sceneOf(`[
    <Input placeholder="name" onChange={say('change')} onSubmit={say('submit')} />,
    <Input placeholder="off" disabled />,
    <Dropdown options={['red', 'blue']} onChange={say('option')} />
  ]`)
  const { player } = scene
  const dropdown = scene.find({ text: 'red' })
  await player.type(scene.find({ text: 'name' }), 'Ada', { submit: true })
  await player.select(dropdown, 'blue')
  expect([lines(scene), dropdown.value]).toEqual([['change Ada', 'submit Ada', 'change Ada', 'option 1'], 'blue'])
  await expect(player.type(scene.find({ text: 'off' }), 'x')).rejects.toThrow('is disabled')
  await expect(player.type(dropdown, 'x')).rejects.toThrow('is not a text field')
  await expect(player.select(dropdown, 'green')).rejects.toThrow('has no option "green". It has: red, blue')
})

it('survives cycles, unknown enums and deep nesting in raw components', async () => {
  const scene = await loadScene(
    createScene(`
      import { engine, UiTransform } from '@dcl/sdk/ecs'
      const add = (fields: object) => { const entity = engine.addEntity(); Object.assign(UiTransform.create(entity), fields); return entity }
      add({ rightOf: 513, alignSelf: 99, flexDirection: -1, width: NaN, widthUnit: 1 })
      add({ rightOf: 512 })
      add({ parent: 514 })
      for (let i = 0, parent = 0; i < 2000; i++) parent = add({ parent })`)
  )
  expect(scene.world.screen.elements).toHaveLength(2 + 64)
})
