/** `--inspect`, over the inspector's protocol. Every scene here is in a path with spaces and an accent. */
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { inspectAddress, withInspectPorts } from '../../packages/cli/src/inspect-flags.js'
import { debug, placeOf } from '../support/debugger.js'
import { createScene, diorama, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { afterTest, createBot, servedScene, servedSource } from '../support/servers.js'

describe('the flags', () => {
  it.each([
    ['9230', { host: '127.0.0.1', port: 9230 }],
    ['localhost:0', { host: 'localhost', port: 0 }],
    ['[::1]:9230', { host: '::1', port: 9230 }]
  ])('read the address %s', (text, address) => expect(inspectAddress(text)).toEqual(address))

  it.each(['', 'door', '65536', 'localhost:'])('refuse the address "%s"', (text) =>
    expect(() => inspectAddress(text)).toThrow('Give a port')
  )

  it('take the next word only if it is an address', () => {
    expect(withInspectPorts(['--inspect', 'door.test.ts'])).toEqual(['--inspect=9229', 'door.test.ts'])
    expect(withInspectPorts(['--inspect-brk', '9230'])).toEqual(['--inspect-brk', '9230'])
  })

  it('say that a port is taken, and how to choose another', async () => {
    const other = createServer().listen(0, '127.0.0.1')
    afterTest(() => other.close())
    await once(other, 'listening')
    const { port } = other.address()
    expect(await diorama('run', '--dir', createScene(''), `--inspect=${port}`)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(`^The debugger cannot listen on 127.0.0.1:${port} .*--inspect=PORT`)
    })
  })
})

describe('run', () => {
  const SOURCE = `import { engine } from '@dcl/sdk/ecs'
    interface Purse { coins: number }
    const purse: Purse = { coins: 3 }
    engine.addSystem(function spend() {
      const left: number = --purse.coins
      debugger
      throw new Error('only ' + left)
    })`
  const run = (dir) => ['run', '--dir', dir, '--skip-type-check', '--ticks', '1']

  it('stops before the scene, and then at a top-level breakpoint in the server and in each player', async () => {
    const dir = createScene(SOURCE.replace('debugger', '').replace(/throw.*/, ''), {
      'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true }
    })
    const place = placeOf(join(dir, 'src/index.ts'), 'const purse')
    const session = await debug([...run(dir), '--players', '2', '--inspect-brk=0'], [place])
    expect(session.url).toMatch('ws://127.0.0.1:')
    const stops = []
    while (stops.length < 4) {
      const stop = await session.nextStop()
      stops.push([await stop.read('__player'), stop.place])
      await stop.resume()
    }
    expect(stops).toEqual([
      ['Server', undefined],
      ['Server', place],
      ['Player 1', place],
      ['Player 2', place]
    ])
    expect(await session.exited).toBe(0)
  })

  it("uses an inspector that is open, outlasts the time limit at `debugger`, and still names an error's line", async () => {
    const dir = createScene(SOURCE)
    const session = await debug([...run(dir), '--time-limit', '1', '--inspect'], [], ['--inspect-brk=0'])
    await (await session.nextStop()).resume()
    const stop = await session.nextStop()
    expect(stop.place).toEqual(placeOf(join(dir, 'src/index.ts'), 'debugger'))
    expect(await stop.read('({ left, purse })')).toEqual({ left: 2, purse: { coins: 2 } })
    await stop.resume()
    await session.printed(/only 2\s+at .*spend.* \(src\/index\.ts:7:13\)/)
    expect(session.output().match(/Debugger listening/g)).toHaveLength(1)
  })
})

it('stops in a test that a watch ran, past its timeout, and on the moved line after an edit', async () => {
  const source = (sign) => `export function main() {
      const [price, paid]: number[] = [3, 5]
      const change = paid ${sign} price
      console.log(change)
      Promise.reject(new Error('allowed'))
    }`
  const dir = createScene(source('+'), {
    'src/index.test.ts': `import { loadScene } from 'diorama-sdk/test'
      it('gives change', async () => {
        const scene = await loadScene('.', { allowErrors: true })
        expect(scene.errors).toMatchObject([{ message: 'allowed' }])
        expect(scene.logs[0].text).toBe('2')
      }, 1)`
  })
  const logLine = () => placeOf(join(dir, 'src/index.ts'), 'console.log')
  const testLine = placeOf(join(dir, 'src/index.test.ts'), 'scene.errors')
  const breakpoints = [logLine(), testLine]
  const session = await debug(['test', '--dir', dir, '--inspect-wait=0', '--watchAll'], breakpoints)
  const first = await session.nextStop()
  expect([first.place, await first.read('change')]).toEqual([logLine(), 8])
  await first.resume()
  const inTest = await session.nextStop()
  expect(inTest.place).toEqual(testLine)
  await inTest.resume()
  await session.printed(/Received: \S*"8"[^]*Ran all test suites/)

  writeFiles(dir, { 'src/index.ts': `\n\n${source('-')}` })
  breakpoints.splice(0, 2, logLine())
  const second = await session.nextStop()
  expect([second.place, await second.read('change')]).toEqual([logLine(), 2])
  await second.resume()
  await session.printed(/Tests:.*1 passed/)
})

describe('serve', () => {
  const MAIN = 'const greeting: string = "first"\n share(greeting)'

  async function debugServer(...flags) {
    const dir = servedScene(MAIN)
    const place = placeOf(join(dir, 'src/index.ts'), 'share(greeting)')
    const session = await debug(['serve', '--dir', dir, '--port', '0', '--inspect-wait=0', ...flags], [place])
    const stop = await session.nextStop()
    expect([stop.place, await stop.read('greeting')]).toEqual([place, 'first'])
    return { ...session, dir, stop }
  }

  it("keeps the scene and its players through a stop, which the scene's clock leaves out", async () => {
    const session = await debugServer('--time-limit', '1')
    await session.stop.resume()
    const [url] = await session.printed(/ws:\S+\/scenes\/[\w-]+/)
    const bot = await createBot(url).connect()
    const before = bot.run('(() => { debugger; return Date.now() })()')
    const stop = await session.nextStop()
    // The watchdog allows a tick two seconds more than the time limit.
    await setTimeout(2500)
    await stop.resume()
    const stoppedAt = await before
    expect((await bot.run('Date.now()')) - stoppedAt).toBeLessThan(2500)
    expect(session.output()).not.toMatch(/"event":"(died|left)"/)
    session.signal('SIGTERM')
    expect(await session.exited).toBe(0)
  })

  it('keeps the debugger through a reload, and can be ended at a breakpoint', async () => {
    const session = await debugServer('--watch')
    await session.stop.resume()
    await session.printed(/The scene is running/)
    writeFiles(session.dir, { 'src/index.ts': servedSource(MAIN.replace('first', 'second')) })
    expect(await (await session.nextStop()).read('greeting')).toBe('second')
    session.signal('SIGTERM')
    expect(await session.exited).toBe(0)
  })
})

it('has init write a launch configuration for each command', async () => {
  const dir = join(createScene(''), 'new')
  await diorama('init', '--dir', dir)
  const { configurations } = JSON.parse(readFileSync(join(dir, '.vscode/launch.json'), 'utf8'))
  expect(configurations.flatMap(({ args }) => args?.slice(0, 2).join(' ') ?? [])).toEqual([
    'test --inspect',
    'run --inspect',
    'serve --inspect-wait'
  ])
})
