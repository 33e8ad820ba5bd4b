import { spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { Authenticator } from '@dcl/crypto'
import { entityMetadataOf } from '@diorama/build'
import { createSigner } from '@diorama/server/keys'
import { DeploymentBuilder } from 'dcl-catalyst-client'
import { inBrowser, openPage } from '../support/browser.js'
import { startContentServer } from '../support/content-server.js'
import { BRIEF, CLI, createFolder, ROOT, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { startCli } from '../support/servers.js'

const KEY = '1f'.repeat(32)
const OWNER = createSigner(KEY).address
const WORLD = 'mine.dcl.eth'
const BUILT = { 'bin/index.js': 'exports.onUpdate = () => {}' }

const at = (...parcels) => ({ scene: { base: parcels[0], parcels } })
const inWorld = (...parcels) => ({ ...at(...parcels), worldConfiguration: { name: 'Mine.dcl.eth' } })
const scene = (settings = {}, files = {}) =>
  createFolder({ 'scene.json': { ...SCENE_JSON, ...settings }, ...BUILT, ...files })
const present = (title, ...pointers) => ({
  id: title,
  pointers,
  metadata: { display: { title }, scene: { base: pointers[0] } }
})
const titlesIn = (content) =>
  content
    .scenesOf(WORLD)
    .map(({ metadata }) => metadata.display.title ?? 'new')
    .sort()

/** The flags always name a target on loopback, or ask for a dry run. */
async function deploy(dir, flags, { key = KEY, typed = '', builds = false } = {}) {
  const args = [...BRIEF, CLI, 'deploy', '--dir', dir, builds ? '--skip-type-check' : '--skip-build', ...flags]
  const child = spawn(process.execPath, args, { env: { ...process.env, DCL_PRIVATE_KEY: key } })
  child.stdin.end(typed)
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')])
  expect(stdout + stderr).not.toContain(key)
  return { code, stdout, stderr }
}

describe('to Genesis City', () => {
  it('builds for production, is taken by the real validator, and sends only what is lacking the next time', async () => {
    const content = await startContentServer(OWNER)
    const files = {
      'src/index.ts': 'export const main = () => console.log(DEBUG ? "debug" : "live")',
      'Models/Tree.glb': 'tree',
      'copy.glb': 'tree',
      '.env': 'A=secret'
    }
    const dir = scene({ ...at('3, 4', '3,5'), runtimeVersion: undefined }, files)
    const first = await deploy(dir, ['-t', content.url], { builds: true })
    expect(first).toMatchObject({ code: 0, stderr: expect.stringContaining('100%') })
    expect(first.stdout).toContain(
      `Play it at https://play.decentraland.org/?realm=${encodeURIComponent(content.url)}&position=3,4\n`
    )
    const [{ id, ...entity }] = content.scenesOf()
    expect(entity).toMatchObject({ pointers: ['3,4', '3,5'], metadata: { sdkVersion: '7.29.1', runtimeVersion: '7' } })
    expect(content.uploads).toEqual([['Models/Tree.glb', 'bin/index.js', 'copy.glb', 'scene.json']])
    expect(String(content.contents.get(entity.content[0].hash))).toMatch(/console\.log\("live"\)/)
    expect((await DeploymentBuilder.buildEntityAndFile(entity)).entity.id).toBe(id)

    writeFiles(dir, { 'copy.glb': 'bush' })
    expect((await deploy(dir, ['-t', content.url], { builds: true })).stdout).toContain(
      'Replace "untitled" at 3,4 3,5.'
    )
    await deploy(dir, ['-tc', `${content.url}/content`, '--force-upload'])
    expect(content.uploads.slice(1).map((paths) => paths.length)).toEqual([1, 4])
  })

  it("keeps a server's code from the players of a scene that has its own", async () => {
    const content = await startContentServer(OWNER)
    const source = `import { isServer } from '@dcl/sdk/network'\nexport const main = () => console.log(isServer() ? 'the answer' : 'the riddle')`
    const dir = scene(
      { authoritativeMultiplayer: true, serverUrl: 'https://Play.example.com:443/scenes/a' },
      { 'src/index.ts': source }
    )
    await deploy(dir, ['-t', content.url], { builds: true })
    const all = [...content.contents.values()].join()
    expect(['the answer', 'the riddle', '"wss://play.example.com/scenes/a"'].map((each) => all.includes(each))).toEqual(
      [false, true, true]
    )
    expect(content.scenesOf()[0].metadata).not.toHaveProperty('authoritativeMultiplayer')
  })

  it("gives the server's reason and a remedy for land that is not the signer's, and for too much", async () => {
    const content = await startContentServer(OWNER)
    const denied = await deploy(scene(), ['-t', content.url], { key: '2e'.repeat(32) })
    expect(denied).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/not have access to the following parcel: \(0,0\)\nSign with a wallet that owns/)
    })
    const large = scene({}, { 'video.mp4': randomBytes(16 * 1024 * 1024) })
    expect((await deploy(large, ['-t', content.url])).stderr).toMatch(
      /"scene.parcels" allow 15.0 MB of files, and the scene has 16.0 MB/
    )
    expect((await deploy(large, ['-t', content.url, '--skip-validations'])).stderr).toMatch(
      /The deployment is too big.*\nShrink the scene/
    )
    expect(content.scenesOf()).toEqual([])
  })

  it('tries again after an interrupted upload, and after a busy server', async () => {
    const content = await startContentServer(OWNER)
    const faults = [
      (request) => request.once('data', () => request.destroy()),
      (_, response) => response.writeHead(503).end('<html>')
    ]
    content.intercept = (request, response) => request.url.endsWith('/entities') && faults.shift()?.(request, response)
    const { code, stderr } = await deploy(scene({}, { 'a.bin': randomBytes(4_000_000) }), ['-t', content.url])
    expect([code, stderr.match(/Trying again/g).length, content.scenesOf().length]).toEqual([0, 2, 1])
  })
})

describe('before anything is signed', () => {
  it('lists the files in a dry run, and asks no server', async () => {
    const content = await startContentServer(OWNER)
    const { code, stdout } = await deploy(scene(inWorld('0,0')), ['-tc', content.url, '--dry-run'])
    expect([code, content.requests]).toEqual([0, []])
    expect(stdout).toMatch(/to the World mine.dcl.eth.*2 files[^]* KB {2}bin\/index.js/)
  })

  it('names every field that a server would refuse', async () => {
    const settings = {
      ...at('0,0', '151,0'),
      display: { navmapThumbnail: 'thumb.png' },
      requiredPermissions: ['FLY'],
      spawnPoints: [{ position: { x: [1, 2], y: 0, z: 1 } }],
      worldConfiguration: { name: WORLD, skybox: 1, miniMapConfig: { dataImage: 'map.png' } }
    }
    const { code, stderr } = await deploy(scene(settings, { 'Thumb.png': 'picture' }), [
      '-tc',
      '127.0.0.1:1',
      '--dry-run'
    ])
    expect(code).toBe(1)
    expect(Array.from(stderr.matchAll(/^scene.json:\d+: "(.*?)"/gm), ([, field]) => field).sort()).toEqual([
      'display.navmapThumbnail',
      'requiredPermissions[0]',
      'scene.parcels',
      'scene.parcels[1]',
      'spawnPoints[0].position',
      'worldConfiguration.miniMapConfig.dataImage',
      'worldConfiguration.skybox'
    ])
  })

  it.each([
    [scene(inWorld('0,0')), KEY, 2, 'Add --target-content'],
    [scene(), 'not-a-key-but-still-secret', 2, 'DCL_PRIVATE_KEY is not a private key'],
    [scene({}, { 'notes.txt': `0x${KEY.toUpperCase()}` }), KEY, 1, 'notes.txt holds the key']
  ])('stops wrong usage, and a key that would be sent (%#)', async (dir, key, code, message) => {
    expect(await deploy(dir, ['--dry-run'], { key })).toMatchObject({ code, stderr: expect.stringContaining(message) })
  })

  it('has the version that the official deploy would write, in step with the typings that it follows', () => {
    const { version, dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'))
    const release = (each) => /^\d+\.\d+\./.exec(each)[0]
    expect([version, entityMetadataOf({}).sdkVersion].map(release)).toEqual(
      Array(2).fill(release(dependencies['@dcl/js-runtime']))
    )
  })
})

describe('to a World', () => {
  async function worldWithScenes() {
    const content = await startContentServer(OWNER)
    for (const each of [present('earlier', '0,0'), present('shop\u001b[2J', '5,5'), present('maze', '7,7')])
      content.place(WORLD, each)
    return { content, flags: ['-tc', content.url], dir: scene(inWorld('0,0')) }
  }

  it('removes other scenes only after a yes, and only once the new one is in place', async () => {
    const { content, flags, dir } = await worldWithScenes()
    for (const typed of ['', 'no\n']) {
      const { code, stdout } = await deploy(dir, flags, { typed })
      expect([code, stdout.includes('Remove "shop [2J" at 5,5'), stdout.includes('\u001b')]).toEqual([1, true, false])
    }
    const denied = await deploy(dir, [...flags, '--yes'], { key: '2e'.repeat(32) })
    expect(denied.stderr).toMatch(new RegExp(`no permission.*\n.*These may deploy there: ${OWNER}`))
    expect(titlesIn(content)).toHaveLength(3)
    expect((await deploy(dir, flags, { typed: 'y\n' })).code).toBe(0)
    expect(titlesIn(content)).toEqual(['new'])
  })

  it('keeps them with --multi-scene, and still asks about one that is in the way', async () => {
    const { content, flags, dir } = await worldWithScenes()
    expect((await deploy(dir, [...flags, '--multi-scene'])).code).toBe(0)
    expect((await deploy(scene(inWorld('7,6', '7,7')), [...flags, '--multi-scene'])).code).toBe(1)
    expect(titlesIn(content)).toEqual(['maze', 'new', 'shop\u001b[2J'])
  })

  it('empties a World whose server cannot remove one scene, and deploys again', async () => {
    const { content, flags, dir } = await worldWithScenes()
    content.intercept = (request, response) =>
      request.method === 'DELETE' && request.url.includes('/scenes/') && response.writeHead(404).end()
    expect([(await deploy(dir, [...flags, '--yes'])).code, titlesIn(content)]).toEqual([0, ['new']])
  })

  it('explains an entity that has expired', async () => {
    const content = Object.assign(await startContentServer(OWNER), { clockAheadMs: 400_000 })
    expect((await deploy(scene(inWorld('0,0')), ['-tc', content.url])).stderr).toMatch(
      /secs ago\.\nCheck this machine's clock/
    )
  })

  it("deploys a workspace's scenes side by side, or none if one is at fault", async () => {
    const content = await startContentServer(OWNER)
    const dir = createFolder({ 'dcl-workspace.json': { folders: [{ path: 'a' }, { path: 'b' }, { path: 'city' }] } })
    const put = (name, settings) =>
      writeFiles(join(dir, name), { 'scene.json': { ...SCENE_JSON, ...settings }, ...BUILT })
    for (const [name, settings] of Object.entries({ a: inWorld('0,0'), b: inWorld('0,0'), city: at('0,0') }))
      put(name, settings)
    const flags = ['-tc', content.url, '-t', content.url]
    expect([(await deploy(dir, flags)).stderr, content.requests]).toEqual([
      expect.stringContaining('both have the parcel 0,0'),
      []
    ])
    put('b', inWorld('1,0'))
    expect([(await deploy(dir, flags)).code, titlesIn(content), content.scenesOf().length]).toEqual([
      0,
      ['new', 'new'],
      1
    ])
  })
})

describe('with a browser wallet', () => {
  async function openWalletPage(content, install) {
    const dir = scene({ display: { title: '<img src=x>' } })
    const cli = startCli(['deploy', '--dir', dir, '--skip-build', '-t', content.url, '-b'], { DCL_PRIVATE_KEY: '' })
    const url = (await cli.logged(({ msg }) => msg.startsWith('To sign'))).msg.split(' ').at(-1)
    expect((await fetch(new URL('/request', url))).status).toBe(404)
    const tab = await openPage(url)
    const answers = []
    await tab.page.exposeFunction('askWallet', ({ method, params }) => {
      if (method === 'eth_requestAccounts') return { result: [OWNER] }
      const privateKey = answers.shift()
      const message = String(Buffer.from(params[0].slice(2), 'hex'))
      return privateKey ? { result: Authenticator.createSignature({ privateKey }, message) } : { code: 4001 }
    })
    await tab.page.addInitScript(`
      const provider = { request: (call) => askWallet(call).then((answer) => answer.result ?? Promise.reject(answer)) }
      ${install}`)
    await tab.page.reload()
    return { ...tab, cli, answers }
  }

  inBrowser('finds one by EIP-6963, and lets a declined or wrong signature be tried again', async () => {
    const content = await startContentServer(OWNER)
    const announce = `addEventListener('eip6963:requestProvider', () =>
      dispatchEvent(new CustomEvent('eip6963:announceProvider', { detail: { info: { name: '<b>Fox</b>' }, provider } })))`
    const { page, shows, cli, answers } = await openWalletPage(content, announce)
    await shows('summary', 'Deploy "<img src=x>" at 0,0 to Genesis City')
    answers.push(undefined, '2e'.repeat(32), KEY)
    for (const status of ['You declined', 'not that of 0x', `Signed as ${OWNER}`]) {
      await page.getByText('Sign with <b>Fox</b>').click()
      await shows('status', status)
    }
    expect([(await cli.exited).code, content.scenesOf().length]).toEqual([0, 1])
  })

  inBrowser('offers window.ethereum, and sends nothing after a cancel', async () => {
    const content = await startContentServer(OWNER)
    const { page, shows, cli } = await openWalletPage(content, 'globalThis.ethereum = provider')
    await shows('wallets', 'Sign with your wallet')
    await page.getByRole('button', { name: 'Cancel' }).click()
    expect([await cli.exited, content.uploads]).toEqual([{ code: 1, stderr: expect.stringContaining('cancelled') }, []])
  })
})
