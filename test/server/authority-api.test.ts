import { loadRoom, loadScene } from '@diorama/testing'
import { on, order, puppetRoom } from '../support/puppet.js'
import { createFolder, createScene, runScene, SCENE_JSON } from '../support/scenes.js'

const AUTHORITATIVE = { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } }

describe.each(['quickjs', 'v8'])('on a server in %s', (name) => {
  const start = (options = {}) => puppetRoom({ ...options, server: { engine: name, ...options.server } })

  it('tells the server from its players', async () => {
    const { everyone } = await start()
    expect(
      await everyone(() => [wasServerAtLoad, isServer(), isStateSynchronized(), isStateSyncronized(), room.isReady()])
    ).toEqual([
      [true, true, false, false, true],
      [false, false, true, true, true],
      [false, false, true, true, true]
    ])
  })

  it('lets the server share an entity at the top level of a file', async () => {
    const { everyone } = await start({ scene: { prelude: "if (isServer()) share('early')" } })
    expect(await everyone(() => texts())).toEqual([['early'], ['early'], ['early']])
  })

  it('names a message that only its sender has registered', async () => {
    const { ada, rest, reasons } = await start()
    await on(ada, () => registerMessages({ fresh: Schemas.Map({}) }).send('fresh', {}))
    await rest()
    expect(reasons()).toEqual([expect.stringContaining('a "fresh" message that is not registered')])
  })

  it('updates a stored value in one step, though it is changed in place and from many places', async () => {
    const { server } = await start()
    const result = await on(server, async () => {
      const add = (item) => Storage.player.update('0xAB', 'bag', (bag) => ((bag ??= []).push(item), bag))
      const first = await add('a')
      const all = Promise.all([
        add('b'),
        add('c'),
        Storage.player.update('0xab', 'bag', () => JSON.parse('?')).catch(() => 'threw')
      ])
      await Storage.player.set('0xab', 'bag', ['between'])
      return [first, (await all)[2], await Storage.player.get('0xab', 'bag')]
    })
    expect(result).toEqual([['a'], 'threw', ['between', 'b', 'c']])
  })

  it('carries messages to the server, to all, to some and to none', async () => {
    const { server, ada, bob, everyone } = await start()
    await everyone(() => void room.onMessage('say', ({ text }, { from }) => heard.push(`${text} from ${from}`)))
    await on(ada, (to) => room.send('say', { text: 'up' }, { to }), [bob.player.address])
    await on(
      server,
      (address) => {
        room.send('say', { text: 'all' })
        room.send('say', { text: 'one' }, { to: [address.toUpperCase()] })
        room.send('say', { text: 'none' }, { to: [] })
        room.send('say', { text: 'stranger' }, { to: ['0xdead'] })
      },
      bob.player.address
    )
    const all = 'all from authoritative-server'
    expect(await everyone(() => heard)).toEqual([
      [`up from ${ada.player.address}`],
      [all],
      [all, 'one from authoritative-server']
    ])
  })

  it('answers requests, and keeps its own errors to itself', async () => {
    const { server, ada } = await start({ allowErrors: true })
    const ask = (text) => on(ada, (text) => requests.request('ask', { text }, { timeoutMs: 2000 }), text)
    await expect(ask('early')).rejects.toThrow('no handler')
    await on(
      server,
      () =>
        void requests.onRequest('ask', async ({ text }, { from }) => {
          if (text === 'refuse') throw new RequestError('Not now.')
          if (text === 'crash') throw new Error('the password is hunter2')
          if (text === 'stall') await new Promise(() => {})
          return { text: `${text} ${from}` }
        })
    )
    expect(await ask('hello')).toEqual({ text: `hello ${ada.player.address}` })
    await expect(ask('refuse')).rejects.toThrow(/^Not now\.$/)
    await expect(ask('crash')).rejects.toThrow(/^The server failed to answer "ask". Its log says why\.$/)
    await expect(ask('stall')).rejects.toThrow('had no reply in time')
    expect(server.errors).toMatchObject([{ context: 'the handler of "ask"', message: 'the password is hunter2' }])
  })

  it('stores any JSON, for the world and for players, through a restart', async () => {
    const { server } = await start()
    const keys = ['a/b?c=%20&d#', '..', "'; DROP TABLE entries; --", '__proto__', 'ñ😀']
    await on(
      server,
      (keys) =>
        Promise.all([
          ...keys.map((key) => Storage.world.set(key, { key, list: [0, false, '\0\ud83d'] })),
          Storage.player.set('0xAB', 'score', 0),
          Storage.set('gone', 1),
          Storage.delete('gone')
        ]),
      keys
    )
    await server.restart()
    expect(await on(server, (keys) => Promise.all(keys.map((key) => Storage.get(key))), keys)).toEqual(
      keys.map((key) => ({ key, list: [0, false, '\0\ud83d'] }))
    )
    expect(
      await on(server, () =>
        Promise.all([
          Storage.player.get('0xab', 'score'),
          Storage.player.get('0xcd', 'score'),
          Storage.get('score'),
          Storage.get('gone')
        ])
      )
    ).toEqual([0, null, null, null])
  })

  it('has players, timers, triggers and rays', async () => {
    const { server, ada, bob, room, rest } = await start()
    await on(server, () => {
      const [area, post] = [engine.addEntity(), engine.addEntity()]
      Transform.create(area, { position: { x: 8, y: 1, z: 12 } })
      TriggerArea.setBox(area)
      triggerAreaEventsSystem.onTriggerEnter(area, ({ trigger }) => {
        heard.push(PlayerIdentityData.get(trigger.entity).address)
        const opts = { direction: { x: -1, y: 0, z: 0 }, collisionMask: ColliderLayer.CL_PLAYER }
        const cast = () =>
          raycastSystem.registerGlobalDirectionRaycast({ entity: post, opts }, ({ hits }) =>
            heard.push(hits[0].length.toFixed(1))
          )
        setTimeout(cast, 500)
      })
      Transform.create(post, { position: { x: 12, y: 1, z: 12 } })
      onLeaveScene((address) => heard.push(`${address} left`))
    })
    await bob.player.walkTo({ x: 8, y: 0, z: 12 })
    await room.advance({ seconds: 1 })
    expect(server.avatarOf(bob).position).toEqual({ x: 8, y: 0, z: 12 })
    expect(await on(ada, (userId) => getPlayer({ userId }).position, bob.player.address)).toEqual({ x: 8, y: 0, z: 12 })
    room.leave(bob)
    await rest()
    expect(await on(server, () => heard)).toEqual([bob.player.address, '3.7', `${bob.player.address} left`])
    expect(server.findAll({ component: 'PlayerIdentityData' })).toHaveLength(1)
  })

  it('names the source line of an error, awaited or not', async () => {
    const dir = createScene(
      `import { isServer } from '@dcl/sdk/network'
      async function stray() { await null; throw new Error('stray') }
      export function main() { if (isServer()) { void stray(); throw new Error('direct') } }`,
      AUTHORITATIVE
    )
    const { code, server } = await runScene(dir, '--engine', name)
    expect(code).toBe(1)
    expect(server.errors.map(({ message, frames }) => [message, /src\/index.ts:\d+/.exec(frames[0])[0]])).toEqual([
      ['direct', 'src/index.ts:3'],
      ['stray', 'src/index.ts:2']
    ])
  })
})

describe('messages', () => {
  it('fill in missing fields, and report what cannot be sent', async () => {
    const { server, ada, rest } = await puppetRoom({ allowErrors: true })
    await on(server, () => void room.onMessage('shot', (data) => heard.push(data)))
    await on(ada, () => {
      room.send('shot', { hit: true })
      room.send('shot', { at: 1.5 })
      room.send('say', { text: 'x'.repeat(13_000) })
      room.send('shout', {})
    })
    await rest()
    expect(await on(server, () => heard)).toEqual([{ at: 0, hit: true }])
    expect(ada.errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('"shot" was not sent, because of its field "at"'),
      expect.stringContaining('a packet holds 12288'),
      expect.stringContaining('There is no message "shout"')
    ])
  })

  it('come after the changes of their tick', async () => {
    const { server, ada, rest } = await puppetRoom()
    await on(ada, () => void room.onMessage('say', () => heard.push(texts())))
    await on(server, () => room.send('say', {}) && share('fresh'))
    await rest()
    expect(await on(ada, () => heard)).toEqual([['fresh']])
  })

  it('wait for a connection, whereas a request that was under way fails', async () => {
    const { room: kit, server, ada, rest } = await puppetRoom()
    await on(server, () => {
      requests.onRequest('ask', () => new Promise(() => {}))
      room.onMessage('say', ({ text }) => heard.push(text))
    })
    await on(ada, () => {
      room.onReady((isReady) => heard.push(isReady))
      requests.request('ask', { text: '' }).catch(({ message }) => heard.push(message))
    })
    kit.disconnect(ada)
    await rest()
    await on(ada, () => room.send('say', { text: 'queued' }))
    kit.reconnect(ada)
    await kit.advance({ seconds: 2 })
    expect(await on(server, () => heard)).toEqual(['queued'])
    expect(await on(ada, () => heard)).toEqual([false, 'The request "ask" lost its connection to the server.', true])
  })

  it('have listeners that can be counted and removed', async () => {
    const { ada } = await puppetRoom({ players: 1 })
    const counts = await on(ada, () => {
      const listener = () => {}
      const [stop] = ['say', 'say', 'shot'].map((name) => getRoom().onMessage(name, listener))
      return [() => {}, stop, stop, () => room.clear('say'), () => room.clear()].map(
        (step) => (step(), room.listenerCount('say') + room.listenerCount('shot'))
      )
    })
    expect(counts).toEqual([3, 2, 2, 1, 0])
  })

  it('of the MessageBus reach everyone else, under their real sender', async () => {
    const { ada, everyone } = await puppetRoom()
    await everyone(() => void (globalThis.bus = new MessageBus()).on('wave', (_, sender) => heard.push(sender)))
    await on(ada, () => bus.emit('wave', {}))
    expect(await everyone(() => heard)).toEqual([[ada.player.address], ['self'], [ada.player.address]])
  })

  it('say what is missing in a scene with no server', async () => {
    const scene = await loadScene(
      createScene(`
      import { Schemas } from '@dcl/sdk/ecs'
      import { isServer, registerMessages } from '@dcl/sdk/network'
      export const main = () => isServer() || registerMessages({ ping: Schemas.Map({}) }).send('ping', {})`),
      { allowErrors: true }
    )
    expect(scene.errors).toMatchObject([{ message: expect.stringContaining('Add "authoritativeMultiplayer": true') }])
  })
})

it("gives a player the server's time, though their own clock is an hour out", async () => {
  const prelude = 'if (!network.isServer()) { const { now } = Date; Date.now = () => now() + 3_600_000 }'
  const { room, server, ada } = await puppetRoom({ scene: { prelude }, network: { delayMs: [100, 200] } })
  await room.advance({ seconds: 3 })
  const [truth, estimate] = [order(server, () => serverTime()), order(ada, () => serverTime())]
  await room.advance({ ticks: 3 })
  expect(Math.abs(estimate.value - truth.value)).toBeLessThan(70)
})

it('keeps players waiting for an async main, so that their first messages find its listeners', async () => {
  const room = await loadRoom(
    createScene(
      `
    import { Schemas } from '@dcl/sdk/ecs'
    import { isServer, registerMessages } from '@dcl/sdk/network'
    const room = registerMessages({ hello: Schemas.Map({}) })
    export async function main() {
      if (!isServer()) return room.send('hello', {})
      await new Promise((resolve) => setTimeout(resolve, 1000))
      const { onEnterScene } = await import('@dcl/sdk/players')
      room.onMessage('hello', () => console.log('heard', typeof onEnterScene))
    }`,
      AUTHORITATIVE
    ),
    { players: 1 }
  )
  expect(room.server.logs).toMatchObject([{ text: 'heard function' }])
})

describe('storage', () => {
  it('applies many writes at once in order, each with the value that it was given', async () => {
    const { server } = await puppetRoom({ players: 0 })
    const outcome = await on(server, async () => {
      const value = { count: 0 }
      const calls = Array.from(
        { length: 300 },
        (_, i) => (value.count++, i % 2 ? Storage.get('last') : Storage.set('last', value))
      )
      return Promise.all(calls)
    })
    expect(outcome).toEqual(Array.from({ length: 300 }, (_, i) => (i % 2 ? { count: i } : true)))
  })

  it('lists by prefix, a page at a time', async () => {
    const world = { 'a%1': 1, 'a%2': 2, 'a%3': 3, ab: 4 }
    const { server } = await puppetRoom({ players: 0, server: { storage: { world } } })
    expect(await on(server, () => Storage.getValues({ prefix: 'a%', limit: 1, offset: 1 }))).toEqual({
      data: [{ key: 'a%2', value: 2 }],
      pagination: { offset: 1, total: 3 }
    })
  })

  it('tells the scene of each write that fails, and keeps the old value', async () => {
    const { server } = await puppetRoom({ players: 0, allowErrors: true, server: { limits: { storageBytes: 1000 } } })
    const outcomes = await on(server, async () => [
      await Storage.set('key', 'old'),
      await Storage.set('key', 'x'.repeat(1000)),
      await Storage.player.set('0xa', 'key', 'x'.repeat(600_000)),
      await Storage.set('key', undefined),
      await Storage.get('key')
    ])
    expect(outcomes).toEqual([true, false, false, false, 'old'])
    expect(server.errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('quota of 1000 bytes is used up'),
      expect.stringContaining('the limit is 524288'),
      expect.stringContaining('use delete')
    ])
  })

  it('prefers a stored variable to that of .env, and lets no player or scene at them', async () => {
    const files = { '.env': 'BOTH=file\nFILE="only here"\n' }
    const { server, ada } = await puppetRoom({ players: 1, files, server: { env: { BOTH: 'stored' } } })
    expect(await on(server, () => Promise.all(['BOTH', 'FILE', 'NONE', 'constructor'].map(EnvVar.get)))).toEqual([
      'stored',
      'only here',
      '',
      ''
    ])
    const overwrite = () =>
      signedFetch({ url: 'http://localhost/env/BOTH', init: { method: 'PUT', body: '{"value":"x"}' } })
    expect(await on(server, overwrite)).toMatchObject({ status: 403 })
    for (const call of [
      () => EnvVar.get('BOTH'),
      () => Storage.get('a'),
      () => Storage.player.set('0xa', 'a', 1),
      () => teleportPlayer('0xa', {})
    ])
      await expect(on(ada, call)).rejects.toThrow('works only on the server')
    await expect(on(ada, () => signedFetch({ url: 'http://localhost/env/BOTH' }))).rejects.toThrow('no network')
  })

  it('lasts from one `diorama run` to the next, in the folder of --data', async () => {
    const source = `
      import { isServer } from '@dcl/sdk/network'
      import { Storage } from '@dcl/sdk/server'
      export async function main() {
        if (!isServer()) return
        const runs = ((await Storage.get<number>('runs')) ?? 0) + 1
        console.log(runs, await Storage.set('runs', runs))
      }`
    const data = createFolder()
    const run = async (...flags) => (await runScene(createScene(source, AUTHORITATIVE), ...flags)).server.logs[0].text
    expect([await run('--data', data), await run('--data', data, '--players', '2'), await run()]).toEqual([
      '1 true',
      '2 true',
      '1 true'
    ])
  })
})
