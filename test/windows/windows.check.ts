/** Runs a packed install with Node for Windows, under wine. CI runs the block that is named "the short form". */
import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { BRIEF, createFolder, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { afterTest, createBot, servedSource, until } from '../support/servers.js'
import { MINUTES, outputOf, pack, vendor } from '../support/vendored.js'
import { type Outcome, type WindowsProcess, Wine } from '../support/wine.js'

const HOME = 'C:\\Scènes\\My Game'
const CLI = `${HOME}\\node_modules\\@dcl\\sdk\\bin\\diorama.js`
const HELLO = "export function main() { console.log('Hello') }"
const OWN_SERVER = { authoritativeMultiplayer: true, serverUrl: 'wss://play.example.com/scenes/game' }
const DRY_RUN = ['deploy', '--target-content', '127.0.0.1:1', '--dry-run']

const wine = new Wine(createFolder())
const read = (path: string): string => readFileSync(wine.pathOf(path), 'utf8')
const diorama = (cwd: string, ...args: string[]): Promise<Outcome> => wine.node(cwd, [...BRIEF, CLI, ...args]).exited
const success = (text: string | RegExp): Outcome => ({ code: 0, output: expect.stringMatching(text) })

let scenes = 0

function sceneWith(files: Record<string, unknown>, parent = HOME): string {
  const dir = `${parent}\\Scene-${++scenes}`
  writeFiles(wine.pathOf(dir), { 'scene.json': SCENE_JSON, 'src/index.ts': HELLO, ...files })
  return dir
}

/** Starts a program that runs until the test ends, and waits until it prints `ready`. */
async function running(cwd: string, args: string[], ready: RegExp): Promise<WindowsProcess & { found: string }> {
  const program = wine.node(cwd, args)
  afterTest(program.interrupt)
  const early = program.exited.then(({ output }) => Promise.reject(new Error(`It exited: ${output}`)))
  const [found] = await Promise.race([until(() => ready.exec(program.output())), early])
  return { ...program, found }
}

const preview = (dir: string): ReturnType<typeof running> =>
  running(
    dir,
    [CLI, 'start', '--port', '0', '--no-browser', '--offline', '--skip-type-check'],
    /http:\/\/[\d.:]+(?=\s)/
  )
const serve = (dir: string, nodeFlags: string[] = []): ReturnType<typeof running> =>
  running(dir, [...nodeFlags, CLI, 'serve', '--port', '0'], /ws:\/\/[\w.:/-]+(?=")/)
const servedScene = (): string =>
  sceneWith({ 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true }, 'src/index.ts': servedSource() })

/** Opens a file as a virus scanner does. Without `isShared`, no other program may even write into it. */
async function holdOpen(dir: string, path: string, isShared = true): Promise<void> {
  const EXCLUSIVE = 0x10000000
  const script = `fs.openSync('${path}', ${isShared ? 0 : EXCLUSIVE}); console.log('Held'); setInterval(() => {}, 1000)`
  await running(dir, ['-e', script], /Held/)
}

async function install(): Promise<void> {
  const dir = wine.pathOf(HOME)
  writeFiles(dir, { 'package.json': { devDependencies: { '@dcl/sdk': vendor(await pack(), dir) } } })
  const flags = ['--os=win32', '--cpu=x64', '--include=dev', '--no-bin-links', '--prefer-offline', '--no-audit']
  await outputOf(dir, 'npm', ['install', ...flags])
}

beforeAll(() => Promise.all([wine.boot(), install()]), 5 * MINUTES)

describe('Windows', () => {
  // Inside a block, this hook runs before the one that deletes the folders of the tests.
  afterAll(() => wine.shutDown())

  describe('the short form', () => {
    const starter = `${HOME}\\Starter`
    let initialised: Outcome
    beforeAll(async () => void (initialised = await diorama(HOME, 'init', '--dir', 'Starter')))

    it('writes the starter scene', () => {
      expect(initialised).toEqual(success('Wrote a scene'))
    })

    it('builds the starter scene', async () => {
      expect(await diorama(starter, 'build')).toEqual(success('^Built bin/index.js'))
    })

    it('passes its test, and keeps jest from a test inside the scene whose name has a hyphen', async () => {
      const dir = `${HOME}\\Tested`
      cpSync(wine.pathOf(starter), wine.pathOf(dir), { recursive: true })
      writeFiles(wine.pathOf(dir), {
        'src/index.ts': `import './my-door.test'\n${read(`${dir}\\src\\index.ts`)}`,
        'src/my-door.test.ts': "import { test } from '@dcl/sdk/testing'\ntest('opens', function* () {})"
      })
      expect(await diorama(dir, 'test')).toEqual(success(/Tests: +1 passed[^]*inside the scene: 1 passed/))
    })

    it('runs it', async () => {
      expect(await diorama(starter, 'run', '--offline', '--skip-type-check')).toEqual(success('Ran 30 ticks.*0 errors'))
    })

    it('previews a scene, and builds it again when a file changes', async () => {
      const dir = sceneWith({})
      const { found: url } = await preview(dir)
      expect(await (await fetch(url)).text()).toContain('<canvas')
      writeFiles(wine.pathOf(dir), { 'src/index.ts': HELLO.replace('Hello', 'Changed') })
      await until(() => read(`${dir}\\bin\\index.js`).includes('Changed'))
    })

    it('serves a scene that stores a value, and stops in order at Ctrl+C', async () => {
      const server = await serve(servedScene())
      const bot = await createBot(server.found).connect()
      expect(await bot.run("Storage.set('a', 7)")).toBe(true)
      expect(await server.interrupt()).toEqual(success('"event":"stopped"'))
    })

    it('makes a dry deployment', async () => {
      expect(await diorama(starter, ...DRY_RUN, '--skip-type-check')).toEqual(success('at 0,0'))
    })

    it('names the file and line of a type error on another drive than the temporary folder', async () => {
      const dir = sceneWith({ 'src/index.ts': `${HELLO}\nconst count: number = 'one'` }, 'D:')
      expect((await diorama(dir, 'build')).output).toMatch(/^src\/index.ts:2:7: error TS2322/)
    })

    it('builds while another program has the bundle open', async () => {
      const dir = sceneWith({ 'bin/index.js': 'old' })
      await holdOpen(dir, 'bin/index.js')
      expect(await diorama(dir, 'build', '--skip-type-check')).toEqual(success('^Built'))
      expect(read(`${dir}\\bin\\index.js`)).toContain('Hello')
      expect(readdirSync(wine.pathOf(`${dir}\\bin`))).toEqual(['index.js'])
    })

    it('builds the same bundle in whatever letter case the scene and the SDK are named', async () => {
      const bundleOf = async (cli: string, dir: string): Promise<string> => {
        rmSync(wine.pathOf(`${starter}\\bin`), { recursive: true, force: true })
        await wine.node('C:', [cli, 'build', '--skip-type-check', '--dir', dir]).exited
        return read(`${starter}\\bin\\index.js`)
      }
      const usual = await bundleOf(CLI, starter)
      expect(await bundleOf(CLI, starter.toLowerCase())).toBe(usual)
      expect(await bundleOf(CLI.toLowerCase(), starter)).toBe(usual)
    })

    it("refuses to bundle a server's file for players, though it is listed and imported in other letter cases", async () => {
      const dir = sceneWith({
        'scene.json': { ...SCENE_JSON, ...OWN_SERVER, serverFiles: ['SRC\\server'] },
        'src/Server/answer.ts': "export const answer = 'swordfish'",
        'src/index.ts': "import { answer } from './SERVER/answer'\nexport const main = () => console.log(answer)"
      })
      expect(await diorama('C:', 'build', '--for-players', '--skip-type-check', '--dir', dir.toLowerCase())).toEqual({
        code: 1,
        output: expect.stringMatching(/answer\.ts:1[^]*serverFiles|serverFiles[^]*answer\.ts:1/)
      })
    })
  })

  it("leaves a server's data and its JavaScript out of an export, in any letter case", async () => {
    const dir = sceneWith({
      'scene.json': { ...SCENE_JSON, ...OWN_SERVER, serverFiles: ['data\\ANSWERS.json'] },
      'Data/answers.json': ['swordfish'],
      'Data/public.json': ['marlin'],
      'src/Rules/judge.js': "export const judge = () => console.log('swordfish')",
      'src/index.ts': `import { isServer } from '@dcl/sdk/network'
        import { judge } from './rules/judge.js'
        export function main() { if (isServer()) judge() }`
    })
    expect(await diorama(dir, 'build', '--for-players', '--skip-type-check')).toEqual(success('Built'))
    await diorama('C:', 'export-static', '--dir', dir.toLowerCase(), '--destination', 'D:\\Export')
    const texts = readdirSync(wine.pathOf('D:\\Export')).map((name) => read(`D:\\Export\\${name}`))
    expect(texts.filter((text) => text.includes('marlin'))).toHaveLength(1)
    expect(texts.filter((text) => text.includes('swordfish'))).toEqual([])
  })

  it("tells the author's sources from the SDK's when they are on two drives", async () => {
    const dir = sceneWith({}, 'D:')
    await diorama(dir, 'build', '--production', '--skip-type-check')
    const { sources } = JSON.parse(read(`${dir}\\bin\\index.js.map`))
    expect(sources.filter((source: string) => !source.startsWith('diorama:///'))).toEqual(['../src/index.ts'])
  })

  it('says to close the program that lets nobody write the bundle', async () => {
    const dir = sceneWith({ 'bin/index.js': 'old' })
    await holdOpen(dir, 'bin/index.js', false)
    expect(await diorama(dir, 'build', '--skip-type-check')).toEqual({
      code: 1,
      output: expect.stringMatching(/^Cannot write .*index\.js.*Close the program that has it open/)
    })
  })

  it('refuses a "main" that is the entry file in another letter case', async () => {
    const dir = sceneWith({ 'scene.json': { ...SCENE_JSON, main: 'SRC/Index.js' }, 'src/index.js': HELLO })
    rmSync(wine.pathOf(`${dir}\\src\\index.ts`))
    expect((await diorama(dir, 'build')).output).toContain('would overwrite')
  })

  it('does not take its own bundle for a change when "main" is in another letter case than its folder', async () => {
    const dir = sceneWith({ 'scene.json': { ...SCENE_JSON, main: 'BIN/index.js' }, 'bin/index.js': 'old' })
    const watcher = await running(dir, [CLI, 'build', '--watch', '--skip-type-check'], /Watching/)
    await setTimeout(2000)
    expect(watcher.output().match(/Built/g)).toHaveLength(1)
  })

  it.each(['SIGBREAK', 'SIGHUP'])('stops a server in order at %s', async (signal) => {
    // Wine cannot send these from outside, so the process raises the event that Node would.
    const dir = servedScene()
    const raise = `setInterval(() => require('fs').existsSync('.stop') && process.emit('${signal}'), 50).unref()`
    writeFiles(wine.pathOf(dir), { '.raise.cjs': raise })
    const server = await serve(dir, ['--require', './.raise.cjs'])
    writeFiles(wine.pathOf(dir), { '.stop': '' })
    expect(await server.exited).toEqual(success('"event":"stopped"'))
  })

  it('keeps stored values across a restart', async () => {
    const dir = servedScene()
    const first = await serve(dir)
    await (await createBot(first.found).connect()).run("Storage.set('a', 7)")
    await first.interrupt()
    const bot = await createBot((await serve(dir)).found).connect()
    expect(await bot.run("Storage.get('a')")).toBe(7)
  })

  it.each(['authoritative', 'class'])('passes the tests of the %s template, on its release', async (template) => {
    const dir = `${HOME}\\${template}`
    await diorama(HOME, 'init', '--dir', dir, '--template', template)
    expect(await diorama('C:', 'test', '--type-check', '--release', '--dir', dir.toLowerCase())).toEqual(
      success(/Tests: +\d+ passed/)
    )
  })
})
