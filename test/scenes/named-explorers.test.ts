import { loadRoom, loadScene } from '@diorama/testing'
import { gltf } from '../support/models.js'
import { createScene, runScene, SCENE_JSON } from '../support/scenes.js'

const textsOf = ({ logs }) => logs.map(({ text }) => text)

describe('what a scene is told', () => {
  const dir = createScene(`
    import { engine, UiCanvasInformation } from '@dcl/sdk/ecs'
    import { getPlatform } from '@dcl/sdk/platform'
    export function main() {
      console.log(JSON.stringify({ platform: getPlatform(), ...UiCanvasInformation.get(engine.RootEntity) }))
    }`)
  const NONE = { top: 0, left: 0, right: 0, bottom: 0 }
  const NOTCH = { top: 0, left: 111, right: 111, bottom: 39 }

  it.each([
    [undefined, { platform: 'desktop', width: 1920, height: 1080, interactableArea: NONE }],
    ['desktop', { platform: 'desktop', width: 1920, height: 1080, interactableArea: NONE }],
    ['mobile', { platform: 'mobile', width: 1600, height: 738, interactableArea: NOTCH, screenInsetArea: NOTCH }]
  ])('in %s', async (explorer, told) => {
    expect(JSON.parse(textsOf(await loadScene(dir, { explorer }))[0])).toMatchObject(told)
  })

  it('may differ between the clients of a room', async () => {
    const room = await loadRoom(dir, { explorer: 'desktop', players: [{}, { explorer: 'mobile' }] })
    expect(room.clients.map((client) => JSON.parse(textsOf(client)[0]).platform)).toEqual(['desktop', 'mobile'])
  })

  it('follows run --explorer', async () => {
    const { lines } = await runScene(dir, '--skip-type-check', '--explorer', 'mobile')
    expect(JSON.parse(lines[0]).platform).toBe('mobile')
  })
})

describe('a path', () => {
  const MISSPELT = [
    './props/crate.gltf',
    '/props/crate.gltf',
    'props\\crate.gltf',
    'props//crate.gltf',
    'x/../props/crate.gltf'
  ]
  const DECOMPOSED = 'props/cafe\u0301.gltf'
  const model = gltf([{ name: 'crate', mesh: 0, translation: [-8, 1, 8] }], {
    change: (json) => void (json.images = [{ uri: '../wood.png' }])
  })
  const dir = createScene(
    `import { engine, GltfContainer, Material, UiBackground } from '@dcl/sdk/ecs'
    import { readFile } from '~system/Runtime'
    export function main() {
      for (const src of ${JSON.stringify([...MISSPELT, DECOMPOSED, 'PROPS/Crate.gltf'])})
        GltfContainer.create(engine.addEntity(), { src })
      Material.setPbrMaterial(engine.addEntity(), {
        texture: Material.Texture.Common({ src: './wood.png' }),
        bumpTexture: Material.Texture.Common({ src: '/wood.png' }),
        alphaTexture: Material.Texture.Common({ src: 'Wood.png' }),
        emissiveTexture: Material.Texture.Common({ src: 'https://example.com/wood.png' })
      })
      UiBackground.create(engine.addEntity(), { texture: Material.Texture.Common({ src: './/wood.png' }), textureMode: 0, uvs: [] })
      readFile({ fileName: './level.json' }).then(() => console.log('read'), (error) => console.log(error.message))
    }`,
    { 'props/crate.gltf': model, 'props/caf\u00e9.gltf': model, 'wood.png': 'picture', 'level.json': '{}' }
  )
  const loadedIn = (scene) =>
    scene
      .findAll({ component: 'GltfContainer' })
      .filter((entity) => entity.get('GltfContainerLoadingState').currentState === 4)
      .map((entity) => entity.get('GltfContainer').src)

  it.each(['desktop', 'mobile'])('finds a model in %s only as it is listed, in any letter case', async (explorer) => {
    expect(loadedIn(await loadScene(dir, { explorer }))).toEqual(['PROPS/Crate.gltf'])
  })

  it('that misses is reported once, with the spelling that works', async () => {
    const scene = await loadScene(dir, { explorer: 'desktop' })
    const remedies = scene.diagnostics.map(({ message }) => /"(.*?)", which .* Write "(.*?)"/.exec(message).slice(1))
    expect(remedies.sort()).toEqual(
      [
        ...MISSPELT.map((path) => [path, 'props/crate.gltf']),
        [DECOMPOSED, 'props/caf\u00e9.gltf'],
        ...['./wood.png', '/wood.png', './/wood.png'].map((path) => [path, 'wood.png'])
      ].sort()
    )
    expect(textsOf(scene)[0]).toMatch(/^readFile was given ".\/level.json", which .* Write "level.json"\.$/)
  })

  it('is found in any spelling by a test that names no explorer, whose diagnostics stay empty', async () => {
    const scene = await loadScene(dir)
    expect(loadedIn(scene)).toHaveLength(7)
    expect(scene.diagnostics).toEqual([])
    expect(textsOf(scene)).toEqual(['read'])
  })

  it('brings a warning in a run that names no explorer', async () => {
    const { stderr } = await runScene(dir, '--skip-type-check')
    expect(stderr.match(/warning\[path-spelling\]/g)).toHaveLength(10)
  })
})

describe('a player who leaves the parcels', () => {
  const SOURCE = `
    import { engine, Schemas, TextShape } from '@dcl/sdk/ecs'
    import { isServer, syncEntity } from '@dcl/sdk/network'
    import { getPlayer } from '@dcl/sdk/players'
    export function main() {
      if (HAS_SERVER && !isServer()) return
      const clock = engine.addEntity()
      TextShape.create(clock, { text: '0' })
      syncEntity(clock, [TextShape.componentId], 1)
      let ticks = 0
      engine.addSystem(() => {
        if ((HAS_SERVER || getPlayer()?.name === 'Bo') && ++ticks % 60 === 0) TextShape.getMutable(clock).text = String(ticks)
      })
    }`
  const sceneWith = (settings) =>
    createScene(SOURCE.replaceAll('HAS_SERVER', String('authoritativeMultiplayer' in settings)), {
      'scene.json': { ...SCENE_JSON, ...settings }
    })
  const STRICT = { authoritativeMultiplayer: true, serverStrict: true }
  const clockOf = (client) => client.find({ component: 'TextShape' }).get('TextShape').text
  const isInRoom = (client) => client.entity(0).get('RealmInfo').isConnectedSceneRoom

  async function walkOut(settings, explorer) {
    const room = await loadRoom(sceneWith(settings), { explorer, players: ['Ada', 'Bo'], network: { delayMs: 40 } })
    const [ada, bo] = room.clients
    await room.advance({ seconds: 1 })
    await ada.player.walkTo({ x: 20, y: 0, z: 8 })
    await room.advance({ seconds: 3 })
    return { room, ada, bo }
  }

  it.each([
    ['among peers', {}],
    ['with a strict server', STRICT]
  ])('leaves the room on the desktop %s, and is in sync on returning elsewhere a minute later', async (_, settings) => {
    const { room, ada, bo } = await walkOut(settings, 'desktop')
    expect(isInRoom(ada)).toBe(false)
    expect(bo.world.players.all).toHaveLength(1)
    expect(clockOf(ada)).not.toBe(clockOf(bo))

    for (const [x, z] of [
      [20, 260],
      [-4, 260],
      [-4, 3],
      [1, 3]
    ])
      await ada.player.walkTo({ x, y: 0, z })
    await room.advanceUntil(() => isInRoom(ada) && clockOf(ada) === clockOf(bo), { seconds: 1.5 })
    await room.advance({ seconds: 1 })
    expect(bo.world.players.all[1].position).toEqual({ x: 1, y: 0, z: 3 })
    expect(ada.diagnostics).toEqual([])
  })

  it.each([
    ['with no explorer named', {}, undefined],
    ['in the app', {}, 'mobile'],
    ['in a World', { worldConfiguration: { name: 'a.dcl.eth' } }, 'desktop'],
    ["on the scene's own server", { ...STRICT, serverUrl: 'wss://play.example.com/' }, 'desktop']
  ])('stays in the room %s', async (_, settings, explorer) => {
    expect(isInRoom((await walkOut(settings, explorer)).ada)).toBe(true)
  })

  it('stays out on returning while the test has them disconnected', async () => {
    const { room, ada } = await walkOut({}, 'desktop')
    room.disconnect(ada)
    await ada.player.walkTo({ x: 8, y: 0, z: 8 })
    expect(isInRoom(ada)).toBe(false)
    room.reconnect(ada)
    expect(isInRoom(ada)).toBe(true)
  })
})
