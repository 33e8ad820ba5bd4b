import { attachEngine, loadRoom, loadScene } from '@diorama/testing'
import { Engine } from '@diorama/ecs'
import { createScene, runScene, SCENE_JSON } from '../../../test/support/scenes.js'

describe('the clock', () => {
  const dir = createScene(
    `import { engine } from '@dcl/sdk/ecs'
    import { serverTime } from '@dcl/sdk/network'
    export function main() {
      let told = ''
      engine.addSystem(function tellDay(dt) {
        const day = new Date().toISOString().slice(0, 10)
        if (day !== told) console.log((told = day), dt < 1, Math.abs(serverTime() - Date.now()) < 1000)
      })
      engine.addSystem(function waste() { for (let i = 0; i < 20000; i++); })
    }`,
    { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } }
  )
  const lastOf = ({ logs }) => logs.at(-1).text

  it('jumps for the server and each client, for a later joiner, and over a restart, with no long dt', async () => {
    const room = await loadRoom(dir, { players: 1 })
    await room.jumpClock({ days: 1, hours: 24 })
    await room.join()
    expect([room.server, ...room.clients].map(lastOf)).toEqual(Array(3).fill('2026-01-03 true true'))
    await room.server.restart()
    expect(lastOf(room.server)).toBe('2026-01-03 true true')
  })

  it('jumps to a date, and never back', async () => {
    const scene = await loadScene(dir)
    await scene.jumpClock(new Date('2027-05-01T00:00Z'))
    expect(lastOf(scene)).toMatch('2027-05-01')
    for (const jump of [
      new Date('2027-01-01'),
      { days: -1 },
      { days: 1e9 },
      { weeks: 1 },
      { hours: '1' },
      {},
      5,
      undefined
    ])
      await expect(scene.jumpClock(jump)).rejects.toThrow(/^The clock cannot jump .* or a Date after 2027-05-01/)
  })

  it('is not that of an attached engine', async () => {
    await expect((await attachEngine(Engine())).jumpClock({ days: 1 })).rejects.toThrow('jumpClock needs a scene from')
  })

  it('starts at a fixed time in a run with a seed', async () => {
    expect((await runScene(dir, '--seed', '1', '--ticks', '1', '--skip-type-check')).lines[0]).toMatch('2026-01-01')
  })

  it('a profile names the systems that ran in it, and no others', async () => {
    const scene = await loadScene(dir)
    const costs = await scene.profile(() => scene.advance({ ticks: 5 }))
    expect(costs.map(({ name }) => name)).toEqual(expect.arrayContaining(['tellDay', 'waste']))
    expect(await scene.profile(() => {})).toEqual([])
  })
})

describe('in a scene with two panels', () => {
  let scene
  beforeAll(async () => {
    scene = await loadScene(
      createScene("import './ui'", {
        'src/ui.tsx': `import { engine, Name, Transform } from '@dcl/sdk/ecs'
          import ReactEcs, { Button, Dropdown, Input, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
          const named = (value, parent) => {
            const entity = engine.addEntity()
            Name.create(entity, { value })
            Transform.create(entity, { parent })
            return entity
          }
          for (const house of ['red', 'blue']) named('door', named('wall', named(house)))
          ReactEcsRenderer.setUiRenderer(() => [
            <UiEntity uiTransform={{ width: '50%', flexDirection: 'column', alignItems: 'flex-start', position: { top: 0 } }}
              uiBackground={{ color: { r: 0, g: 0, b: 0, a: 0.5 }, texture: { src: 'a.png' }, textureMode: 'stretch' }}>
              <Label value="Shop" fontSize={20} textAlign="top-left" />
              <Button value="OK" onMouseDown={() => {}} />
            </UiEntity>,
            <UiEntity uiTransform={{ display: 'none', flexShrink: 0 }}>
              <Label value="OK" />
              <Input placeholder="Name" disabled />
              <Dropdown options={['a', 'b']} selectedIndex={1} />
            </UiEntity>
          ], { screenInset: 'none' })`
      })
    )
  })

  it('find looks within an entity, at any depth', () => {
    const blue = scene.find({ name: 'blue' })
    expect(scene.find({ name: 'door', within: blue }).parent.parent.id).toBe(blue.id)
    expect(scene.findAll({ within: blue })).toHaveLength(2)
  })

  it('find looks within an element of the UI, and says what is there', () => {
    const shop = scene.entity(scene.find({ text: 'Shop' }).get('UiTransform').parent)
    expect(scene.find({ text: 'OK', within: shop }).has('PointerEvents')).toBe(true)
    expect(() => scene.find({ text: 'Name', within: shop })).toThrow('The texts within it are: "Shop", "OK".')
  })

  it("the UI's snapshot is a tree of what differs from the defaults", () => {
    expect(scene.uiSnapshot().split('\n')).toEqual([
      "UiEntity alignItems=flex-start flexDirection=column positionTop=0 width=50% background.color=rgba(0, 0, 0, 0.5) background.texture={ src: 'a.png' } background.textureMode=stretch",
      '  Label "Shop" fontSize=20 textAlign=top-left',
      '  Label "OK" color=rgba(1, 1, 1, 1) height=36 background.color=rgba(0.98, 0.17, 0.33, 1) onMouseDown',
      'UiEntity display=none flexShrink=0',
      '  Label "OK"',
      `  Input "" disabled=true placeholder='Name'`,
      `  Dropdown "b" options=[ 'a', 'b' ]`
    ])
  })
})
