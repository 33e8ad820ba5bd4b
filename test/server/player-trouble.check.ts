/** One published scene on a real server, whose log must lead to each player's trouble. */
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { Schemas } from '@diorama/ecs'
import { freePort } from '../../scripts/cluster-services.js'
import { prepareDeployment } from '../../packages/cli/src/deploy/deployment.js'
import { inBrowser, openPage } from '../support/browser.js'
import { joinFromExplorer } from '../support/explorer-player.js'
import { CLI, createFolder, createScene, diorama, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { admin, afterTest, createBot, spawnCli, startCli, until } from '../support/servers.js'

const SOURCE = `import { engine, Schemas } from '@dcl/sdk/ecs'
import { isServer, registerMessages, registerRequests, syncEntity } from '@dcl/sdk/network'
import { setInterest } from '@dcl/sdk/server'
import { onEnterScene, onLeaveScene } from '@dcl/sdk/players'
const requests = registerRequests({ buy: { request: Schemas.Boolean, reply: Schemas.Int } })
const room = registerMessages({ wave: Schemas.Int })
const Lamp = engine.defineComponent('Lamp', { isOn: Schemas.Boolean })
if ((globalThis as any).failsAtOnce) throw new Error('no floor')
export function main() {
  if (!isServer()) {
    engine.addSystem(() => { throw new RangeError('no wheel') })
    return Promise.reject(new Error('no door'))
  }
  const later = async () => { await null; throw new Error('no stock') }
  requests.onRequest('buy', (waits) => { if (waits) return later(); console.log('buying'); throw new Error('no profile') })
  room.onMessage('wave', async () => { await null; throw new Error('no hand') })
  const [lamp, asked] = [engine.addEntity(), new Set<string>()]
  Lamp.create(lamp)
  syncEntity(lamp, [Lamp.componentId])
  Lamp.validateBeforeChange(() => { throw new Error('no bulb') })
  setInterest({ rule: (_, address) => { if (asked.size < asked.add(address).size) throw new Error('no rule'); return true } })
  onEnterScene(() => console.log('entering'))
  onLeaveScene(() => { engine.addSystem(function after() { engine.removeSystem(after); console.log('about nobody') }); throw new Error('no save') })
}`
let server, url, version, dir, deployed

const placeOf = (text) => `src/index.ts:${SOURCE.split('\n').findIndex((line) => line.includes(text)) + 1}:`
const lineOf = (address, text) => server.logged((line) => line.address === address && line.msg.includes(text))
const metric = async (side) => {
  const text = await (await fetch(new URL('/metrics', url.replace('ws', 'http')))).text()
  return Number(new RegExp(`diorama_errors_total\\{scene="hall",side="${side}"\\} (\\d+)`).exec(text)[1])
}

async function joinAsBot() {
  const bot = createBot(url)
  const requests = bot.network.registerRequests({ buy: { request: Schemas.Boolean, reply: Schemas.Int } })
  const room = bot.network.registerMessages({ wave: Schemas.Int })
  const Lamp = bot.engine.defineComponent('Lamp', { isOn: Schemas.Boolean })
  await bot.connect()
  return { bot, room, Lamp, address: bot.address, buy: (waits) => requests.request('buy', waits).catch(() => {}) }
}

/** Explorers get a deployment, and the server then gets a later version whose lines have all moved. */
beforeAll(async () => {
  const port = await freePort()
  url = `ws://127.0.0.1:${port}/scenes/hall`
  server = spawnCli(['serve', '--data', createFolder(), '--port', String(port), '--offline'], {}, CLI, createFolder())
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, serverUrl: url }
  dir = createScene(SOURCE, { 'scene.json': sceneJson })
  const { files } = await prepareDeployment(dir, { skipTypeCheck: true })
  deployed = createFolder({ 'scene.json': sceneJson, 'bin/index.js': String(files[0].bytes) })
  writeFiles(dir, { 'src/index.ts': `\n\n\n${SOURCE}` })
  await server.logged(({ event }) => event === 'listening')
  const { stdout } = await admin('publish', '--dir', dir, '--target', url, '--skip-type-check')
  version = /version (\w+)/.exec(stdout)[1]
})
afterAll(() => server.kill())

it("names the player and the version in each line about them, though another's error was the same", async () => {
  const before = await metric('server')
  for (const { bot, room, Lamp, address, buy } of [await joinAsBot(), await joinAsBot()]) {
    const [lamp] = await until(() => [...bot.engine.getEntitiesWith(Lamp)][0])
    Lamp.getMutable(lamp).isOn = true
    await room.send('wave', 1)
    for (const waits of [false, false, true]) await buy(waits)
    bot.close()
    for (const text of [
      'joined',
      'entering',
      'buying',
      'no profile',
      'no stock',
      'no hand',
      'no bulb',
      'Refused',
      'no rule',
      'left',
      'no save'
    ])
      expect(await lineOf(address, text)).toMatchObject({ version })
    expect(server.lines.filter((line) => line.address === address && line.msg.includes('no profile'))).toHaveLength(1)
  }
  expect(await server.logged(({ msg }) => msg === 'about nobody')).not.toHaveProperty('address')
  expect((await metric('server')) - before).toBe(14)
})

it("logs an explorer's errors with the lines of the older bundle that it runs, and counts their repeats", async () => {
  const before = await metric('player')
  const { address } = await joinFromExplorer(deployed)
  for (const text of ['no door', 'no wheel']) expect((await lineOf(address, text)).msg).toContain(placeOf(text))
  await until(async () => (await metric('player')) - before > 10)
  expect(server.lines.filter((line) => line.address === address && line.event === 'player-error')).toHaveLength(2)
})

it("logs the error with which an explorer's scene failed to start", async () => {
  const code = readFileSync(join(deployed, 'bin/index.js'), 'utf8')
  const sceneJson = readFileSync(join(deployed, 'scene.json'), 'utf8')
  const failing = createFolder({ 'scene.json': sceneJson, 'bin/index.js': `globalThis.failsAtOnce = true\n\n${code}` })
  await expect(joinFromExplorer(failing)).rejects.toThrow('no floor')
  expect((await server.logged(({ msg }) => msg.includes('no floor'))).msg).toContain(placeOf('no floor'))
})

it('logs the errors of `run --server`, unless scene.json turns reports off', async () => {
  const source = `export async function main() {\n  void Promise.reject(new Error('no roof'))\n}`
  for (const reportPlayerErrors of [false, true]) {
    const own = createScene(source, {
      'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true, reportPlayerErrors }
    })
    await diorama('run', '--dir', own, '--skip-type-check', '--ticks', '45', '--server', url)
  }
  await server.logged(({ msg }) => msg.includes('no roof'))
  expect(server.lines.filter(({ msg }) => msg.includes('no roof'))).toMatchObject([
    { event: 'player-error', msg: expect.stringContaining('src/index.ts:2:') }
  ])
})

it("has `stack` find an older deployment's map for what an explorer printed", async () => {
  const { errors } = await joinFromExplorer(deployed)
  const pasted = await until(() => errors.find((text) => text.includes('no wheel')))
  const file = join(createFolder({ 'pasted.txt': pasted }), 'pasted.txt')
  expect(await diorama('stack', '--dir', dir, file)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(placeOf('no wheel'))
  })
})

it('refuses `logs` with a wrong token', async () => {
  const { exited } = startCli(['logs', '--target', url], { DIORAMA_ADMIN_TOKEN: 'not-the-token-of-this-server' })
  expect(await exited).toEqual({ code: 1, stderr: expect.stringContaining('The admin token is wrong') })
})

it('has `logs` print each wanted line once, over a lost connection', async () => {
  const sockets = []
  const line = createServer((socket) => {
    const onward = connect(Number(new URL(url).port), '127.0.0.1')
    for (const each of [socket, onward]) sockets.push(each.on('error', () => {}))
    socket.pipe(onward).pipe(socket)
  }).listen(0, '127.0.0.1')
  await once(line, 'listening')
  afterTest(() => line.close())
  const [ada, bob] = [await joinAsBot(), await joinAsBot()]
  for (const { buy } of [bob, ada]) await buy(false)
  const filters = ['--player', ada.address.toUpperCase(), '--level', 'error']
  const reader = startCli(['logs', '--target', `127.0.0.1:${line.address().port}/scenes/hall`, ...filters])
  await reader.logged(({ msg }) => msg.includes('no profile'))
  for (const socket of sockets) socket.destroy()
  for (const { buy } of [bob, ada]) await buy(true)
  await reader.logged(({ msg }) => msg.includes('no stock'))
  expect(reader.lines.map(({ msg }) => /no \w+/.exec(msg)?.[0])).toEqual(['no rule', 'no profile', 'no stock'])
})

inBrowser("logs the error that ended a scene on its page, before the page's connection was up", async () => {
  const source = `import { isServer } from '@dcl/sdk/network'\nif (!isServer()) throw new Error('no walls')`
  const own = createScene(source, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } })
  const target = url.replace(/^ws(.*)hall$/, 'http$1hut')
  await admin('publish', '--dir', own, '--target', target, '--skip-type-check')
  await openPage(target)
  const { msg, address } = await server.logged((line) => line.msg.includes('no walls'))
  expect(msg).toMatch(/The scene stopped in its top-level code: no walls\n +at src\/index.ts:2:/)
  await lineOf(address, 'left')
})
