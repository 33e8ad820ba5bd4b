/** One server takes all of these updates, each test under a name of its own. */
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { jest } from '@jest/globals'
import { CLI, createFolder, writeFiles } from '../support/scenes.js'
import { admin, afterTest, createBot, servedScene, servedSource, spawnCli, TOKEN, until } from '../support/servers.js'

// A test runs the command up to eight times, and each run takes seconds on a busy machine.
jest.setTimeout(180_000)

let server, data, host
beforeAll(async () => {
  data = createFolder()
  const flags = [
    '--data',
    data,
    '--port',
    '0',
    '--allow-host',
    '127.0.0.1',
    '--time-limit',
    '2000',
    '--spare-threads',
    '1'
  ]
  server = spawnCli(['serve', ...flags], {}, CLI, createFolder())
  host = new URL((await server.logged(({ event }) => event === 'listening')).url).host
})
afterAll(() => server.kill())

const urlOf = (name) => `http://${host}/scenes/${name}`
const get = (path) => fetch(`http://${host}${path}`)
const restore = (name, ...flags) => admin('publish', '--target', urlOf(name), '--restore', ...flags)
const asAdmin = { headers: { authorization: `Bearer ${TOKEN}` } }
const versionsOf = async (name) => (await (await fetch(`${urlOf(name)}/versions`, asAdmin)).json()).versions
const storedFiles = () => readdirSync(join(data, 'published/contents'))

async function publish(name, source, ...flags) {
  const dir = servedScene()
  writeFiles(dir, { 'src/index.ts': source })
  const result = await admin('publish', '--dir', dir, '--target', urlOf(name), '--skip-type-check', ...flags)
  return { ...result, version: /version (\w{12})/.exec(result.stdout)?.[1] }
}

it("refuses a main that rejects on the real values, with the author's line, and leaves no trace of it", async () => {
  const { version } = await publish('kept', servedSource("share('one')"), '--skip-trial')
  const bot = await createBot(urlOf('kept')).connect()
  await bot.run("Storage.set('score', 5)")
  const files = storedFiles()

  const source = `import { Storage } from '@dcl/sdk/server'
    export async function main() {
      const score = await Storage.update('score', (score) => score + 1)
      throw new Error('\\u001b[2Jthe score is ' + score)
    }`
  const { code, stderr } = await publish('kept', source, '--restart')
  expect(code).toBe(1)
  expect(stderr).toMatch(/Error in main\(\): +\[2Jthe score is 6\n.*src\/index\.ts:4:/)
  expect(await bot.run("Storage.get('score')")).toBe(5)
  expect(server.lines.filter(({ scene, event }) => scene === 'kept' && event === 'left')).toEqual([])
  expect(await versionsOf('kept')).toMatchObject([{ id: version, isCurrent: true }])
  expect(storedFiles()).toEqual(files)
})

it.each([
  ['throws at its top level', "throw new Error('early')", /top-level code: early\n.*src\/index\.ts:1:/],
  [
    'throws in main, past a handler of its own',
    "import { engine } from '@dcl/sdk/ecs'\nexport function main() { engine.onError(() => {}); throw new Error('hidden') }",
    /main\(\): hidden\n.*src\/index\.ts:2:/
  ],
  ['loops in main', 'export function main() { for (;;); }', /time limit of 2000 ms.*\n.*src\/index\.ts:1:/],
  [
    'throws in a later tick',
    "import { engine } from '@dcl/sdk/ecs'\nlet ticks = 0\nengine.addSystem(() => { if (++ticks === 9) throw new Error('late') })",
    /late\n.*src\/index\.ts:3:/
  ]
])('refuses a first version that %s, and makes no scene of it', async (_, source, message) => {
  expect(await publish('refused', source)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) })
  expect(readdirSync(join(data, 'published')).filter((file) => file.startsWith('refused'))).toEqual([])
})

it("sends a trial's reads, and leaves its other requests to the real start", async () => {
  const methods = []
  const backend = createServer((request, response) => (methods.push(request.method), response.end()))
  await once(backend.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => (backend.closeAllConnections(), backend.close()))
  const url = `http://127.0.0.1:${backend.address().port}`
  const source = `export async function main() { await fetch('${url}'); await fetch('${url}', { method: 'POST' }) }`
  const { stderr } = await publish('posting', source)
  expect(stderr).toContain(`The trial held back POST ${url}.\nmain() may be waiting for that`)
  await until(() => methods.includes('POST'))
  expect(methods).toEqual(['GET', 'GET', 'POST'])
})

it('lists the versions with their rooms, and goes back to any that is kept', async () => {
  const ids = []
  for (const text of ['one', 'two', 'three'])
    ids.push((await publish('listed', servedSource(`share('${text}')`), '--skip-trial')).version)
  const bot = await createBot(urlOf('listed')).connect()
  await restore('listed', ids[0], '--skip-trial')
  const time = '20[\\d-]+T[\\d:]+Z'
  expect((await admin('versions', '--target', urlOf('listed'))).stdout.trim().split('\n').slice(1)).toEqual([
    expect.stringMatching(`^${ids[0]} +${time} +current +none$`),
    expect.stringMatching(`^${ids[2]} +${time} +earlier +listed \\(1 player\\)$`),
    expect.stringMatching(`^${ids[1]} +${time} +earlier +none$`)
  ])
  await restore('listed', ids[0], '--restart', '--keep', '1')
  await until(() => bot.texts().join() === 'one')
  expect(await restore('listed', ids[1])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(`deleted by --keep. It has ${ids[0]}.`)
  })
  expect(await restore('listed', '../prune')).toMatchObject({ code: 2 })
})

it('lists and restores for the admin alone', async () => {
  expect((await get('/scenes/any/versions')).status).toBe(401)
  expect((await fetch(`${urlOf('any')}/versions/${'0'.repeat(12)}/restore`, { method: 'POST' })).status).toBe(401)
})

it('shows a start that failed, until a version that starts has replaced it, though it had players', async () => {
  await publish('failing', servedSource("throw new Error('a secret')"), '--skip-trial')
  const bot = await createBot(urlOf('failing')).connect()
  const health = await get('/health')
  expect(health.status).toBe(503)
  expect((await health.json()).scenes.failing).toEqual({ state: 'failed', players: 1, version: expect.any(String) })
  const metrics = await (await get('/metrics')).text()
  expect(metrics).toContain('diorama_scene_start_failed{scene="failing"} 1')
  expect(metrics).toContain('diorama_start_errors_total{scene="failing"} 1')

  await publish('failing', servedSource("share('mended')"), '--skip-trial')
  await until(() => bot.texts().join() === 'mended')
  expect((await get('/health')).status).toBe(200)
  expect((await restore('failing')).stderr).toContain('failed its trial')
})
