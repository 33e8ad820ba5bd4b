import { loadScene } from '@diorama/testing'
import { createScene } from '../../../test/support/scenes.js'

let dir
beforeAll(() => {
  dir = createScene("import './ui'", {
    'src/ui.tsx': `import ReactEcs, { Dropdown, Input, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
      let code = ''
      const ignore = () => {}
      ReactEcsRenderer.setUiRenderer(() => {
        const [digits, setDigits] = ReactEcs.useState('')
        const [, setNote] = ReactEcs.useState('')
        return [
          <Input placeholder="code" fontSize={20} value={code} onChange={(text) => (code = text.toUpperCase().slice(0, 5))} />,
          <Input placeholder="digits" value={digits} onChange={(text) => setDigits(text.replace(/\\D/g, ''))} />,
          <Input placeholder="constant" fontSize={20} value="" onChange={setNote} />,
          <Input placeholder="loose" fontSize={20} onChange={ignore} />,
          <Input placeholder="chat" fontSize={20} value="" onSubmit={ignore} />,
          <Dropdown options={['red', 'blue']} fontSize={20} />
        ].map((control, i) => <UiEntity uiTransform={{ margin: { top: i * 100 }, height: 50 }}>{control}</UiEntity>)
      })`
  })
})

/** A new size makes the scene write every control again, with another font size. */
async function restyle(scene) {
  scene.world.screen.resize(960, 540)
  await scene.advance({ ticks: 3 })
}

it.each([
  ['undoes a letter that onChange refuses', 'code', ['abcde', 'ABCDEf'], 'ABCDE'],
  ['undoes a first letter that onChange keeps out of its state', 'digits', ['x'], ''],
  ['leaves the typing alone where value is a constant', 'constant', ['a', '', 'ab'], 'ab']
])('%s', async (_, text, typings, shown) => {
  const scene = await loadScene(dir)
  const field = scene.find({ text })
  for (const typed of typings) await scene.player.type(field, typed)
  expect(field.value).toBe(shown)
})

it.each([
  ['code', 'AB'],
  ['constant', 'AB'],
  ['loose', 'AB'],
  ['chat', '']
])('after Enter and a new style, the field "%s" holds "%s"', async (text, shown) => {
  const scene = await loadScene(dir)
  const field = scene.find({ text })
  await scene.player.type(field, 'AB', { submit: true })
  expect(field.value).toBe(shown)
  await restyle(scene)
  expect(field.value).toBe(shown)
})

it("keeps the player's option through a new style", async () => {
  const scene = await loadScene(dir)
  const dropdown = scene.find({ text: 'red' })
  await scene.player.select(dropdown, 'blue')
  await restyle(scene)
  expect(dropdown.value).toBe('blue')
})
