/** A real server whose different scenes share one thread. */
import { createBot, servedScene, startCli, until } from '../support/servers.js'

const FAULTS = {
  'time limit': "'a'.repeat(2e6).indexOf('a'.repeat(1e6) + 'b')",
  'memory limit': '(() => { for (const held = []; ; ) held.push(new Uint8Array(2 ** 24)) })()',
  // One message that puts a custom component of 20 MB. Having the SDK encode as much would take seconds.
  "world's limit of 16 MB": `require('~system/EngineApi').crdtSendToRenderer({
    data: ((words) => (words.set([2e7, 1, 9000, 5000, 1, 2e7 - 24]), new Uint8Array(words.buffer)))(new Uint32Array(5e6))
  }).then(() => 0)`
}

it('restarts a scene that breaks a limit apart from the others, which keep their state and their secrets', async () => {
  const dirs = ['calm', ...Object.keys(FAULTS)].map((_, i) =>
    servedScene('share(String(Math.random()))', {}, { '.env': `SECRET=${i}` })
  )
  const cli = startCli([
    'serve',
    ...dirs,
    ...'--port 0 --scenes-per-thread 4 --memory-limit 128 --time-limit 3000'.split(' ')
  ])
  const linesOf = (wanted) => cli.lines.filter(({ event }) => event === wanted)
  await until(() => linesOf('listening').length === dirs.length)
  const bots = await Promise.all(linesOf('listening').map(({ url }) => createBot(url).connect()))
  const [calm, ...faulty] = bots
  const calmState = calm.texts()

  expect(await Promise.all(bots.map((bot) => bot.run("EnvVar.get('SECRET')")))).toEqual(['0', '1', '2', '3'])
  await calm.run("Storage.set('key', (globalThis.kept = 'calm'))")
  expect(await faulty[0].run("Storage.get('key')")).toBe(null)
  expect(await faulty[0].run('globalThis.kept')).toBe(null)

  for (const [i, [limit, code]] of Object.entries(FAULTS).entries()) {
    const before = faulty[i].texts().join()
    faulty[i].run(code).catch(() => {})
    await until(() => faulty[i].isConnected && ![before, ''].includes(faulty[i].texts().join()))
    expect(linesOf('died')[i].msg).toContain(limit)
  }
  expect(linesOf('died').map(({ scene }) => scene)).toEqual(
    linesOf('listening')
      .slice(1)
      .map(({ scene }) => scene)
  )
  expect(linesOf('start-failed')).toEqual([])
  expect(calm.texts()).toEqual(calmState)
  expect(await calm.run('globalThis.kept')).toBe('calm')

  // Apart from the others, a scene has the whole of a world.
  await faulty[2].run(Object.values(FAULTS)[2])
  expect(await faulty[2].run('1')).toBe(1)
  expect(linesOf('died')).toHaveLength(faulty.length)
}, 120_000)
