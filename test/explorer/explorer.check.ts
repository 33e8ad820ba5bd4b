/** Our bundles in a real explorer. Each test takes a minute or two, so `npm test` leaves them out. */
import { Schemas } from '@diorama/ecs'
import { createSigner } from '@diorama/server/keys'
import { freePort } from '../../scripts/cluster-services.js'
import { startContentServer } from '../support/content-server.js'
import { openExplorer, VIEWPORT } from '../support/real-explorer.js'
import { createScene, SCENE_JSON } from '../support/scenes.js'
import { admin, createBot, startCli, startPreview, startServer } from '../support/servers.js'
import { PROBE_SCENE } from './probe-scene.js'

const TIMEOUT_MS = 600_000
const KEY = '42'.repeat(32)
const CENTRE = [VIEWPORT.width / 2 + 40, VIEWPORT.height / 2 - 40]

const probeScene = (serverUrl, world?) =>
  createScene(PROBE_SCENE, {
    'scene.json': {
      ...SCENE_JSON,
      authoritativeMultiplayer: true,
      serverStrict: true,
      serverUrl,
      worldConfiguration: world && { name: world },
      spawnPoints: [{ default: true, position: { x: 8, y: 0, z: 4 }, cameraTarget: { x: 8, y: 1.75, z: 16 } }]
    }
  })

async function joinAsBot(url) {
  const bot = createBot(url)
  const Count = bot.engine.defineComponent('Count', { value: Schemas.Int })
  const text = Schemas.Map({ text: Schemas.String })
  const room = bot.network.registerMessages({ press: Schemas.Map({}), order: Schemas.Map({ name: Schemas.String }) })
  const requests = bot.network.registerRequests({ tell: { request: text, reply: text } })
  await bot.connect({ timeoutMs: 60_000 })
  return {
    press: () => room.send('press', {}),
    count: () => [...bot.engine.getEntitiesWith(Count)][0][1].value,
    tell: async (order) => (await requests.request('tell', { text: order }, { timeoutMs: 60_000 })).text
  }
}

const strongestOf = (rgb) =>
  ['red', 'green', 'blue'].find((_, i) => rgb.every((other, k) => k === i || rgb[i] > other + 80))
const lastOf = (explorer, topic) =>
  explorer
    .probes()
    .findLast((line) => line.startsWith(`${topic} `))
    ?.slice(topic.length + 1)

async function expectSharedCounter(explorer, bot) {
  await explorer.logs(/^ray true 4\.0/)
  await explorer.logs(/^mover 5,14/)
  expect(await explorer.logs(/^proven/)).toBe(`proven ${lastOf(explorer, 'player')}`)
  await explorer.until(async () => strongestOf((await explorer.coloursAt(CENTRE))[0]) === 'red')

  await bot.press()
  await explorer.logs(/^count 1$/)
  await explorer.logs(/^clicked true/, explorer.click)
  const presses = () => 1 + explorer.probes().filter((line) => line.startsWith('clicked')).length
  await explorer.until(() => bot.count() === presses() && lastOf(explorer, 'count') === String(presses()))
  await explorer.until(async () => strongestOf((await explorer.coloursAt(CENTRE))[0]) === 'green')
}

it.each([
  ['a World', 'probe.dcl.eth', ''],
  ['Genesis City', undefined, '/content']
])(
  'plays a production bundle deployed to %s, which joins its own server beside a bot and cannot cheat',
  async (_, world, path) => {
    const content = Object.assign(await startContentServer(createSigner(KEY).address), { world })
    const host = `127.0.0.1:${await freePort()}`
    const dir = probeScene(`ws://${host}/`, world)
    const deployed = await startCli(['deploy', '--dir', dir, '-tc', content.url + path], { DCL_PRIVATE_KEY: KEY })
      .exited
    expect(deployed).toMatchObject({ code: 0 })
    const flags = ['--port', host.split(':')[1], '--public-address', host, '--content-server', content.url + path]
    const server = await startServer(dir, flags)
    const bot = await joinAsBot(server.url)
    const explorer = await openExplorer(content.url, { isPreview: false })
    await explorer.logs(/^started production/)
    await expectSharedCounter(explorer, bot)
    const count = bot.count()
    expect((await admin('storage', 'scene', 'get', 'count', '--target', server.url)).stdout).toBe(`${count}\n`)

    await bot.tell('cheat')
    await server.logged(({ event, msg }) => event === 'refused' && msg.includes('a change to Count'))
    await explorer.until(() => explorer.probes().includes('count 1000') && lastOf(explorer, 'count') === String(count))
    expect(bot.count()).toBe(count)

    const step = () => explorer.page.keyboard.press('s', { delay: 300 })
    await explorer.until(() => lastOf(explorer, 'at') !== '8,4', step)
    await explorer.until(async () => (await bot.tell('')) === lastOf(explorer, 'at'))
    expect(server.lines.filter(({ event }) => event === 'refused')).toHaveLength(1)

    await bot.tell('teleport')
    await explorer.logs(/^at 3,3$/)
    await bot.tell('leap')
    await explorer.until(() => explorer.probes().includes('at 14,14') && lastOf(explorer, 'at') === '3,3')
    expect(await bot.tell('')).toBe('3,3')
  },
  TIMEOUT_MS
)

it(
  "plays a development bundle from a preview, which joins the preview's server in place of the public one",
  async () => {
    const preview = await startPreview(probeScene('wss://play.example.com/scenes/probe'))
    const explorer = await openExplorer(preview.url)
    expect(await explorer.logs(/^started/)).toBe('started development')
    await expectSharedCounter(explorer, await joinAsBot(preview.url))
  },
  TIMEOUT_MS
)
