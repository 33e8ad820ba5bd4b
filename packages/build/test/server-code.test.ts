/** What a players' bundle holds. The generated programs of `scripts/fuzz` test the same promise on many more inputs. */
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { loadScene } from '@diorama/testing'
import { createScene, SCENE_JSON, writeFiles } from '../../../test/support/scenes.js'
import { buildRelease, buildScene, loadProject, releaseAsBuilt, releaseBundles } from '../src/index.js'

const IMPORT = "import { isServer } from '@dcl/sdk/network'\n"
const OWN_SERVER = { authoritativeMultiplayer: true, serverUrl: 'wss://example.com/scenes/a' }

const sceneOf = (source, files = {}, settings = {}) =>
  createScene(IMPORT + source, { 'scene.json': { ...SCENE_JSON, ...OWN_SERVER, ...settings }, ...files })
const split = (dir, optimise = false) => releaseBundles(loadProject(dir), { splits: true, optimise })

describe('isServer()', () => {
  const files = {
    'src/role.mjs': `export { isServer as ask } from '@dcl/sdk/network'\n${IMPORT}export const SERVER = isServer()
      export function isPlayer() { return !SERVER }`,
    'src/all.ts': "export * from './role.mjs'"
  }

  it.each([
    "const server = isServer()\nconsole.log('PLAYER', server)\nif (server) console.log('SECRET')",
    "import { ask } from './all'\nconsole.log(ask() ? 'SECRET' : 'PLAYER')",
    "import * as all from './all'\nall.SERVER && console.log('SECRET')\nconsole.log('PLAYER')",
    "import { isPlayer } from './all'\nexport function main() { if (isPlayer()) { const a = 'PLAYER'; console.log(a); return }\nconsole.log('SECRET') }",
    "export function main() { const answer = 'SECRET'; function judge() { return [answer, judge] }\nif (isServer()) judge()\nconsole.log('PLAYER') }",
    "export async function main() { const { isServer: ask } = await import('@dcl/sdk/network')\nconsole.log(ask() ? 'SECRET' : 'PLAYER') }",
    "const role = isServer() ? 'server' : 'player'\nconsole.log(role === 'server' ? 'SECRET' : 'PLAYER')",
    "enum Role { Client, Server }\nconst role = isServer() ? Role.Server : Role.Client\nconsole.log(role === Role.Server ? 'SECRET' : 'PLAYER')",
    "function side() { if (isServer()) return 'server'; return 'client' }\nconsole.log(side() === 'server' ? 'SECRET' : 'PLAYER')",
    "function assertServer() { if (!isServer()) throw new Error('PLAYER') }\nexport function main() { assertServer(); console.log('SECRET') }",
    "const base = ['SECRET'], all = [...base]\nnamespace S { export const go = () => all }\nconst s = isServer()\nconsole.log({ s }, s ? S.go() : 'PLAYER')",
    "const own = (isServer) => isServer()\nconsole.log(own(() => 'PLAYER'), isServer() && 'SECRET')"
  ])('is answered in: %s', async (source) => {
    for (const optimise of [true, false]) {
      const { players, server, warnings } = await split(sceneOf(source, files), optimise)
      expect(server.code).toContain('SECRET')
      expect(players.code).not.toContain('SECRET')
      expect(players.code).toContain('PLAYER')
      expect(warnings).toEqual([])
    }
  })

  it.each([
    'const state = { server: isServer() }',
    'let server = isServer(); server = !server',
    'start(!isServer())',
    'start(isServer)',
    "const env = { side: isServer() ? 'server' : 'client' }",
    'enum Role { Client, Server }; start(isServer() ? Role.Server : Role.Client)',
    'let host = false; if (isServer()) host = true; if (host) start()',
    'export function main() { try { if (!isServer()) return play() } catch {} start() }',
    'const check = () => isServer(); start(check)',
    'class Game { isHere() { return isServer() } }',
    "switch (isServer() ? 'a' : 'b') { case 'a': start() }",
    "import('@dcl/sdk/network').then((network) => network.isServer())",
    "import { isServer as ask } from '~system/EngineApi'; ask({})",
    "if (isServer()) eval('1')"
  ])('gives a warning with its line in: %s', async (source) => {
    const { warnings } = await split(sceneOf(`\n${source}`))
    expect(warnings).toContainEqual(expect.stringMatching(/^warning: src\/index.ts:3: .*stays in the players' bundle/))
  })

  it('leaves players the files that only the server uses, in their order', async () => {
    const dir = sceneOf("import { serve } from './a'\nimport './b'\nif (isServer()) serve()", {
      'src/a.ts': "console.log('a')\nexport const serve = () => console.log('served')",
      'src/b.ts': "console.log('b')"
    })
    const scene = await loadScene(dir, { release: true })
    expect(scene.logs.map(({ text }) => text)).toEqual(['a', 'b'])
  })
})

describe('serverFiles', () => {
  const SERVER = `import { Vector3 } from '@dcl/sdk/math'
    export const ANSWER = 42
    export const enum Door { Right = 7 }
    export interface Score { points: number }
    const spots = [Vector3.create(1, 2, 3)], seen = new Map()
    export function judge() { return ['SECRET', spots, seen] }
    export default class Judge {}`
  const listed = (source, files = {}, serverFiles = ['src/server']) =>
    sceneOf(
      source,
      { 'src/server/judge.ts': SERVER, 'src/server/words.json': { words: ['SECRET'] }, ...files },
      { serverFiles }
    )

  it.each([
    "import { judge, Score } from './server/judge'\nexport const score: Score = { points: 1 }\nif (isServer()) console.log(judge())",
    "import * as server from './server/judge'\nif (isServer()) console.log(server.judge())",
    "import words from './server/words.json'\nif (isServer()) console.log(words)",
    "if (isServer()) import('./server/judge').then(({ judge }) => judge())"
  ])('are left out for: %s', async (source) => {
    const { players, server } = await split(listed(source))
    expect(server.code).toContain('SECRET')
    expect(players.code).not.toMatch(/SECRET|diorama-server-part/)
  })

  it.each([
    ["import { ANSWER } from './server/judge'\nconsole.log(ANSWER)", '"ANSWER" of src/server/judge.ts:2'],
    ["import { Door } from './server/judge'\nconsole.log(Door.Right)", '"Door" of src/server/judge.ts:3'],
    ["import Judge from './server/judge'\nconsole.log(Judge)", '"default" of src/server/judge.ts:7'],
    ["import { words } from './server/words.json'\nconsole.log(words)", '"words" of src/server/words.json'],
    ["export { judge } from './server/judge'", '"judge" of src/server/judge.ts:6'],
    ["import('./server/judge')", 'a part of src/server/judge.ts'],
    ["import './server/start'", 'src/server/start.js:2 runs as soon as the file loads'],
    ["console.log(require('./server/old.cjs'))", 'a part of src/server/old.cjs'],
    ["import text from './server/a.txt'\nconsole.log(text)", 'a part of src/server/a.txt']
  ])('refuse a bundle for: %s', async (source, cause) => {
    const files = {
      'src/server/start.js': "export {}\nconsole.log('SECRET')",
      'src/server/old.cjs': "module.exports = 'SECRET'",
      'src/server/a.txt': 'SECRET'
    }
    await expect(split(listed(source, files))).rejects.toThrow(cause)
  })

  it('name the chain of imports that leads to the use', async () => {
    const dir = listed("import { judge } from './server/judge'\nimport './ui'\nif (isServer()) judge()", {
      'src/ui.ts': "import './hint'",
      'src/all.ts': "export * from './server/judge'",
      'src/hint.ts': "import { ANSWER } from './all'\nconsole.log(ANSWER)"
    })
    await expect(split(dir)).rejects.toThrow(
      'src/index.ts → src/ui.ts → src/hint.ts:2 → src/all.ts → src/server/judge.ts'
    )
  })

  it.each(['./src/server/', 'src\\server\\judge.ts', 'SRC/Server', 'src/**/j*.ts', ' /src/server/judge.ts '])(
    'may be written as "%s"',
    async (entry) => {
      const dir = listed("import { ANSWER } from './server/judge'\nconsole.log(ANSWER)", {}, [entry])
      await expect(split(dir)).rejects.toThrow('would hold a part')
    }
  )

  it.each([
    [{ serverFiles: ['src/server/judge'] }, 'matches no file'],
    [{ serverFiles: 'src/server' }, 'must be a list'],
    [{ serverFiles: ['../outside'] }, 'is not usable'],
    [{ serverFiles: ['!src/a.ts'] }, 'is not usable'],
    [{ serverfiles: ['src/server'] }, 'Write "serverFiles"'],
    [{ serverFiles: ['src/server'], authoritativeMultiplayer: false }, 'needs a server']
  ])('are refused as %j', async (settings, complaint) => {
    const dir = sceneOf('', { 'src/server/judge.ts': SERVER }, settings)
    await expect(buildScene(dir, { skipTypeCheck: true })).rejects.toThrow(
      new RegExp(`^scene.json:\\d+: .*${complaint}`)
    )
  })

  it('are no public files, under any name', async () => {
    const dir = listed('')
    symlinkSync(join(dir, 'src/server/words.json'), join(dir, 'words.json'))
    const { files } = await buildRelease(loadProject(dir), { splits: true })
    expect([...files.keys()]).toEqual(['bin/index.js', 'scene.json'])
  })

  it('are not deployed to the hosted service, where the one bundle is public', async () => {
    await expect(buildRelease(loadProject(listed('')), { splits: false })).rejects.toThrow('no "serverUrl"')
  })
})

describe('a bundle that is there', () => {
  const SOURCE = "import './server.js'\nif (isServer()) console.log('SECRET')"
  const FILES = { 'src/server.js': "export const unused = 'SECRET'" }
  const build = (dir, options) => buildScene(dir, { skipTypeCheck: true, ...options })

  it.each([{}, { production: true }])("is refused with the server's code, built with %j", async (options) => {
    const dir = sceneOf(SOURCE, FILES)
    await build(dir, options)
    await expect(releaseAsBuilt(dir)).rejects.toThrow("bin/index.js may hold the server's code")
  })

  it("is sent if it is the players', with no map, source or earlier bundle beside it", async () => {
    const dir = sceneOf(SOURCE, FILES)
    const { code, sourceMap } = await build(dir, { production: true })
    writeFiles(dir, {
      'bin/old.js': code,
      'out/bafy': (await build(dir)).code,
      'map copy': sourceMap,
      'src/index.ts~': SOURCE
    })
    await build(dir, { forPlayers: true })
    expect(readFileSync(join(dir, 'bin/index.js'), 'utf8')).toBe((await split(dir, true)).players.code)
    expect(readFileSync(join(dir, 'bin/index.js.map'), 'utf8')).toContain('src/index.ts')
    expect([...(await releaseAsBuilt(dir)).files.keys()]).toEqual(['bin/index.js', 'scene.json'])
  })

  it('is refused once serverFiles has changed', async () => {
    const dir = sceneOf(SOURCE, FILES)
    await build(dir, { forPlayers: true })
    writeFiles(dir, { 'scene.json': { ...SCENE_JSON, ...OWN_SERVER, serverFiles: ['src/server.js'] } })
    await expect(releaseAsBuilt(dir)).rejects.toThrow("may hold the server's code")
  })

  it("is not run as a server if it is the players'", async () => {
    const dir = sceneOf(SOURCE, FILES)
    await build(dir, { forPlayers: true })
    await expect(loadScene(dir, { bundle: 'bin/index.js' })).rejects.toThrow("is a players' bundle")
  })
})

it('warns of a data file that only the server imports', async () => {
  const dir = sceneOf("import words from './words.json'\nif (isServer()) console.log(words)", {
    'src/words.json': ['a']
  })
  const { warnings } = await buildRelease(loadProject(dir), { splits: true })
  expect(warnings).toEqual([expect.stringContaining("only the server's code imports src/words.json")])
})
