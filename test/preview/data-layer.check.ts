import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { LoadingState } from '@diorama/ecs'
import { dialDataLayer, savedValues } from '../support/editors.js'
import { gltf } from '../support/models.js'
import { INSTALL_MS, installInspector, requireInstalled, sceneWithInspector } from '../support/real-inspector.js'
import { runScene, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { startPreview, until } from '../support/servers.js'

const FLAGS = ['--no-client', '--data-layer', '--skip-type-check']

beforeAll(installInspector, INSTALL_MS)

/** The official rpc client, with an engine of the inspector's own that is kept in step with the host's. */
async function connectEditor(url) {
  const inspector = requireInstalled('@dcl/inspector')
  const { AsyncQueue } = requireInstalled('@well-known-components/pushable-channel')
  const socket = dialDataLayer(url)
  const transport = requireInstalled('@dcl/rpc/dist/transports/WebSocket').WebSocketTransport(socket)
  const client = await requireInstalled('@dcl/rpc').createRpcClient(transport)
  const port = await client.createPort('scene-ctx')
  const service = requireInstalled('@dcl/rpc/dist/codegen').loadService(port, inspector.DataServiceDefinition)

  const { engine } = inspector.createEngineContext()
  const outgoing = new AsyncQueue(() => {})
  const link = { filter: () => true, send: async (data) => data.length > 0 && outgoing.enqueue({ data }) }
  engine.addTransport(link)
  async function follow() {
    for await (const { data } of service.crdtStream(outgoing)) {
      link.onmessage(data)
      await engine.update(0)
    }
  }
  // The stream ends with an error when its socket closes.
  follow().catch(() => {})
  const component = (name) => engine.getComponent(inspector.EditorComponentNames[name] ?? name)
  await until(() => component('Scene').has(engine.RootEntity))
  return { socket, service, engine, component }
}

it('saves an entity with an imported model, for a run and for the next editor', async () => {
  const dir = sceneWithInspector()
  const preview = await startPreview(dir, FLAGS)
  const { socket, service, engine, component } = await connectEditor(preview.url)
  const content = new Map([['square.gltf', gltf([{ mesh: 0 }])]])
  await service.importAsset({ basePath: 'assets', assetPackageName: 'models', content })
  const entity = engine.addEntity()
  component('core::Transform').create(entity, { position: { x: 3, y: 1, z: 4 } })
  component('core::GltfContainer').create(entity, { src: 'assets/models/square.gltf' })
  await engine.update(0)
  await until(() => savedValues(dir, 'core::GltfContainer')[entity])

  const { entities } = await runScene(dir, '--skip-type-check')
  expect(entities[entity].Transform.position).toEqual({ x: 3, y: 1, z: 4 })
  expect(entities[entity].GltfContainerLoadingState.currentState).toBe(LoadingState.FINISHED)

  socket.close()
  await once(socket, 'close')
  const composite = readFileSync(join(dir, 'assets/scene/main.composite'), 'utf8')
  writeFiles(dir, { 'assets/scene/main.composite': composite.replace('square.gltf', 'changed.gltf') })
  const next = await connectEditor(preview.url)
  expect(next.component('core::GltfContainer').get(entity).src).toBe('assets/models/changed.gltf')
  expect(await preview.kill('SIGTERM')).toEqual({ code: 0, stderr: '' })
})

it('saves the last of several quick edits', async () => {
  const dir = sceneWithInspector()
  const preview = await startPreview(dir, FLAGS)
  const { engine, component } = await connectEditor(preview.url)
  const entity = engine.addEntity()
  for (let x = 1; x <= 5; x++) {
    component('core::Transform').createOrReplace(entity, { position: { x, y: 0, z: 0 } })
    await engine.update(0)
    await setTimeout(20)
  }
  await until(() => savedValues(dir, 'core::Transform')[entity]?.position.x === 5)
  expect(await preview.kill('SIGTERM')).toEqual({ code: 0, stderr: '' })
})

it('keeps private files from the editor, and outlasts a refused save and a damaged message', async () => {
  const dir = sceneWithInspector({ '.env': 'KEY=secret', 'src/server.ts': '' })
  const preview = await startPreview(dir, FLAGS)
  const { service, engine, component } = await connectEditor(preview.url)
  await expect(service.getFile({ path: '.env' })).rejects.toThrow('may not use ".env"')
  await expect(service.saveFile({ path: '../a.txt', content: Buffer.from('x') })).rejects.toThrow(
    'does not stay inside'
  )

  // The editor saves the scene.json that it has read, which would take this setting out again.
  writeFiles(dir, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true, serverFiles: ['src/server.ts'] } })
  component('Scene').getMutable(engine.RootEntity).name = 'Garden'
  await engine.update(0)
  await until(() => savedValues(dir, component('Scene').componentName)[0]?.name === 'Garden')
  const damaged = dialDataLayer(preview.url)
  await once(damaged, 'message')
  damaged.send(Buffer.from([0xff, 0xff, 0xff]))
  await once(damaged, 'close')

  const { files } = await service.getFilesSizes({ path: '', ignore: ['assets', 'main.crdt'] })
  expect(files.map(({ path }) => path).sort()).toEqual(['scene.json', 'src/index.ts'])
  expect((await preview.kill('SIGTERM')).stderr).toContain('may not change its "serverFiles"')
})

it("keeps the author's parcels when an editor leaves at once", async () => {
  const scene = { base: '5,5', parcels: ['5,5', '5,6'] }
  const dir = sceneWithInspector({ 'scene.json': { ...SCENE_JSON, scene } })
  const preview = await startPreview(dir, FLAGS)
  await once(dialDataLayer(preview.url), 'message')
  await preview.kill('SIGTERM')
  expect(JSON.parse(readFileSync(join(dir, 'scene.json'), 'utf8')).scene).toEqual(scene)
})

it('says why it closes the socket when the composite cannot be read', async () => {
  const preview = await startPreview(sceneWithInspector({ 'assets/scene/main.composite': '{' }), FLAGS)
  const [code] = await once(dialDataLayer(preview.url), 'close')
  expect(code).toBe(1011)
  expect((await preview.kill('SIGTERM')).stderr).toContain("The editor's data layer has stopped: Invalid composite")
})
