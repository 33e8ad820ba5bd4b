import { AudioEvent, components, createInputSystem, Engine, InputAction, Transform } from '@diorama/ecs'
import { attachEngine, loadScene, matchers, loadRoom } from '@diorama/testing'
import { createScene, SCENE_JSON, writeFiles } from '../../../test/support/scenes.js'

expect.extend(matchers)

const HEAD = `
  import * as ecs from '@dcl/sdk/ecs'
  const { engine, Transform, Name, MeshCollider, MeshRenderer, pointerEventsSystem } = ecs
  function box(name: string, x: number, y: number, z: number, size = 1) {
    const entity = engine.addEntity()
    Name.create(entity, { value: name })
    Transform.create(entity, { position: { x, y, z }, scale: { x: size, y: size, z: size } })
    MeshRenderer.setBox(entity)
    MeshCollider.setBox(entity)
    return entity
  }
  const listen = (entity: ecs.Entity, opts = {}) => pointerEventsSystem.onPointerDown({ entity, opts }, () => console.log('clicked', entity))`

const sceneOf = (body, options?, files?) =>
  loadScene(createScene(`${HEAD}\nexport async function main() {\n${body}\n}`, files), options)

describe('a click', () => {
  it.each([
    [
      "box('wall', 8, 1.75, 11.6, 3); listen(box('lever', 8, 1.75, 14))",
      'the ray hit "wall" (entity 512) at 2.1 m first'
    ],
    ["listen(box('lever', 8, 0, 14), { maxDistance: 2 })", /it is [\d.]+ m from the player, and its range is 2 m/],
    [
      "listen(box('lever', 8, 1, 12), { button: 1 })",
      'it does not listen to IA_POINTER, only to PET_DOWN of IA_PRIMARY'
    ],
    ["box('lever', 8, 1, 12)", 'it does not listen to the pointer'],
    ["const lever = box('lever', 8, 1, 12); listen(lever); MeshCollider.deleteFrom(lever)", 'it has no collider'],
    [
      "const lever = box('lever', 8, 1, 12); listen(lever); MeshCollider.setBox(lever, 2)",
      'none of its colliders is on the CL_POINTER layer'
    ],
    ["listen(box('lever', 8, 1, 17))", 'it is switched off, because it is out of bounds']
  ])('fails, saying why, in the scene %s', async (body, reason) => {
    const scene = await sceneOf(body)
    await expect(scene.player.click(scene.find({ name: 'lever' }))).rejects.toThrow(reason)
    expect(scene.logs).toEqual([])
  })

  it('finds the part of an entity that shows', async () => {
    const scene = await sceneOf("box('post', 8, 1.75, 10, 0.4); listen(box('lever', 8, 1.75, 14, 3))")
    await scene.player.click(scene.find({ name: 'lever' }))
    expect(scene).toHaveLogged('clicked 513')
  })

  it('must be awaited', async () => {
    const scene = await sceneOf('')
    const first = scene.advance({ ticks: 2 })
    await expect(scene.advance({ ticks: 1 })).rejects.toThrow('Put "await" before the previous action')
    await first
  })
})

describe('finding and reading', () => {
  const load = () =>
    loadScene(
      createScene(`${HEAD}
        const Score = engine.defineComponent('game::Score', { points: ecs.Schemas.Float, label: ecs.Schemas.String })
        export function main() {
          const [a, b] = [box('door', 8.1, 1, 2), box('gate', 4, 1, 2)]
          for (const entity of [a, b]) ecs.Tags.add(entity, 'exit')
          Score.create(a, { points: 1 / 3, label: '1' })
          const label = engine.addEntity()
          ecs.TextShape.create(label, { text: 'Way out' })
          Transform.create(label, { parent: b, position: { x: 0, y: 1.23456, z: 0 } })
        }`)
    )

  it('goes by name, tag, text, pattern or component', async () => {
    const scene = await load()
    const queries = [
      { name: 'gate' },
      { tag: 'exit' },
      { text: /^Way/ },
      { component: 'game::Score' },
      { tag: 'exit', name: /oo/ }
    ]
    expect(queries.map((query) => scene.findAll(query).map(({ id }) => id))).toEqual([
      [513],
      [512, 513],
      [514],
      [512],
      [512]
    ])
    expect(() => scene.find({ name: 'dor' })).toThrow(
      `No entity matches { name: 'dor' }. The scene's names are: "door", "gate".`
    )
    expect(() => scene.find({ tag: 'exit' })).toThrow(
      '2 entities match { tag: \'exit\' }: "door" (entity 512), "gate" (entity 513).'
    )
    expect(() => scene.find({ title: 'door' })).toThrow('Cannot find by')
  })

  it('takes 8.1 read back as a 32-bit float for 8.1, and never "1" for 1', async () => {
    const door = (await load()).find({ name: 'door' })
    expect(door.get(Transform).position).toEqual({ x: 8.1, y: 1, z: 2 })
    expect(door).toHaveComponent('game::Score', { points: 1 / 3, label: '1' })
    expect(() => expect(door).toHaveComponent('game::Score', { label: 1 })).toThrow("label is '1', not 1")
    expect(door).not.toHaveComponent('game::Score', { points: 0.3334 })
  })

  it('says what was expected and what was seen', async () => {
    const scene = await load()
    const door = scene.find({ name: 'door' })
    const failures = [
      [
        () => expect(door).toBeAt({ x: 8, y: 1, z: 2 }),
        'Expected "door" (entity 512) to be at (8, 1, 2),\nbut it is at (8.1, 1, 2), 0.1 m from there.'
      ],
      [() => expect(door).toHaveComponent(AudioEvent), 'has no AudioEvent. It has: Transform, MeshRenderer'],
      [() => expect(door).toFace({ x: 12, y: 1, z: 2 }), '90.0 degrees off'],
      [() => expect(door).not.toBeVisible(), 'not to be visible'],
      [() => expect(scene.entity(900)).toExist(), 'it has been removed, or has no component'],
      [() => expect(scene).toHaveLogged('hello'), 'but it logged nothing.'],
      [() => expect(scene).toHaveCalled('teleportTo'), 'but it called nothing.'],
      [() => expect(512).not.toBeAt({ x: 0, y: 0, z: 0 }), 'toBeAt needs an entity or a player']
    ]
    for (const [assertion, message] of failures) expect(assertion).toThrow(message)
  })

  it('gives a snapshot as a tree', async () => {
    expect((await load()).find({ name: 'gate' }).snapshot().split('\n')).toEqual([
      '"gate"',
      '  Transform position (4, 1, 2)',
      "  MeshRenderer { mesh: { '$case': 'box', box: { uvs: [] } } }",
      "  MeshCollider { mesh: { '$case': 'box', box: {} } }",
      "  Tags { tags: [ 'exit' ] }",
      '  entity 514',
      '    Transform position (0, 1.2346, 0)',
      "    TextShape { text: 'Way out' }"
    ])
  })
})

describe('time', () => {
  it('advances by ticks, by seconds or until a condition, and says what it last saw', async () => {
    const scene = await sceneOf("setTimeout(() => console.log('rang'), 2000)")
    await scene.advance({ ticks: 3 })
    await scene.advance({ seconds: 1 })
    expect(scene.ticks).toBe(35)
    await scene.advanceUntil(() => scene.logs.length > 0)
    expect(scene.world.seconds).toBeCloseTo(2, 1)
    await expect(scene.advanceUntil(() => scene.find({ name: 'ghost' }), { ticks: 2 })).rejects.toThrow(
      /After 2 ticks.*ghost.*It last threw: No entity.*rang/s
    )
    await expect(scene.advance(30)).rejects.toThrow('30 is not a duration')
  })

  it('gives the same bytes on every run, and others for another seed', async () => {
    const dir = createScene(
      `${HEAD}\nengine.addSystem(() => listen(box(String(Date.now()), 1 + Math.random() * 14, 1, 12)))`
    )
    const play = async (options?) => {
      const scene = await loadScene(dir, options)
      await scene.player.walkTo({ x: 6, y: 0, z: 9 })
      await scene.player.tap(InputAction.IA_POINTER)
      return Buffer.from(scene.world.state.dump()).toString('hex')
    }
    const first = await play()
    expect([(await play()) === first, (await play({ seed: 2 })) === first]).toEqual([true, false])
  })

  it('bundles again after a change', async () => {
    const dir = createScene("console.log('old')")
    await loadScene(dir)
    writeFiles(dir, { 'src/index.ts': "console.log('newer')" })
    expect(await loadScene(dir)).toHaveLogged('newer')
  })
})

describe('an uncaught error', () => {
  const body = "setTimeout(() => { throw new Error('late') }, 500)"

  it("fails the test, with the author's line", async () => {
    await expect((await sceneOf(body)).advance({ seconds: 1 })).rejects.toThrow(
      /Error in a timer: late\n {2}in src\/index.ts:14/
    )
    await expect(loadScene(createScene("throw new Error('early')"))).rejects.toThrow(
      'The scene stopped in its top-level code: early'
    )
  })

  it('is collected if the test allows it', async () => {
    const scene = await sceneOf(body, { allowErrors: true })
    await scene.advance({ seconds: 1 })
    expect(scene.errors).toEqual([expect.objectContaining({ message: 'late' })])
  })
})

describe('host calls', () => {
  it('answers fetch and signedFetch from stubs, and refuses what has none', async () => {
    const scene = await sceneOf(
      `const { signedFetch } = require('~system/SignedFetch')
      const response = await fetch('https://scores.example/top', { method: 'post', body: 'me' })
      console.log(response.ok, response.headers.get('Content-Type'), await response.json())
      console.log((await signedFetch({ url: 'https://scores.example/missing' })).statusText)
      await fetch('https://other.example').catch((error) => console.log(error.message))`,
      {
        fetch: {
          'https://scores.example/': { status: 404 },
          'https://scores.example/top': ({ method, body }) => ({ json: [method, body] })
        }
      }
    )
    expect(scene.logs.map(({ text }) => text)).toEqual([
      'true application/json ["POST", "me"]',
      'Not Found',
      expect.stringContaining('GET https://other.example has no stub')
    ])
    expect(scene).toHaveCalled('fetch', { url: /top$/ })
  })

  it('moves the player at once or over time, but not out of the scene', async () => {
    const scene = await sceneOf(`const { movePlayerTo } = require('~system/RestrictedActions')
      console.log(await movePlayerTo({ newRelativePosition: { x: 40, y: 0, z: 2 } }))
      await movePlayerTo({ newRelativePosition: { x: 2, y: 0, z: 2 }, cameraTarget: { x: 9, y: 1, z: 2 } })
      console.log(await movePlayerTo({ newRelativePosition: { x: 2, y: 0, z: 8 }, duration: 1 }))`)
    await scene.advance({ ticks: 14 })
    expect(scene.player).toBeAt({ x: 2, y: 0, z: 5 })
    expect(scene.player).toFace({ x: 9, y: 0, z: 5 })
    await scene.advance({ ticks: 16 })
    expect(scene.logs.map(({ text }) => text)).toEqual(['{ success: false }', '{ success: true }'])
  })

  it('can be stubbed', async () => {
    const scene = await sceneOf(
      "console.log(await require('~system/RestrictedActions').openExternalUrl({ url: 'u' }))",
      { stubs: { openExternalUrl: () => 'opened' } }
    )
    expect([scene.logs[0].text, scene.calls]).toEqual([
      'opened',
      [{ name: 'openExternalUrl', request: { url: 'u' }, tick: 1 }]
    ])
  })

  it('reads only the files that would be deployed, as explorers find them', async () => {
    const files = {
      'Data/Level.txt': 'one',
      '.env': 'secret',
      'draft.txt': 'no',
      '.dclignore': '\ufeffdraft.*\r\n!.env\r\n'
    }
    const names = JSON.stringify([
      'data\\level.TXT',
      './Data/../Data/Level.txt',
      '.env',
      'draft.txt',
      'src/index.ts',
      '../scene.json'
    ])
    const scene = await sceneOf(
      `for (const fileName of ${names}) console.log(await require('~system/Runtime').readFile({ fileName }).then(({ content }) => content.length, () => 'none'))`,
      {},
      files
    )
    await scene.advance({ ticks: 1 })
    expect(scene.logs.map(({ text }) => text)).toEqual(['3', '3', 'none', 'none', 'none', 'none'])
  })
})

it("refuses a spawn point that is no position, and keeps the world's diagnostics", async () => {
  await expect(
    sceneOf('', {}, { 'scene.json': { ...SCENE_JSON, spawnPoints: [{ position: { x: '1', y: 0, z: 0 } }] } })
  ).rejects.toThrow('the position of spawn point 1 needs a number')
  const scene = await sceneOf("ecs.GltfContainer.create(box('tree', 4, 1, 4), { src: 'tree.glb' })")
  expect(scene.diagnostics).toEqual([
    {
      code: 'model-not-found',
      entity: 512,
      message: expect.stringContaining('"tree" (entity 512) has the model "tree.glb"')
    }
  ])
})

describe('an attached engine', () => {
  it('keeps its entities and its input when it is attached again', async () => {
    const engine = Engine()
    const input = createInputSystem(engine)
    components.Name(engine).create(engine.addEntity(), { value: 'kept' })
    let presses = 0
    engine.addSystem(() => input.isTriggered(InputAction.IA_PRIMARY, 1) && presses++)
    for (let i = 0; i < 2; i++) {
      const scene = await attachEngine(engine)
      await scene.player.tap(InputAction.IA_PRIMARY)
      expect(scene.find({ name: 'kept' })).toExist()
    }
    expect(presses).toBe(2)
  })

  it('fails the test when a system throws', async () => {
    const engine = Engine()
    engine.addSystem(function spin() {
      throw new Error('dizzy')
    })
    await expect(attachEngine(engine)).rejects.toThrow('Error in system "spin": dizzy')
  })
})

describe('a natural action', () => {
  const stretch = (scale) => `Transform.getMutable(thing).scale = ${JSON.stringify(scale)}`

  it.each([
    [
      'a long wall',
      `const thing = box('thing', 8, 1, 12); ${stretch({ x: 14, y: 2, z: 1 })}`,
      { x: 3.8, y: 0, z: 10.5 }
    ],
    [
      'the floor',
      `const thing = box('thing', 8, 0, 8); ${stretch({ x: 16, y: 0.02, z: 16 })}`,
      { x: 6.4, y: 0.01, z: 6.4 }
    ],
    [
      'what the camera holds',
      "const thing = box('thing', 0.5, -0.5, 0.6, 0.3); Transform.getMutable(thing).parent = engine.CameraEntity",
      { x: 8, y: 0, z: 8 }
    ]
  ])('clicks %s where it is in reach', async (_, setUp, position) => {
    const scene = await sceneOf(`${setUp}; listen(thing, { maxDistance: 1.8 })`)
    await scene.player.teleportTo(position)
    await scene.player.click(scene.find({ name: 'thing' }))
    expect(scene).toHaveLogged('clicked')
  })

  it('walks up to a solid entity', async () => {
    const scene = await sceneOf("box('crate', 8, 0.5, 12)")
    await scene.player.walkTo(scene.find({ name: 'crate' }))
    expect(scene.player).toBeAt({ x: 8, y: 0, z: 11.2 }, 0.02)
  })
})

describe('a mistake in a test', () => {
  it('is refused, and does not pass for a "not"', async () => {
    const scene = await sceneOf("box('crate', 8, 0.5, 12)")
    expect(() => expect(scene.entity(512)).not.toHaveComponent('MeshColider')).toThrow(
      'no component called "MeshColider"'
    )
    expect(() => expect(scene).not.toHaveCalled('movePlayerto')).toThrow('Write "movePlayerTo"')
    expect(() => scene.stub('openExternalURL', () => ({}))).toThrow('Write "openExternalUrl"')
    expect(() => expect(scene.entity(9999)).toBeAt({ x: 0, y: 0, z: 0 })).toThrow('has said nothing')
    await expect(scene.player.walkTo({ x: 1, y: 0, z: 1 }, { gait: 'sprint' })).rejects.toThrow('no gait "sprint"')
    await expect(sceneOf('', { seeed: 1 })).rejects.toThrow('no option "seeed"')
  })

  it('fails it from inside a stub whose error the scene catches', async () => {
    const fetch = { 'https://example.org': ({ method }) => expect(method).toBe('POST') }
    await expect(sceneOf("fetch('https://example.org').catch(() => {})", { fetch })).rejects.toThrow('POST')
  })
})

it('fails a test on a scene error that comes while advanceUntil waits', async () => {
  const engine = Engine()
  const scene = await attachEngine(engine)
  engine.addSystem(() => {
    throw new Error('boom')
  })
  await expect(scene.advanceUntil(() => scene.player.jump().then(() => true))).rejects.toThrow('boom')
})

it('resolves a glide when the scene can see the arrival', async () => {
  const scene = await sceneOf(`
    await require('~system/RestrictedActions').movePlayerTo({ newRelativePosition: { x: 14, y: 0, z: 8 }, duration: 0.2 })
    console.log('at', Transform.get(engine.PlayerEntity).position.x)`)
  await scene.advance({ seconds: 1 })
  expect(scene).toHaveLogged('at 14')
})

it('spoils the buffers that it has lent a scene at the next call, as the desktop explorer does', async () => {
  const room = await loadRoom(
    createScene(`
      import { engine } from '@dcl/sdk/ecs'
      import { sendBinary } from '~system/CommunicationsController'
      let kept: Uint8Array | undefined
      engine.addSystem(() => {
        const asked = sendBinary({ data: [Uint8Array.of(7)], peerData: [] })
        if (kept) console.log('later ' + kept[kept.length - 1])
        void asked.then(({ data }) => (kept = data[0]) && console.log('at once ' + kept[kept.length - 1]))
      })`)
  )
  await room.advance({ ticks: 3 })
  expect(new Set(room.clients[0].logs.map(({ text }) => text))).toEqual(new Set(['at once 7', 'later 221']))
})
