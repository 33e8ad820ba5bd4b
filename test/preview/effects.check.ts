import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { CENTRE, inBrowser, openPage, openPreview, seenAt, source, viewedScene } from '../support/browser.js'
import { gltf } from '../support/models.js'
import { createFolder, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { startPreview, until } from '../support/servers.js'

inBrowser('draws particles, a framed NFT, a light, and what hangs two below a collider', async () => {
  const nodes = [
    { name: 'Floor_collider.001', mesh: 0, children: [1] },
    { children: [2] },
    { mesh: 0, translation: [0, 1.5, 0] }
  ]
  const { sees, colourAt, shows } = await openPreview(
    viewedScene(
      source(`const red = { start: Color4.Red(), end: Color4.Red() }
        ecs.ParticleSystem.create(place(6, 1.75, 8), { initialColor: red, initialVelocitySpeed: { start: 0, end: 0 } })
        const nft = place(10, 1.75, 8)
        Transform.getMutable(nft).scale = Vector3.create(2, 2, 2)
        ecs.NftShape.create(nft, { urn: 'urn:decentraland:ethereum:erc721:0x${'1'.repeat(40)}:1', color: Color4.Blue(), style: 15 })
        ecs.GltfContainer.create(place(8, 1.75, 8), { src: 'floor.gltf' })
        box(Color4.Yellow(), 8, 1.75, 10)
        const lit = place(11.2, 3.25, 8.5)
        MeshRenderer.setBox(lit)
        Material.setPbrMaterial(lit, { albedoColor: Color4.White(), metallic: 0, roughness: 1 })
        ecs.LightSource.create(place(11, 3.25, 7), { type: ecs.LightSource.Type.Point({}), color: Color4.Green(), range: 2 })`),
      { 'floor.gltf': gltf(nodes) },
      { skyboxConfig: { fixedTime: 0 } }
    )
  )
  await sees('red', seenAt(-2))
  await sees('green', seenAt(0, 1.5))
  await sees('yellow')
  await sees('blue', seenAt(2, 0.4))
  const partsAt = async (point) => (await colourAt(point)).split(',').map(Number)
  expect(Math.max(...(await partsAt(seenAt(2.54))))).toBeLessThan(50)
  const [red, green] = await partsAt(seenAt(3.1, 1.5))
  expect(green - red).toBeGreaterThan(35)
  await shows('console', 'shows a placeholder')
})

inBrowser('is played by touch, scrolls, and keeps the player in place from the first tick of a reload', async () => {
  const scene = (word) =>
    viewedScene(
      source(
        `ecs.pointerEventsSystem.onPointerDown({ entity: box(Color4.Red()), opts: { button: 0 } }, () => console.log('tapped'))
        console.log('${word} at', Transform.get(engine.PlayerEntity).position.z > 5)
        ecs.TouchScreenControls.create(engine.RootEntity, { touchInputs: [{ inputAction: 2, hide: true }], hideJoystick: false, hideCrosshair: false })
        engine.addSystem(() => ecs.inputSystem.isTriggered(1, 1) && console.log('pressed E'))
        engine.addSystem(() => Transform.get(engine.PlayerEntity).position.z > 5 && console.log('walked'))
        ReactEcsRenderer.setUiRenderer(() => (
          <UiEntity uiTransform={{ width: 60, height: 60, overflow: 'scroll', flexDirection: 'column' }}>
            <Label value="one two three four five six seven" fontSize={20} />
          </UiEntity>), { virtualWidth: 0, virtualHeight: 0 })`,
        "import ReactEcs, { Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'"
      )
    )
  const dir = scene('first')
  const { page, sees, shows, textOf } = await openPreview(dir)
  await sees('red')
  const session = await page.context().newCDPSession(page)
  const touch = (type, ...points) =>
    session.send('Input.dispatchTouchEvent', { type, touchPoints: points.map(([x, y]) => ({ x, y })) })
  const tap = async (point) => (await touch('touchStart', point), touch('touchEnd'))
  await tap(CENTRE)
  await shows('console', 'first at false[^]*tapped')
  expect(await page.locator('#touch button').allTextContents()).toEqual(['Jump', 'Click', 'E', '1', '2', '3', '4'])
  const key = await page.locator('#touch button', { hasText: /^E$/ }).boundingBox()
  await tap([key.x + 20, key.y + 20])
  await shows('console', 'pressed E')
  await touch('touchStart', [84, 270])
  await shows('console', 'walked')
  await touch('touchEnd')

  expect(await textOf('screen')).toBe('one\ntwo\nthree\nfour\nfive\nsix\nseven')
  await page.mouse.move(30, 30)
  await page.mouse.wheel(0, 40)
  await until(async () => (await page.locator('.box').last().boundingBox()).y === -40)

  writeFiles(dir, { 'src/scene.tsx': readFileSync(join(scene('second'), 'src/scene.tsx')) })
  await shows('console', 'second at true')
})

inBrowser('shows every scene of a workspace, and hands the player over once at the border', async () => {
  const member = (name, parcel, body) => ({
    [`${name}/scene.json`]: {
      ...SCENE_JSON,
      display: { title: name },
      scene: { base: parcel, parcels: [parcel] },
      spawnPoints: [{ position: { x: 8, y: 0, z: 15 } }]
    },
    [`${name}/src/index.ts`]: source(body)
  })
  const preview = await startPreview(
    createFolder({
      'dcl-workspace.json': { folders: [{ path: 'south' }, { path: 'north' }] },
      ...member('south', '5,5', "console.log('south runs')"),
      ...member(
        'north',
        '5,6',
        "ecs.pointerEventsSystem.onPointerDown({ entity: box(Color4.Blue(), 8, 1.75, 3) }, () => console.log('clicked'))"
      )
    })
  )
  const { page, sees, shows } = await openPage(preview.url)
  await sees('blue')
  await page.evaluate(() => {
    const titles = (globalThis.titles = [])
    new MutationObserver(() => titles.push(document.title)).observe(document.querySelector('title'), {
      childList: true
    })
  })
  await page.keyboard.down('w')
  // The page is busy while the player crosses, so frames wait for it in which north still has them in the south.
  await page.evaluate('for (const end = performance.now() + 700; performance.now() < end; );')
  await until(async () => (await page.title()).startsWith('north'))
  await page.keyboard.up('w')
  await page.mouse.click(...CENTRE)
  await shows('console', 'south runs[^]*clicked')
  expect(await page.evaluate('titles')).toEqual(['north · Diorama'])
  const { configurations } = await (await preview.get('/about')).json()
  const entities = await (await preview.get('/content/entities/active?pointer=5,5&pointer=5,6')).json()
  expect([configurations.localSceneParcels, entities.map(({ metadata }) => metadata.display.title)]).toEqual([
    ['5,5', '5,6'],
    ['south', 'north']
  ])
})
