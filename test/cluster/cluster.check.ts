/** It needs Redis and PostgreSQL, so `npm test` leaves it out. */
import { setTimeout } from 'node:timers/promises'
import { RedisConnection } from '../../packages/cluster/src/redis-connection.js'
import { inBrowser, openPage, source, viewedScene } from '../support/browser.js'
import { startCluster } from '../support/cluster.js'
import { joinFromExplorer, sceneWithServerAt } from '../support/explorer-player.js'
import { admin, createBot, servedScene, startServer, until } from '../support/servers.js'

let cluster, nodes
beforeAll(async () => ({ nodes } = cluster = await startCluster()))
afterAll(() => cluster?.stop())

const join = (node, name, options?) => createBot(node.urlOf(name), options).connect()
const others = (node) => nodes.filter((each) => each !== node)
const starts = (name) =>
  nodes.flatMap(({ lines }) => lines).filter(({ event, scene }) => event === 'started' && scene === name)

/** Each run of it shows an id of its own, and writes without end. It logs each write that was acknowledged. */
const WRITER = `
  const run = String(Math.random())
  share(run)
  void (async () => {
    for (let i = 0; ; i++) {
      if (await Storage.set(run + '-' + i, i)) console.log('stored ' + run + '-' + i)
      await Storage.set('writer', run)
      await new Promise((resolve) => setTimeout(resolve, 30))
    }
  })()`

async function expectNoneLost(name, lines) {
  const acknowledged = lines
    .filter(({ scene, msg }) => scene === name && msg.startsWith('stored '))
    .map(({ msg }) => msg.slice(7))
  const { stdout } = await admin('storage', 'scene', 'list', '--target', nodes[0].urlOf(name))
  const stored = new Set(
    stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).key)
  )
  expect(acknowledged.length).toBeGreaterThan(0)
  expect(acknowledged.filter((key) => !stored.has(key))).toEqual([])
}

/** A bot that came in through the very node that has its room. */
async function writerOnItsNode(name) {
  await cluster.publish(name, WRITER)
  const first = await join(nodes[0], name)
  const [{ node }] = await cluster.roomsOf(name)
  const bot = await join(node, name)
  first.close()
  await node.logged(({ scene, msg }) => scene === name && msg.startsWith('stored '))
  const [run] = bot.texts()
  return {
    node,
    bot,
    run,
    moved: () => until(() => bot.isConnected && bot.texts().length === 1 && bot.texts()[0] !== run)
  }
}

it('leads players from every node to one room, as who they have proven to be', async () => {
  await cluster.publish('hall', 'share(String(Math.random()))')
  const bots = await Promise.all([...nodes, ...nodes].map((node) => join(node, 'hall')))
  expect(new Set(bots.map((bot) => bot.texts().join())).size).toBe(1)
  expect(await Promise.all(bots.map((bot) => bot.run('from')))).toEqual(bots.map(({ address }) => address))
  expect(await cluster.roomsOf('hall')).toMatchObject([{ players: 6 }])
  await expect(join(nodes[1], 'nowhere')).rejects.toThrow('no scene has been published')
  await expect(createBot(nodes[1].urlOf('hall').replace('127.0.0.1', 'localhost')).connect()).rejects.toThrow(
    'public address'
  )
  bots[0].moveTo({ x: 500, y: 0, z: 15 })
  await until(() => bots[0].corrections === 1)
})

it('opens instances past the cap, which share their storage through atomic updates', async () => {
  await cluster.publish('arena', '', { serverInstances: { players: 2, max: 3 } })
  const bots = await Promise.all([...nodes, ...nodes].map((node) => join(node, 'arena')))
  expect((await cluster.roomsOf('arena')).map(({ id, players }) => `${id}: ${players}`).sort()).toEqual([
    'arena.2: 2',
    'arena.3: 2',
    'arena: 2'
  ])
  await Promise.all(
    bots.map((bot) => bot.run("Promise.all([1, 2, 3].map(() => Storage.update('count', (count) => count + 1)))"))
  )
  expect(await bots[0].run("Storage.get('count')")).toBe(18)

  const late = createBot(nodes[0].urlOf('arena'))
  await expect(late.connect({ timeoutMs: 3000 })).rejects.toThrow('the scene is full')
  bots[0].close()
  await late.connect()
})

it('restarts an instance that breaks a limit, and not the others of its thread', async () => {
  await cluster.publish('booths', 'share(String(Math.random()))', { serverInstances: { players: 1 } })
  const bots = []
  // With four rooms on three nodes, two are on one.
  while (bots.length < 4) bots.push(await join(nodes[0], 'booths'))
  const rooms = await cluster.roomsOf('booths')
  const { id } = rooms.find((room) => rooms.some((other) => other !== room && other.node === room.node))
  const culprit = bots[Number(id.split('.')[1] ?? 1) - 1]
  const before = bots.map((bot) => bot.texts().join())
  culprit.run('(() => { for (const held = []; ; ) held.push(new Uint8Array(2 ** 24)) })()').catch(() => {})
  await until(() => culprit.isConnected && ![before[bots.indexOf(culprit)], ''].includes(culprit.texts().join()))
  expect(await Promise.all(bots.map((bot) => bot.run('1')))).toEqual([1, 1, 1, 1])
  expect(bots.map((bot, i) => bot.texts().join() === before[i])).toEqual(bots.map((bot) => bot !== culprit))
})

it('gives a new version to new rooms, closes empty ones, and restores the last version', async () => {
  await cluster.publish('news', "share('one')")
  const early = await join(nodes[1], 'news')
  await cluster.publish('news', "share('two')")
  const second = await join(nodes[2], 'news')
  expect(second.texts()).toEqual(['one'])
  for (const bot of [early, second]) bot.close()
  // It lands while the empty room closes.
  const closed = await until(() =>
    nodes.flatMap(({ lines }) => lines).find(({ event, scene }) => event === 'closed' && scene === 'news')
  )
  expect(closed.msg).toContain('it is empty, and a version has been published since')
  const late = await join(nodes[2], 'news')
  expect([late.texts(), (await cluster.roomsOf('news')).length]).toEqual([['two'], 1])
  await admin('publish', '--target', nodes[1].urlOf('news'), '--restore', '--restart')
  await until(() => late.texts().join() === 'one')
})

it('streams ranges of a file, and prunes only the versions that no room runs', async () => {
  const film = Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 251))
  await cluster.publish('pruned', "share('first')", {}, { 'film.mp4': film })
  const get = (path, init?) => fetch(`http://${nodes[1].host}${path}`, init)
  const { files } = await (await get('/scenes/pruned/build')).json()
  const download = async (range) =>
    Buffer.from(await (await get(`/content/contents/${files['film.mp4']}`, { headers: { range } })).arrayBuffer())
  expect((await download('bytes=7-270000')).equals(film.subarray(7, 270_001))).toBe(true)

  const bot = await createBot(nodes[2].urlOf('pruned')).connect()
  await cluster.publish('pruned', "share('second')")
  expect(await cluster.publish('pruned', "share('third')", {}, {}, '--keep', '1')).toContain('Deleted 1 old versions')
  expect((await download('bytes=0-')).equals(film)).toBe(true)
  bot.close()
})

it("tries a version on any node against the scene's values, lists the versions, and goes back to any", async () => {
  const target = ['--target', nodes[1].urlOf('tried')]
  const versions = async () => JSON.parse((await admin('versions', ...target, '--json')).stdout).versions
  await cluster.publish('tried', "share('one')")
  const bot = await join(nodes[0], 'tried')
  await bot.run("Storage.set('score', 5)")
  const dir = servedScene(
    "return Storage.update('score', (score) => score + 1).then((score) => { throw new Error('it is ' + score) })"
  )
  expect(await admin('publish', '--dir', dir, ...target, '--skip-type-check', '--restart')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/it is 6\n.*src\/index\.ts/)
  })
  expect(await bot.run("Storage.get('score')")).toBe(5)

  await cluster.publish('tried', "share('two')")
  const [second, first, ...more] = await versions()
  expect(more).toEqual([])
  expect(second).toMatchObject({ isCurrent: true, rooms: [], publishedAt: expect.stringMatching(/Z$/) })
  expect(first).toMatchObject({ isCurrent: false, rooms: [{ name: 'tried', players: 1, state: 'running' }] })
  await admin('publish', ...target, '--restore', first.id, '--skip-trial')
  expect((await versions())[0]).toEqual({ ...first, isCurrent: true })
})

it('stays healthy with a room whose start failed, names it, and replaces it with the next version', async () => {
  await cluster.publish('failing', "throw new Error('broken')")
  const bot = await join(nodes[0], 'failing')
  const [{ node }] = await cluster.roomsOf('failing')
  expect(await node.health()).toMatchObject({ healthy: true, failedStarts: ['failing'] })
  await cluster.publish('failing', "share('mended')")
  await until(() => bot.texts().join() === 'mended')
})

it("starts a killed node's room elsewhere, and loses no acknowledged write", async () => {
  const { node, moved } = await writerOnItsNode('killed')
  await node.kill('SIGKILL')
  const { lines } = node
  await moved()
  expect(await cluster.roomsOf('killed', others(node))).toMatchObject([{ players: 1 }])
  await node.start()
  await expectNoneLost('killed', lines)
})

it('fails no command of Colyseus when it hangs up on Redis, since some are never caught', async () => {
  const redis = new RedisConnection(cluster.redis.url)
  await redis.connected()
  const waiting = redis.presence.brpop('nothing', 30)
  redis.close()
  const later = redis.presence.get('nothing')
  expect(await Promise.race([waiting, later, setTimeout(300, 'unanswered')])).toBe('unanswered')
})

it('drains on SIGTERM: the scene saves, and its successor finds that', async () => {
  await cluster.publish(
    'drained',
    "onLeaveScene(() => Storage.set('left', 'yes')); Storage.get('left').then((left) => share(String(left)))"
  )
  const bot = await join(nodes[0], 'drained')
  await until(() => bot.texts().join() === 'null')
  const [{ node }] = await cluster.roomsOf('drained')
  expect(await node.kill('SIGTERM')).toEqual({ code: 0, stderr: '' })
  await until(() => bot.texts().join() === 'yes')
  await node.start()
})

it.each([
  ['paused', (node, isAway) => node.signal(isAway ? 'SIGSTOP' : 'SIGCONT')],
  ['cut-off', (node, isAway) => node.setCut(isAway)]
])('lets no %s node write over its successor', async (name, setAway) => {
  const { node, bot, run, moved } = await writerOnItsNode(name)
  setAway(node, true)
  const newcomer = await join(others(node)[0], name)
  const [successor] = newcomer.texts()
  await until(async () => (await newcomer.run("Storage.get('writer')")) === successor)
  const oldKeys = () =>
    newcomer.run(`Storage.getValues({ prefix: '${run}' }).then(({ pagination }) => pagination.total)`)
  const before = await oldKeys()

  setAway(node, false)
  await moved()
  await cluster.healthy()
  await node.logged(({ scene, msg }) => scene === name && msg.includes('another room has taken its place'))
  await until(async () => (await cluster.roomsOf(name)).length === 1)
  expect([await oldKeys(), bot.texts()]).toEqual([before, [successor]])
  await expectNoneLost(
    name,
    nodes.flatMap(({ lines }) => lines)
  )
})

it('opens no twin when a create times out, and is then carried out after all', async () => {
  await cluster.publish('twin', 'share(String(Math.random()))')
  await cluster.publish('filler', '', { serverInstances: { players: 1 } })
  // Colyseus picks the node with the fewest rooms, so the other two get one each.
  await until(async () =>
    (await Promise.all(nodes.map((node) => node.health()))).every(({ scenes }) => Object.keys(scenes).length === 0)
  )
  let busy = []
  while (busy.length < 2) {
    await join(nodes[0], 'filler')
    await setTimeout(1200)
    busy = [...new Set((await cluster.roomsOf('filler')).map(({ node }) => node))]
  }
  const slow = nodes.find((node) => !busy.includes(node))
  slow.signal('SIGSTOP')
  const bots = await Promise.all([...busy, ...busy].map((node) => join(node, 'twin')))
  slow.signal('SIGCONT')
  bots.push(await join(slow, 'twin'))
  await slow.logged(({ event, scene }) => event === 'not-opened' && scene === 'twin')
  expect([new Set(bots.map((bot) => bot.texts().join())).size, starts('twin').length]).toEqual([1, 1])
})

it.each([
  ['redis', 'Redis', true],
  ['postgres', 'PostgreSQL', false]
])('keeps rooms ticking with %s down, says why, and recovers', async (name, title, canStore) => {
  await cluster.publish(name, WRITER)
  const bot = await join(nodes[0], name)
  const [{ node }] = await cluster.roomsOf(name)
  const texts = bot.texts()
  await cluster[name].stop()
  for (const each of nodes) await until(async () => (await each.health()).fault?.includes(title))
  expect((await fetch(`http://${node.host}/health`)).status).toBe(503)
  expect(await bot.run("Storage.set('during', 1)")).toBe(canStore)
  if (!canStore)
    await node.logged(({ level, msg }) => level === 'error' && /Storage.set[^]*PostgreSQL failed/.test(msg))
  expect((await join(node, name)).texts()).toEqual(texts)
  // Longer than a lease lasts.
  await setTimeout(3000)

  await cluster[name].start()
  await cluster.healthy()
  expect(await bot.run("Storage.set('after', 1)")).toBe(true)
  expect([(await join(others(node)[0], name)).texts(), starts(name).length]).toEqual([texts, 1])
  await expectNoneLost(name, node.lines)
})

it("takes over a single server's storage and variables", async () => {
  const dir = servedScene()
  const single = await startServer(dir)
  await (
    await createBot(single.url).connect()
  ).run(`Promise.all([Storage.set("'; DROP TABLE x; --", { a: ['é'] }), Storage.player.set('0xab', '__proto__', 7)])`)
  await admin('deploy-env', 'MODE', '--value', 'hard', '--dir', dir)
  await single.kill('SIGTERM')
  expect(await admin('storage', 'migrate', '--dir', dir, '--target', nodes[1].urlOf('moved'))).toMatchObject({
    stdout: 'Copied 3.\n'
  })
  await cluster.publish('moved')
  const bot = await join(nodes[2], 'moved')
  expect(
    await bot.run(
      `Promise.all([Storage.get("'; DROP TABLE x; --"), Storage.player.get('0xab', '__proto__'), EnvVar.get('MODE')])`
    )
  ).toEqual([{ a: ['é'] }, 7, 'hard'])
})

it('kicks and bans a player in every instance, from any node', async () => {
  await cluster.publish('strict', '', { serverInstances: { players: 2 } })
  const privateKey = `0x${'7'.repeat(64)}`
  const warden = await join(nodes[0], 'strict')
  await join(nodes[0], 'strict')
  const kicked = await join(nodes[1], 'strict', { privateKey })
  const rooms = await cluster.roomsOf('strict')
  const roomless = nodes.find((node) => rooms.every((room) => room.node !== node))
  expect(await admin('kick', kicked.address, '--target', roomless.urlOf('strict'))).toMatchObject({ code: 0 })
  expect(await until(() => kicked.closeReason)).toBe('you were kicked')

  const banned = await join(nodes[2], 'strict', { privateKey })
  expect(await warden.run(`banPlayer('${banned.address}', 'spam')`)).toBe(true)
  expect(await until(() => banned.closeReason)).toBe('you are banned: spam')
  await expect(join(roomless, 'strict', { privateKey })).rejects.toThrow('you are banned: spam')
  for (const command of [
    ['ban', banned.address],
    ['storage', 'export', '-']
  ])
    expect((await admin(...command, '--target', roomless.urlOf('strcit'))).stderr).toContain(
      'No scene is published as "strcit"'
    )
  const exported = await admin('storage', 'export', '-', '--target', roomless.urlOf('strict'))
  expect(exported.stdout).toContain(`{"scope":"ban","address":"${banned.address}"`)
}, 120_000)

inBrowser('plays in a browser from a node that has no room, in the version that the room runs', async () => {
  const publish = (colour, ...flags) => {
    const body = `if (isServer()) syncEntity(box(Color4.${colour}()), [Transform, MeshRenderer, Material]); else console.log('${colour} code')`
    const dir = viewedScene(
      source(body, "import { isServer, syncEntity } from '@dcl/sdk/network'"),
      {},
      { authoritativeMultiplayer: true }
    )
    return admin(
      'publish',
      '--dir',
      dir,
      '--target',
      nodes[0].urlOf('seen'),
      '--skip-type-check',
      '--skip-trial',
      ...flags
    )
  }
  await publish('Blue')
  await join(nodes[0], 'seen')
  await publish('Green')
  const [{ node }] = await cluster.roomsOf('seen')
  const { sees, shows } = await openPage(`http://${others(node)[0].host}/scenes/seen`)
  await sees('blue')
  await shows('console', 'Blue code$')
  await publish('Green', '--restart')
  await sees('green')
  await shows('console', 'Green code$')
})

it('refers a bundle in an explorer to the node that has its room, and takes it back after that node is lost', async () => {
  const name = 'from-explorer'
  const dirs = await Promise.all(
    nodes.slice(0, 2).map((node) => sceneWithServerAt(node.urlOf(name), {}, `share('run ' + Math.random())`))
  )
  expect(
    await admin('publish', '--dir', dirs[0], '--name', name, '--target', nodes[0].host, '--skip-type-check')
  ).toMatchObject({ code: 0 })
  // They dial different nodes, so at least one of them is referred.
  const players = await Promise.all(dirs.map((dir) => joinFromExplorer(dir)))
  await until(() => players.every((player) => player.isReady()))
  const [before] = players[0].texts()
  expect(players[1].texts()).toEqual([before])

  const home = nodes.find(({ lines }) => lines.some(({ event, scene }) => event === 'started' && scene === name))
  await home.kill()
  await until(() => players.every((player) => player.isReady() && player.texts()[0] !== before))
  expect(players[1].texts()).toEqual(players[0].texts())
  await home.start()
}, 120_000)

// This leaves nothing running, so it is the last.
it('stops on SIGTERM with both services down', async () => {
  await join(nodes[0], 'hall')
  await Promise.all([cluster.redis.stop(), cluster.postgres.stop()])
  expect(await Promise.all(nodes.map((node) => node.kill('SIGTERM')))).toEqual(
    nodes.map(() => ({ code: 0, stderr: '' }))
  )
})
