/** What the inspector, the console and the messages over the page say. */
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { CENTRE, inBrowser, openPage, openPreview, source, viewedScene } from '../support/browser.js'
import { BRIEF, CLI, createFolder, execute, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { startPreview, until } from '../support/servers.js'

const TRACK = `
  let last = ''
  engine.addSystem(() => {
    const { x, z } = Transform.get(engine.PlayerEntity).position
    const place = [x, z].map(Math.round).join()
    if (place !== last) console.log('at ' + (last = place) + ';')
  })`
const onKeyE = (action) => `engine.addSystem(() => {
  if (ecs.inputSystem.isTriggered(ecs.InputAction.IA_PRIMARY, ecs.PointerEventType.PET_DOWN)) { ${action} }
})`

async function pick(page, [x, y] = CENTRE) {
  await page.keyboard.down('Alt')
  await page.mouse.click(x, y)
  await page.keyboard.up('Alt')
}

/** Whether an element's middle is on the screen, with nothing over it and not scrolled away. */
const isInSight = (page, selector) =>
  page.locator(selector).evaluate((node) => {
    const { x, y, width, height } = node.getBoundingClientRect()
    return node.contains(document.elementFromPoint(x + width / 2, y + height / 2))
  })

/** Waits until the inspector is at the tick that the page has drawn last. */
const showsLastTick = ({ catchUp, textOf, waitFor }) =>
  waitFor(
    async () => `${await catchUp()} ${await textOf('costs')}`,
    (text) => /^(\d+) Tick\1Room/.test(text.replaceAll(',', ''))
  )

inBrowser('shows the last tick when paused or stopped, and is worked with the keys', async () => {
  const overflow = 'function dive(depth: number): number { return dive(depth + 1) + 1 }'
  const dir = viewedScene(source(`console.log('started'); ${overflow}\n${onKeyE('dive(0)')}`))
  const tab = await openPreview(dir)
  const { page, shows, ticks, textOf } = tab
  await shows('console', 'started')
  await page.keyboard.press('i')
  // One pause in ten falls on a tick that is reported anyway.
  for (let round = 0; round < 3; round++) {
    await page.locator('#pause').press('Space')
    await shows('pause', 'Resume')
    await showsLastTick(tab)
    await page.locator('#pause').press('Space')
    await ticks(2)
  }
  await page.keyboard.press('e')
  await shows('problems', /stack limit[^]*dive \(src\/scene.tsx:\d+[^]*function dive/)
  await showsLastTick(tab)

  writeFiles(dir, { 'src/scene.tsx': source(`${overflow}\ndive(1)`) })
  await shows('costs', '^Tick1Room')
  await page.click('#step')
  await page.locator('#close').press('Space')
  expect(await page.isVisible('#inspector')).toBe(false)
  expect(await textOf('costs')).toMatch(/^Tick1Room/)
})

inBrowser('gives notice of a missing or broken file after each save, until it is fixed', async () => {
  const scene = (src, more = '') => ({
    'src/scene.tsx': source(`ecs.GltfContainer.create(place(8, 1, 8), { src: '${src}' }); ${more}`)
  })
  const dir = viewedScene('', { ...scene('wrong.gltf'), 'tree.gltf': 'not a model' })
  const { preview, shows, ticks, textOf, catchUp } = await openPreview(dir)
  await shows('problems', 'no file "wrong.gltf"')
  writeFiles(dir, scene('tree.gltf'))
  await shows('problems', '^A file did not loadCannot load "tree.gltf"')
  // A notice is printed once for each build, so this one must be on its way before the next build.
  await catchUp()
  writeFiles(dir, scene('tree.gltf', "console.log('saved again')"))
  await shows('console', 'saved again')
  await shows('problems', 'Cannot load "tree.gltf"')
  writeFiles(dir, { 'tree.gltf': JSON.stringify({ asset: { version: '2.0' }, scene: 0, scenes: [{ nodes: [] }] }) })
  await shows('problems', '^$')
  await ticks(10)
  expect(await textOf('problems')).toBe('')
  const { stderr } = await preview.kill('SIGTERM')
  expect(stderr).toMatch(/warning: There is no file "wrong.gltf"([^]*warning: Cannot load "tree.gltf"){2}/)
})

inBrowser('opens the console at its newest line after a reload, and restarts at a changed spawn point', async () => {
  const dir = viewedScene(source(`for (let i = 0; i < 30; i++) console.error('old ' + i); ${TRACK}`))
  const { page, shows } = await openPreview(dir)
  await shows('console', 'at 8,4;')
  writeFiles(dir, { 'scene.json': { ...SCENE_JSON, spawnPoints: [{ position: { x: 3, y: 0, z: 12 } }] } })
  await shows('console', 'at 8,4;Reloaded.*old 29at 8,4;$')
  await page.keyboard.press('i')
  // The first inspection fills the list of entities, which pushes the console down.
  await shows('costs', '^Tick')
  await page.locator('#console').scrollIntoViewIfNeeded()
  expect(await isInSight(page, '#console > :last-child')).toBe(true)
  expect(await page.locator('#console > :not(.earlier)').first().textContent()).toBe('Reloaded')
  await page.click('#restart')
  await shows('console', 'Restarted.*at 3,12;$')
})

inBrowser("shows a trace's error, its player and its end", async () => {
  const dir = viewedScene(source("let n = 0; engine.addSystem(() => { if (++n === 14) throw new Error('boom') })"), {
    'src/a.test.ts': `import { loadScene } from 'diorama-sdk/test'
      it('runs', async () => (await loadScene('.')).advance({ seconds: 2 }))`
  })
  // Without a browser to find, the command takes no picture, which this test does not need.
  const env = { ...process.env, CHROMIUM_PATH: join(dir, 'none') }
  await execute(process.execPath, [...BRIEF, CLI, 'test', '--dir', dir, '--trace'], { env })
  const [name] = readdirSync(join(dir, '.traces'))
  const tab = await openPreview(dir, ['--trace', join(dir, '.traces', name)])
  await tab.shows('trace', 'Player 1 in "a › runs". It has ended')
  await tab.shows('problems', /boom[^]*src\/scene.tsx:\d+/)
  await tab.page.keyboard.press('i')
  await tab.page.click('#restart')
  await tab.shows('console', 'Restarted[^]*boom')
  await tab.shows('trace', 'It has ended')
  await showsLastTick(tab)
})

inBrowser("picks a neighbour's entity, names its errors, and pauses a workspace as one", async () => {
  const member = (name, parcel, body) => ({
    [`${name}/scene.json`]: {
      ...SCENE_JSON,
      display: { title: name },
      scene: { base: parcel, parcels: [parcel] },
      spawnPoints: [{ position: { x: 8, y: 0, z: 15.9 } }]
    },
    [`${name}/src/index.ts`]: source(body)
  })
  const { url } = await startPreview(
    createFolder({
      'dcl-workspace.json': { folders: [{ path: 'south' }, { path: 'north' }] },
      ...member('south', '5,5', "ecs.Name.create(place(1, 1, 1), { value: 'stone' })"),
      ...member(
        'north',
        '5,6',
        "ecs.Name.create(box(Color4.Blue(), 8, 1.75, 4), { value: 'crate' }); throw new Error('boom')"
      )
    })
  )
  const tab = await openPage(url)
  const { page, sees, shows, textOf, ticks, catchUp } = tab
  await sees('blue')
  await shows('problems', /^north \(5,6\): The scene threw/)
  await shows('console', /\[north \(5,6\)] Error.*boom/)
  await page.click('#problems summary')
  await pick(page)
  await shows('selected', '^512 crate$')
  expect(await textOf('inspected')).toBe('north (5,6)')

  await page.click('#pause')
  await page.keyboard.down('w')
  await until(async () => (await page.click('#step'), (await page.title()).startsWith('north')))
  await page.keyboard.up('w')
  // The title can change through an earlier step, while the last one is still on its way to the page.
  const tick = await catchUp()
  await showsLastTick(tab)
  // Drawing a frame takes many ticks' time here, in which a scene that was not paused would go on.
  await tab.colourAt()
  expect(await catchUp()).toBe(tick)
  await page.click('#pause')
  await page.keyboard.down('s')
  await until(async () => (await page.title()).startsWith('south'))
  await page.keyboard.up('s')
  await ticks(5)
})

inBrowser('finds one of 3,000 entities, and shows the lines that ran beside a usable inspector', async () => {
  const dir = viewedScene(
    source(`for (let i = 0; i < 3000; i++) place(1, 1, 1)
      ecs.Name.create(box(Color4.Blue()), { value: 'needle' })
      ${onKeyE("throw new Error('boom') /* the culprit */")}`)
  )
  const { url } = await startPreview(dir)
  const { page, sees, shows } = await openPage(url, { viewport: { width: 800, height: 400 } })
  await sees('blue', [400, 200])
  await pick(page, [400, 200])
  await shows('selected', '^3512 needle$')
  expect(await isInSight(page, '#tree .selected')).toBe(true)
  expect(await isInSight(page, '#selected')).toBe(true)

  writeFiles(dir, { 'src/scene.tsx': `${'// innocent\n'.repeat(40)}let = = broken` })
  await shows('problems', 'does not build')
  await page.keyboard.press('e')
  await shows('problems', /The scene threw[^]*the culprit/)
  for (const width of [800, 400]) {
    await page.setViewportSize({ width, height: 400 })
    await page.locator('#pause').scrollIntoViewIfNeeded()
    for (const control of ['#pause', '#close', '#problems details:first-child summary'])
      expect({ width, control, isInSight: await isInSight(page, control) }).toEqual({ width, control, isInSight: true })
  }
})
