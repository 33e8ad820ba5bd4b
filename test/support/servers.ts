/** Real `diorama serve` and `start` processes on loopback, and bots for them. Both end with the test. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { Schemas } from '@diorama/ecs'
import { Bot } from '@diorama/server/bot'
import { BRIEF, CLI, createScene, execute, SCENE_JSON } from './scenes.js'

export const TOKEN = 'a-token-for-the-tests'
const PATIENCE_MS = 30_000

const cleanUps = []
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp()
})
export const afterTest = (cleanUp) => cleanUps.push(cleanUp)

/** Waits for something that another process does. */
export async function until(condition) {
  for (const end = Date.now() + PATIENCE_MS; Date.now() < end;) {
    const result = await condition()
    if (result) return result
    await setTimeout(20)
  }
  throw new Error(`This did not come to hold: ${condition}`)
}

export const admin = (...args) =>
  execute(process.execPath, [...BRIEF, CLI, ...args], { env: { ...process.env, DIORAMA_ADMIN_TOKEN: TOKEN } })

/** The caller ends it. */
export function spawnCli(args, env, program, cwd?) {
  const child = spawn(process.execPath, [...BRIEF, program, ...args], {
    cwd,
    env: { ...process.env, DIORAMA_ADMIN_TOKEN: TOKEN, ...env }
  })
  const lines = []
  let stderr = ''
  createInterface({ input: child.stdout }).on('line', (line) =>
    lines.push(line[0] === '{' ? JSON.parse(line) : { msg: line })
  )
  child.stderr.on('data', (text) => (stderr += text))
  const exited = once(child, 'close').then(([code]) => ({ code, stderr }))
  const kill = (signal = 'SIGKILL') => (child.kill(signal), exited)
  const logged = (test) =>
    until(() => {
      if (child.exitCode !== null && !lines.some(test)) throw new Error(`It exited: ${stderr}`)
      return lines.find(test)
    })
  return { lines, logged, kill, exited, signal: (name) => child.kill(name) }
}

export function startCli(args, env = {}, program = CLI, cwd?) {
  const cli = spawnCli(args, env, program, cwd)
  afterTest(cli.kill)
  return cli
}

export async function startServer(dir, flags = [], env = {}, program = CLI) {
  const cli = startCli(['serve', '--dir', dir, '--port', '0', ...flags], env, program)
  const { url } = await cli.logged(({ event }) => event === 'listening')
  const { host, port } = new URL(url)
  const get = (path, init) => fetch(`http://${host}${path}`, init)
  return { ...cli, url, host, port, get }
}

export async function startPreview(dir, flags = ['--skip-type-check'], program = CLI) {
  const cli = startCli(['start', '--dir', dir, '--port', '0', '--no-browser', '--offline', ...flags], {}, program)
  const { msg } = await cli.logged((line) => line.msg.includes('Preview:'))
  const url = msg.split(' ').at(-1)
  // Routes for avatars send an explorer on to a public server.
  const get = (path, init) => fetch(url + path, { redirect: 'manual', ...init })
  return { ...cli, url, get }
}

const text = Schemas.Map({ text: Schemas.String })

/** Its `run` has the scene of `servedScene` evaluate some code. */
export function createBot(url, options = {}) {
  const bot = new Bot(url, options)
  const Note = bot.engine.defineComponent('Note', { text: Schemas.String })
  const requests = bot.network.registerRequests({ run: { request: text, reply: text } })
  afterTest(() => bot.close())
  return Object.assign(bot, {
    // A server may listen before its scene runs, and a bot's last try within its own ten seconds can come after three.
    connect: ({ timeoutMs = PATIENCE_MS } = {}) => Bot.prototype.connect.call(bot, { timeoutMs }),
    Note,
    texts: () => [...bot.engine.getEntitiesWith(Note)].map(([, { text }]) => text).sort(),
    run: async (code) => JSON.parse((await requests.request('run', { text: code })).text)
  })
}

export const servedSource = (more = '') => `
  import { engine, Schemas } from '@dcl/sdk/ecs'
  import { isServer, registerRequests, syncEntity } from '@dcl/sdk/network'
  import { getPlayer, onLeaveScene } from '@dcl/sdk/players'
  import { banPlayer, EnvVar, Storage } from '@dcl/sdk/server'
  import { getRealm } from '~system/Runtime'

  const Note = engine.defineComponent('Note', { text: Schemas.String })
  const text = Schemas.Map({ text: Schemas.String })
  const requests = registerRequests({ run: { request: text, reply: text } })
  function share(text) {
    const entity = engine.addEntity()
    Note.create(entity, { text })
    syncEntity(entity, [Note])
    return entity
  }
  Object.assign(globalThis, { engine, Note, share, getPlayer, getRealm, onLeaveScene, banPlayer, EnvVar, Storage })

  export function main() {
    if (!isServer()) return
    requests.onRequest('run', async ({ text }, { from }) => ({ text: JSON.stringify((await Function('from', 'return ' + text)(from)) ?? null) }))
    ${more}
  }`

export const servedScene = (more = '', settings = {}, files = {}) =>
  createScene(servedSource(more), {
    'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true, ...settings },
    ...files
  })
