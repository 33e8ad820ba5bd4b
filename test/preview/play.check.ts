import { join } from 'node:path'
import { replay } from '@diorama/testing'
import { CENTRE, inBrowser, openPreview, source, viewedScene } from '../support/browser.js'
import { writeFiles } from '../support/scenes.js'
import { startPreview, until } from '../support/servers.js'

/** Logs where the player is, to the metre, whenever that changes. */
const TRACK = `
  let last = ''
  engine.addSystem(function track() {
    const { x, y, z } = Transform.get(engine.PlayerEntity).position
    const place = [x, y, z].map(Math.round).join()
    if (place !== last) console.log('at ' + (last = place) + ';')
  })`
const onClick = (action) =>
  `ecs.pointerEventsSystem.onPointerDown({ entity, opts: { button: 0, hoverText: '<i>Paint</i>' } }, () => { ${action} })`

inBrowser('walks up to a wall, jumps, turns with the mouse and steps back into third person', async () => {
  const { page, sees, shows, ticks, textOf, colourAt } = await openPreview(
    viewedScene(source(`box(Color4.Blue(), 8, 1.5, 7.8); ${TRACK}`))
  )
  await sees('blue')
  await page.keyboard.down('w')
  await shows('console', 'at 8,0,7;')
  await ticks(15)
  await page.keyboard.up('w')
  expect(await textOf('console')).toMatch(/at 8,0,7;$/)
  await page.keyboard.press('Space')
  await shows('console', 'at 8,1,7;.*at 8,0,7;$')

  // A quarter turn to the right, after which ahead is east.
  await page.mouse.move(50, 200)
  await page.mouse.down()
  await page.mouse.move(574, 200, { steps: 4 })
  await page.mouse.up()
  await page.keyboard.down('w')
  await shows('console', 'at 10,0,7;')
  await page.keyboard.up('w')
  await ticks(10)
  const below = [CENTRE[0], CENTRE[1] + 50]
  const ground = await colourAt(below)
  await page.keyboard.press('v')
  await until(async () => (await colourAt(below)) !== ground)
})

inBrowser('shows hover text as text, and passes on clicks and keys', async () => {
  const { page, sees, shows } = await openPreview(
    viewedScene(
      source(`const entity = box(Color4.Blue()); ${onClick('paint(entity, Color4.Green())')}
        engine.addSystem(() => {
          if (ecs.inputSystem.isTriggered(ecs.InputAction.IA_SECONDARY, ecs.PointerEventType.PET_UP)) paint(entity, Color4.Yellow())
        })`)
    )
  )
  await sees('blue')
  await page.mouse.move(...CENTRE)
  await shows('hints', '<i>Paint</i>')
  await page.mouse.click(...CENTRE)
  await sees('green')
  await page.keyboard.press('f')
  await sees('yellow')
})

inBrowser('works buttons, fields and lists, and keeps markup out of the page', async () => {
  const markup = '<img src=x onerror=alert(1)>'
  const { page, shows, textOf } = await openPreview(
    viewedScene(
      source(
        `let [clicks, said, chosen] = [0, '', 0]
        const uiTransform = { width: 200, height: 40 }
        ReactEcsRenderer.setUiRenderer(() => (
          <UiEntity uiTransform={{ flexDirection: 'column' }}>
            <Button value="More" uiTransform={uiTransform} onMouseDown={() => clicks++} />
            <Input uiTransform={uiTransform} onSubmit={(text) => console.log((said = text))} />
            <Dropdown options={['a', 'b']} uiTransform={uiTransform} onChange={(index) => (chosen = index)} />
            <Label value={[clicks, said, chosen].join('/')} textWrap="nowrap" uiTransform={uiTransform} />
          </UiEntity>
        )); ${TRACK}`,
        "import ReactEcs, { Button, Dropdown, Input, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'"
      )
    )
  )
  await shows('screen', '0//0')
  const { x, y, width, height } = await page.getByText('More').boundingBox()
  await page.mouse.click(x + width / 2, y + height / 2)
  await page.locator('#screen input').click()
  await page.keyboard.type(`wasd ${markup}\n`)
  await page.locator('#screen select').selectOption('b')
  await shows('screen', '1/wasd <img src=x onerror=alert\\(1\\)>/1')
  await shows('console', 'wasd')
  expect(await textOf('console')).toBe(`at 8,0,4;wasd ${markup}`)
  expect(await page.locator('img').count()).toBe(0)
})

inBrowser('reloads with the player in place, and shows each kind of error until it is fixed', async () => {
  const dir = viewedScene(source(`box(Color4.Blue(), 8, 1.75, 14); ${TRACK}`))
  const save = (body) => writeFiles(dir, { 'src/scene.tsx': source(body) })
  const { page, sees, shows, ticks, textOf } = await openPreview(dir, [])
  await sees('blue')
  await page.keyboard.down('w')
  await shows('console', 'at 8,0,13;')
  await page.keyboard.up('w')
  await ticks(5)
  save(`console.log('again;'); box(Color4.Green(), 8, 1.75, 14); ${TRACK}`)
  await sees('green')
  await shows('console', 'again;.*at 8,0,13;$')

  save('let = = broken')
  await shows('problems', /does not build[^]*src\/scene.tsx:\d+[^]*let = = broken/)
  await sees('green')
  save("throw new Error('<b>boom</b>') // the culprit")
  await shows('problems', /^The scene threw[^]*<b>boom<\/b>[^]*src\/scene.tsx:\d+[^]*the culprit/)
  save("const count: number = 'three'; box(Color4.Yellow(), 8, 1.75, 14)")
  await sees('yellow')
  await shows('problems', /^The types do not check[^]*const count/)
  save('box(Color4.Blue(), 8, 1.75, 14)')
  await sees('blue')
  expect(await textOf('problems')).toBe('')
})

inBrowser('starts with a broken scene, outlives an endless loop, and finds a restarted server', async () => {
  const dir = viewedScene('let = = broken')
  const { preview, sees, shows } = await openPreview(dir)
  await shows('problems', 'does not build')
  writeFiles(dir, { 'src/scene.tsx': source('engine.addSystem(() => { for (;;); })') })
  await shows('problems', /^The scene stopped[^]*time limit/)
  await preview.kill('SIGTERM')
  await shows('problems', 'server is gone')
  writeFiles(dir, { 'src/scene.tsx': source('box(Color4.Blue())') })
  await startPreview(dir, ['--port', new URL(preview.url).port])
  await sees('blue')
  await shows('problems', '^$')
})

const NETWORK = "import * as network from '@dcl/sdk/network'; import { onEnterScene } from '@dcl/sdk/players'"

inBrowser.each([
  [
    'as peers',
    {},
    `const entity = box(Color4.Blue())
    network.syncEntity(entity, [Material.componentId], 1)
    ${onClick('paint(entity, Color4.Green())')}`
  ],
  [
    'through the server',
    { authoritativeMultiplayer: true },
    `const room = network.registerMessages({ paint: ecs.Schemas.Map({}) })
    const entity = box(Color4.Blue())
    network.syncEntity(entity, [Material.componentId], 1)
    if (network.isServer()) room.onMessage('paint', () => paint(entity, Color4.Green()))
    else ${onClick("room.send('paint', {})")}`
  ]
])('plays in two tabs %s', async (_, settings, body) => {
  const greet = "onEnterScene(({ name }) => network.isServer() || console.log('hello ' + name))"
  // However long the key is held, this wall keeps the player in the parcel, and so in the room.
  const wall = 'MeshCollider.setBox(place(8, 1, 1.2))'
  const watch = `engine.addSystem(function watch() {
    if (!network.isStateSynchronized()) return
    console.log('has the state')
    engine.removeSystem(watch)
  })`
  const code = source(`${greet}\n${wall}\nif (!network.isServer()) { ${TRACK}\n${watch} }\n${body}`, NETWORK)
  const first = await openPreview(viewedScene(code, {}, settings))
  await first.sees('blue')
  // Out of the other's sight.
  await first.page.keyboard.down('s')
  await first.shows('console', 'at 8,0,2;')
  await first.page.keyboard.up('s')
  const second = await first.openAnother()
  await first.shows('console', 'hello Player 2')
  await second.shows('console', 'hello Player 1')
  await second.shows('console', 'has the state')
  await second.sees('blue')
  await second.page.mouse.click(...CENTRE)
  await second.sees('green')
  await second.page.close()
  await first.sees('green')
})

inBrowser('explains a scene in the inspector, which pauses and steps it', async () => {
  const { page, sees, shows, textOf, catchUp } = await openPreview(
    viewedScene(
      source(`const entity = box(Color4.Blue())
        ecs.Name.create(entity, { value: '<crate>' })
        ecs.MapPin.create(place(1, 1, 1))
        engine.addSystem(function wobble() { Transform.getMutable(entity).scale.x = 1 + Math.random() })`)
    )
  )
  await sees('blue')
  await page.keyboard.down('Alt')
  await page.mouse.click(CENTRE[0] - 20, CENTRE[1])
  await page.keyboard.up('Alt')
  await shows('components', /Transform[^]*"y": 1.75/)
  expect(await page.locator('#tree .selected').textContent()).toBe('512 <crate>')
  await shows('systems', /wobble\d+\.\d\d ms/)
  await shows('costs', 'Bytes per tick68')
  await shows('limits', 'Triangles12 of 10,000Entities2 of 200')
  await shows('undrawn', 'MapPin1')

  await page.click('#step')
  await page.click('#filter')
  await page.keyboard.type('crate')
  await shows('tree', '^512 <crate>$')
  const tick = await catchUp()
  await page.click('#step')
  await shows('costs', `^Tick${(tick + 1).toLocaleString('en')}Room`)
  expect([await catchUp(), await textOf('pause')]).toEqual([tick + 1, 'Resume'])
})

inBrowser('saves a play-through that the testing kit replays to the same state', async () => {
  const dir = viewedScene(
    source(`const entity = box(Color4.Blue()); ${TRACK}
      ${onClick("box(Color4.Green(), 1 + Math.random() * 9, 5); console.log('clicked', Date.now())")}`)
  )
  const { page, sees, shows, textOf } = await openPreview(dir)
  await sees('blue')
  await page.keyboard.down('w')
  await shows('console', 'at 8,0,7;')
  await page.keyboard.up('w')
  await page.mouse.click(...CENTRE)
  await shows('console', 'clicked')
  await page.keyboard.press('i')
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#record')])
  await download.saveAs(join(dir, 'play.recording.json'))

  const scene = await replay(dir, 'play.recording.json', { bundle: 'bin/index.js' })
  expect(scene.endedAsRecorded).toBe(true)
  expect(scene.logs.map(({ text }) => text).join('')).toBe(await textOf('console'))
})
