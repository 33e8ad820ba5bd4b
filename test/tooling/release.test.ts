/** What an author tests with `--release` is what players get. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { loadRoom, loadScene } from '@diorama/testing'
import { init } from '../../packages/cli/src/commands/init.js'
import { watchers } from '../../packages/testing/src/watchers.js'
import { createFolder, createScene, diorama, ROOT, SCENE_JSON } from '../support/scenes.js'

describe('plain and optimised', () => {
  afterEach(() => (watchers.traces = undefined))

  /** Lets a scene run, with a visitor who clicks what is in reach, and gives every batch and log line of every tick. */
  async function traceOf(dir, optimise) {
    const tracers = new Set()
    watchers.traces = { use: (tracer) => tracers.add(tracer) }
    const scene = await loadScene(dir, { release: true, optimise, allowErrors: true })
    await scene.advance({ ticks: 5 })
    for (const target of scene.findAll({ component: 'PointerEvents' }).slice(0, 3))
      await scene.player.click(target).catch(() => {})
    await scene.advance({ ticks: 15 })
    scene.dispose()
    return [...tracers].map((tracer) => tracer.toText(''))
  }

  async function expectSameTrace(dir) {
    const plain = await traceOf(dir, false)
    expect(JSON.parse(plain[0]).ticks.length).toBeGreaterThan(20)
    expect(await traceOf(dir, true)).toEqual(plain)
  }

  it.each(readdirSync(join(ROOT, 'examples')))('the example %s gives the same trace', (name) =>
    expectSameTrace(join(ROOT, 'examples', name))
  )

  it.each(['sdk7', 'peer', 'authoritative', 'class', 'scriptable'])(
    'the template %s gives the same trace',
    async (template) => {
      const dir = createFolder()
      init({ dir, template })
      await expectSameTrace(dir)
    }
  )
})

describe('a release under test', () => {
  const SOURCE = `import { isServer } from '@dcl/sdk/network'
    import { Storage } from '@dcl/sdk/server'
    import { getRealm } from '~system/Runtime'
    export async function main() {
      const { realmInfo } = await getRealm({})
      console.log(DEBUG, realmInfo.isPreview)
      if (isServer()) await Storage.set('word', 'SECRET!')
      throw new Error('at the end')
    }`
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true }

  it("runs the server's bundle and the players', outside a preview, with the author's lines", async () => {
    const room = await loadRoom(createScene(SOURCE, { 'scene.json': sceneJson }), { release: true, allowErrors: true })
    await room.advanceUntil(() => room.server.errors.length > 0)
    for (const scene of [room.server, ...room.clients]) {
      expect(scene.logs[0].text).toBe('false false')
      expect(scene.errors[0].frames[0]).toContain('src/index.ts:8:')
    }
    expect(await room.server.stored('word')).toBe('SECRET!')
    room.dispose()
  })

  it('is no preview after a peer has lost its connection either', async () => {
    const room = await loadRoom(createScene(''), { release: true })
    room.disconnect(room.clients[0])
    room.reconnect(room.clients[0])
    await room.advance({ ticks: 1 })
    expect(room.clients[0].entity(0).get('RealmInfo')).toMatchObject({ isPreview: false, isConnectedSceneRoom: true })
  })

  it('is the default of `diorama test --release`, and the bytes are those of `build --for-players`', async () => {
    const dir = createScene(
      `import { isServer } from '@dcl/sdk/network'
      export function main() { console.log(DEBUG, isServer() ? 'SECRET' : main.toString()) }`,
      {
        'scene.json': sceneJson,
        'src/a.test.ts': `import { writeFileSync } from 'node:fs'
          import { loadScene } from 'diorama-sdk/test'
          it('runs', async () => writeFileSync('seen.txt', (await loadScene('.')).logs[0].text))`
      }
    )
    expect((await diorama('test', '--dir', dir, '--release')).code).toBe(0)
    const [, debug, main] = /^(\w+) (.+)$/.exec(readFileSync(join(dir, 'seen.txt'), 'utf8'))
    expect(debug).toBe('false')
    expect(main).not.toContain('SECRET')
    expect((await diorama('build', '--dir', dir, '--for-players', '--skip-type-check')).code).toBe(0)
    expect(readFileSync(join(dir, 'bin/index.js'), 'utf8')).toContain(main)
  })
})

it.each(['--no-optimise', '--no-optimize'])('builds with no pass for %s', async (flag) => {
  const dir = createScene(
    "import { engine, Transform } from '@dcl/sdk/ecs'\nfor (const [e] of engine.getEntitiesWith(Transform)) console.log(e)"
  )
  await diorama('build', '--dir', dir, '--production', '--skip-type-check', flag)
  expect(readFileSync(join(dir, 'bin/index.js'), 'utf8')).toMatch(/for\(let\[\w+]of [\w$]+\.getEntitiesWith\(/)
})
