/**
 * A project on the official SDK gets a packed Diorama, is switched, moves to another folder, and is driven as the Creator
 * Hub drives it. It needs npm's registry, so `npm test` leaves it out. The tests run in order, on one project.
 */
import { once } from 'node:events'
import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs'
import { createServer } from 'node:net'
import { networkInterfaces } from 'node:os'
import { join } from 'node:path'
import { startContentServer } from '../support/content-server.js'
import { freePort, openInHub, signIn } from '../support/creator-hub.js'
import { createFolder, createScene, execute, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { until } from '../support/servers.js'
import { MINUTES, outputOf, pack, USER_ENV } from '../support/vendored.js'

const SOURCE = "import { engine } from '@dcl/sdk/ecs'\nexport function main() { engine.addEntity() }"
const env = {
  ...USER_ENV,
  DCL_DISABLE_ANALYTICS: 'true',
  npm_config_prefer_offline: 'true',
  npm_config_ignore_scripts: 'true',
  npm_config_audit: 'false'
}

const run = (cwd, command, ...args) => outputOf(cwd, command, args, env)

/** `.diorama` holds the source maps of what was published, which outlast a switch back. */
const NOT_KEPT = /(^|\/)(node_modules|bin|\.diorama)(\/|$)/
function filesOf(folder) {
  const paths = readdirSync(folder).flatMap((name) =>
    NOT_KEPT.test(name)
      ? []
      : statSync(join(folder, name)).isFile()
        ? name
        : readdirSync(join(folder, name), { recursive: true }).map((path) => `${name}/${path}`)
  )
  return Object.fromEntries(
    paths.map((path) => [path, statSync(join(folder, path)).isFile() && readFileSync(join(folder, path), 'latin1')])
  )
}

let dir
let before
const diorama = (...args) => run(dir, join(dir, 'node_modules/.bin/diorama'), ...args)
const manifestOf = (name) => JSON.parse(readFileSync(join(dir, 'node_modules', name, 'package.json'), 'utf8'))

beforeAll(async () => {
  dir = createScene(SOURCE, {
    'package.json': { devDependencies: { '@dcl/sdk': '7.28.0' } },
    '.gitignore': 'node_modules\n*.js\n*.tgz'
  })
  await run(dir, 'npm', 'install', '--include=dev', '--save-dev', await pack())
  before = filesOf(dir)
}, 6 * MINUTES)

describe('beside the official SDK', () => {
  it('leaves sdk-commands to that, whichever of the two npm has linked', async () => {
    const own = join(dir, 'node_modules/diorama-sdk', manifestOf('diorama-sdk').bin['sdk-commands'])
    for (const bin of [own, join(dir, 'node_modules/.bin/sdk-commands')]) {
      const { stdout, stderr } = await execute(process.execPath, [bin, 'get-context-files', '--help'], {
        cwd: dir,
        env
      })
      expect(stdout + stderr).toMatch(/Usage: 'sdk-commands|@dcl\/sdk-commands/)
    }
  })

  it('knows the flags that its typings declare', () => {
    const known = JSON.parse(readFileSync(new URL('official-flags.json', import.meta.url), 'utf8'))
    const folder = join(dir, 'node_modules/@dcl/sdk-commands/dist/commands')
    const flagsOf = (name) =>
      Array.from(
        readFileSync(join(folder, name, 'index.d.ts'), 'utf8').matchAll(/^ {4}'(-[\w-]+)': (\w+)/gm),
        ([, flag, type]) => (/^(String|Number)/.test(type) ? `${flag}=` : flag)
      )
    const names = readdirSync(folder).filter((name) => !['quests', 'code-to-composite'].includes(name))
    expect(known).toEqual(Object.fromEntries(names.map((name) => [name, flagsOf(name).join(' ')])))
  })
})

describe('a switched project', () => {
  it(
    'holds Diorama once, under a version that the Hub does not replace',
    async () => {
      expect(await diorama('switch')).toContain('@dcl/sdk was 7.28.0, and is now file:vendor/')
      expect(existsSync(join(dir, 'node_modules/diorama-sdk'))).toBe(false)
      expect(manifestOf('@dcl/sdk')).toMatchObject({
        name: 'diorama-sdk',
        version: expect.stringMatching(/\+diorama$/)
      })
    },
    5 * MINUTES
  )

  it('is not changed by a second switch', async () => {
    const switched = filesOf(dir)
    expect(await diorama('switch')).toContain('Nothing was changed')
    expect(filesOf(dir)).toEqual(switched)
  })

  it(
    'installs elsewhere from what git keeps',
    async () => {
      for (const command of ['init -q', 'add .']) await run(dir, 'git', ...command.split(' '))
      const elsewhere = createFolder()
      for (const path of (await run(dir, 'git', 'ls-files')).trim().split('\n'))
        cpSync(join(dir, path), join(elsewhere, path))
      rmSync(dir, { recursive: true })
      await run((dir = elsewhere), 'npm', 'ci', '--include=dev')
      expect(await openInHub(dir).run('get-context-files').closed).toBe(0)
      expect(await run(dir, join(dir, 'node_modules/.bin/sdk-commands'), 'build')).toMatch(/^Built bin\/index.js/)
    },
    5 * MINUTES
  )

  it('opens the desktop explorer, though a warning quotes "error:"', async () => {
    writeFiles(dir, { 'src/index.ts': `${SOURCE}\nconsole.log({ error: 1, error: 2 })` })
    const hub = openInHub(dir)
    const { parameters, lacksExplorer, stop } = await hub
      .preview()
      .finally(() => writeFiles(dir, { 'src/index.ts': SOURCE }))
    expect(lacksExplorer).toBe(false)
    expect(hub.opened()).toEqual([`decentraland://${parameters}`])
    expect(parameters.get('local-ab')).toBe('true')
    expect(await (await fetch(`${parameters.get('realm')}/about`)).json()).toMatchObject({ healthy: true })
    expect(await stop()).toBe(0)
  })

  it('tells the Hub that no explorer is installed', async () => {
    expect((await openInHub(dir, { hasExplorer: false }).preview()).lacksExplorer).toBe(true)
  })

  it('tells the Hub why a scene does not build', async () => {
    writeFiles(dir, { 'src/index.ts': 'export const = 1' })
    await expect(openInHub(dir).preview()).rejects.toThrow(/^error: [^]*src\/index.ts:1/)
    writeFiles(dir, { 'src/index.ts': SOURCE })
  })

  it('listens on the LAN once the Hub, and not a page, asks for the mobile link', async () => {
    const { parameters } = await openInHub(dir).preview()
    const linkedPlace = async (headers) => {
      const { data } = await (await fetch(`${parameters.get('realm')}/mobile-preview`, { headers })).json()
      return new URL(new URL(data.url).searchParams.get('preview'))
    }
    expect((await linkedPlace({ origin: 'https://example.com' })).hostname).toBe('127.0.0.1')
    const lan = Object.values(networkInterfaces())
      .flat()
      .find(({ family, internal }) => family === 'IPv4' && !internal)
    const { hostname, port } = await linkedPlace({})
    expect(hostname).toBe(lan?.address ?? '127.0.0.1')
    // Nothing is sent there. That the port is taken shows that the preview has it.
    await expect(once(createServer().listen(Number(port), hostname).unref(), 'listening')).rejects.toThrow('EADDRINUSE')
  })

  it('opens the web explorer', async () => {
    const hub = openInHub(dir)
    const { url } = await hub.previewOnWeb()
    expect(url).toMatch(
      /^https:\/\/decentraland.org\/bevy-web\/\?preview=true&realm=http:\/\/127.0.0.1:\d+&position=0,0$/
    )
    expect(await until(() => hub.opened()[0])).toBe(url)
  })

  it("serves the Bevy editor's data layer", async () => {
    const port = await freePort()
    const editor = openInHub(dir).run(
      'start',
      '--port',
      String(port),
      '--no-browser',
      '--no-client',
      '--data-layer',
      '--offline'
    )
    await editor.waitFor(/Preview server is now running/i)
    const { default: WebSocket } = await import('ws')
    const socket = new WebSocket(`ws://127.0.0.1:${port}/data-layer`)
    await once(socket, 'open')
    socket.close()
    await editor.stop()
    expect(editor.pieces.join('')).not.toContain('npm install')
  })

  it('publishes the entity that it has shown, and then stops listening', async () => {
    const author = await signIn()
    const content = await startContentServer(author.address)
    const { info, files, answer, api } = await openInHub(dir).publish(author, '--target', content.url)
    expect(answer).toEqual({ status: 200 })
    expect(info).toMatchObject({ baseParcel: '0,0', parcels: ['0,0'], isWorld: false })
    expect(content.scenesOf().map(({ id }) => id)).toEqual([info.rootCID])
    expect(files.map(({ name }) => name)).toEqual(content.scenesOf()[0].content.map(({ file }) => file))
    expect(files.filter(({ name }) => /vendor|dclcontext/.test(name))).toEqual([])
    await expect(fetch(`${api}/info`)).rejects.toThrow('fetch failed')
  })

  it("passes on a World's refusal", async () => {
    const content = await startContentServer((await signIn()).address)
    writeFiles(dir, { 'scene.json': { ...SCENE_JSON, worldConfiguration: { name: 'mine.dcl.eth' } } })
    const publishing = openInHub(dir).publish(await signIn(), '--target-content', content.url)
    const { answer } = await publishing.finally(() => writeFiles(dir, { 'scene.json': SCENE_JSON }))
    expect(answer).toEqual({
      status: 400,
      message: expect.stringContaining('Sign with the wallet that owns mine.dcl.eth')
    })
  })

  it.each([
    ['a type error', { 'src/extra.ts': 'export const n: number = "one"' }, 'error TS2322'],
    ['a secret', { '.env': 'API_KEY=sk-4f9a8b7c', 'a.txt': 'sk-4f9a8b7c' }, 'a.txt holds the value of API_KEY']
  ])('does not publish with %s', async (_, files, message) => {
    const author = await signIn()
    const content = await startContentServer(author.address)
    writeFiles(dir, files)
    await expect(openInHub(dir).publish(author, '--target', content.url)).rejects.toThrow(message)
    for (const path of Object.keys(files)) rmSync(join(dir, path))
    expect(content.requests).toEqual([])
  })

  it('says so if the official SDK has taken its place', async () => {
    const path = join(dir, 'node_modules/@dcl/sdk/package.json')
    renameSync(path, `${path}.kept`)
    writeFiles(dir, { 'node_modules/@dcl/sdk/package.json': { name: '@dcl/sdk' } })
    const preview = openInHub(dir)
      .preview()
      .finally(() => renameSync(`${path}.kept`, path))
    await expect(preview).rejects.toThrow('its @dcl/sdk is now the official one')
  })

  it(
    'switches back to the same files, and to the official SDK',
    async () => {
      // The editor's data layer has saved its own files, which are the author's from then on.
      for (const path of Object.keys(filesOf(dir)))
        if (/^(assets|main\.crdt)/.test(path)) rmSync(join(dir, path), { recursive: true, force: true })
      writeFiles(dir, { 'scene.json': SCENE_JSON })
      await diorama('switch', '--back')
      expect(filesOf(dir)).toEqual(before)
      expect(manifestOf('@dcl/sdk')).toMatchObject({ name: '@dcl/sdk', version: '7.28.0' })
    },
    5 * MINUTES
  )
})
