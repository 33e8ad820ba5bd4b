import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { LoadingState } from '@diorama/ecs'
import { CHROMIUM_FLAGS, findChromium } from '@diorama/preview/screenshot'
import { chromium } from 'playwright-core'
import { WebSocket } from 'ws'
import { inBrowser } from '../support/browser.js'
import { pauseBetweenEdits, savedValues, startEditor } from '../support/editors.js'
import { gltf } from '../support/models.js'
import { skipDrawing } from '../support/real-explorer.js'
import { INSTALL_MS, installInspector, sceneWithInspector } from '../support/real-inspector.js'
import { runScene, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { afterTest, startPreview, until } from '../support/servers.js'

/** The editor asks other hosts for fonts, textures and its catalogue. This stops its workers' requests too. */
const LOOPBACK_ONLY = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server']
const PATIENCE_MS = 120_000

const THUMBNAIL_SITE = 'https://wearable-preview.decentraland.org/**'

/** The editor imports no model until a frame from that site has drawn it. This answers in that frame's place. */
function answerWithThumbnail() {
  addEventListener('message', ({ data: { type, payload } }) => {
    if (type !== 'controller_request') return
    const result = document.createElement('canvas').toDataURL()
    parent.postMessage({ type: 'controller_response', payload: { id: payload.id, ok: true, result } }, '*')
  })
  parent.postMessage({ type: 'ready', payload: null }, '*')
  parent.postMessage({ type: 'load', payload: {} }, '*')
}

beforeAll(installInspector, INSTALL_MS)

async function openEditor(dir) {
  const { url } = await startEditor(dir)
  const browser = await chromium.launch({ executablePath: findChromium(), args: [...CHROMIUM_FLAGS, ...LOOPBACK_ONLY] })
  afterTest(() => browser.close())
  const context = await browser.newContext({ viewport: { width: 1100, height: 700 } })
  await context.route(
    ({ hostname }) => hostname !== '127.0.0.1',
    (route) => route.abort()
  )
  await context.route(THUMBNAIL_SITE, (route) =>
    route.fulfill({ contentType: 'text/html', body: `<script>(${answerWithThumbnail})()</script>` })
  )
  await context.addInitScript(skipDrawing)
  const page = await context.newPage()
  await page.goto(url)
  return { page, editor: page.frameLocator('#editor') }
}

/** Each step waits for frames that are drawn in software, so none waits for its target to stand still as well. */
async function click(target, options = {}) {
  await target.waitFor()
  await target.click({ force: true, ...options })
}

/** The editor drops typing that comes while it is still filling in its form, so this types again, as an author would. */
async function fillUntil(field, text, hasTakenEffect) {
  for (let tries = 0; tries < 10 && !(await hasTakenEffect()); tries++) {
    for (const typed of [`${text}0`, text]) {
      await pauseBetweenEdits()
      await field.fill(typed)
      await field.press('Tab')
    }
    for (let waits = 0; waits < 5 && !(await hasTakenEffect()); waits++) await pauseBetweenEdits()
  }
}

const entityOf = async (dir, entity) => (await runScene(dir, '--ticks', '5', '--skip-type-check')).entities[entity]

/** The first entity whose saved value of a component passes a test. */
const findSaved = (dir, component, test) =>
  Object.entries(savedValues(dir, component)).find(([, value]) => test(value))?.[0]

/** Waits for that entity. One step of an author's can be several changes, of which the editor saves only the first by itself. */
const savedEntity = (editor, dir, component, test) =>
  until(async () => {
    await pauseBetweenEdits()
    const entity = findSaved(dir, component, test)
    if (!entity) await editor.locator('button.save').dispatchEvent('click')
    return entity
  })

/** Listens as an explorer does. The result waits for a reload that has come since it was last called. */
function watchReloads(url) {
  const news = []
  const socket = new WebSocket(url.replace('http', 'ws')).on('message', (data) => news.push(String(data)))
  afterTest(() => socket.terminate())
  return () => until(() => news.splice(0).some((text) => text.includes('SCENE_UPDATE')))
}

// The editor takes long to load, so one visit has all the steps.
inBrowser(
  'saves an entity that is added and moved, and a model that is imported, for a preview and a run',
  async () => {
    const dir = sceneWithInspector({ 'scene.json': { ...SCENE_JSON, display: { title: 'Yard' } } })
    const preview = await startPreview(dir)
    const reloaded = watchReloads(preview.url)
    const { page, editor } = await openEditor(dir)
    const tree = editor.locator('.Hierarchy')
    const root = tree.getByText('Scene', { exact: true })

    await click(root, { button: 'right' })
    // The editor has just made the scene's composite.
    await reloaded()
    await editor.getByText('Add child').dispatchEvent('click')
    await tree.locator('input:focus').fill('Lamp')
    await pauseBetweenEdits()
    await page.keyboard.press('Enter')
    const lamp = await savedEntity(editor, dir, 'core-schema::Name', ({ value }) => value === 'Lamp')
    await reloaded()
    expect((await entityOf(dir, lamp)).Transform.position).toEqual({ x: 0, y: 0, z: 0 })

    await click(tree.getByText('Lamp', { exact: true }))
    await fillUntil(editor.locator('.Transform input').first(), '5', () =>
      findSaved(dir, 'core::Transform', ({ position }) => position.x === 5)
    )
    await reloaded()
    expect((await entityOf(dir, lamp)).Transform.position).toEqual({ x: 5, y: 0, z: 0 })

    const file = { name: 'square.gltf', mimeType: 'model/gltf+json', buffer: gltf([{ mesh: 0 }]) }
    await editor.locator('.ImportAsset input[type=file]').setInputFiles(file)
    await click(editor.locator('.ImportAssetModal button:enabled', { hasText: 'IMPORT' }))
    // The reload may be one that the typing has left over, and a forced click would then land on the dialog.
    await editor.locator('.ImportAssetModal').waitFor({ state: 'hidden' })
    await reloaded()
    await click(editor.getByText('LOCAL ASSETS'))
    await editor.getByPlaceholder('Search').last().fill('square.gltf')
    await editor.locator('.Tile', { hasText: 'square.gltf' }).dragTo(editor.locator('#canvas'), { force: true })
    await pauseBetweenEdits()
    // The editor places what is dropped at the pointer's next move.
    await editor.locator('#canvas').hover({ position: { x: 300, y: 250 }, force: true })
    const model = await savedEntity(editor, dir, 'core::GltfContainer', ({ src }) => src.endsWith('square.gltf'))
    const { GltfContainer, GltfContainerLoadingState } = await entityOf(dir, model)
    expect(readFileSync(join(dir, GltfContainer.src))).toEqual(file.buffer)
    expect(GltfContainerLoadingState.currentState).toBe(LoadingState.FINISHED)

    expect(JSON.parse(readFileSync(join(dir, 'scene.json'), 'utf8')).display.title).toBe('Yard')

    // The editor would save the scene.json that it has read, and so undo this change.
    expect(await page.locator('#notice').isHidden()).toBe(true)
    writeFiles(dir, { 'scene.json': { ...SCENE_JSON, main: 'bin/other.js' } })
    await click(root)
    await fillUntil(editor.locator('.Scene input').first(), 'Garden', () => page.locator('#notice').isVisible())
    expect(await page.locator('#notice').textContent()).toContain('scene.json was not saved')
  },
  PATIENCE_MS
)
