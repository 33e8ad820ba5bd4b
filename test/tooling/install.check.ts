/** Installs the package as its users do, outside the checkout. It needs npm's registry, so `npm test` leaves it out. */
import { cpSync, existsSync, lstatSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { fromCondaForge } from '../support/conda.js'
import { createFolder, createScene, execute, ROOT, writeFiles } from '../support/scenes.js'
import { afterTest, startPreview, startServer } from '../support/servers.js'
import { MINUTES, outputOf, pack, USER_ENV, vendor } from '../support/vendored.js'

const run = (cwd, command, ...args) => outputOf(cwd, command, args)
const install = (dir, ...args) => run(dir, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args)
const bin = (dir, name, ...args) => run(dir, join(dir, 'node_modules/.bin', name), ...args)

/** The newest line of Node with long-term support. */
const NEWEST_LTS = 26

const CLUSTER_FLAGS =
  'serve --redis redis://127.0.0.1:1 --postgres postgres://127.0.0.1:1 --public-address a.test'.split(' ')

const WORKING = [/^Built bin\/index.js/, /Ran 30 ticks.*0 errors/, /Tests: +1 passed/].map((pattern) =>
  expect.stringMatching(pattern)
)

async function tryCommands(dir, env = USER_ENV) {
  const diorama = (...args) => outputOf(dir, join(dir, 'node_modules/.bin/diorama'), args, env)
  await diorama('init')
  return [await diorama('build'), await diorama('run'), await diorama('test', '--type-check', '--coverage')]
}

let tarball

beforeAll(async () => void (tarball = await pack()), 2 * MINUTES)

it(
  'works from a tarball, in under 150 MB and with no official package',
  async () => {
    // Other tests' paths have spaces. Some of jest's code cannot read such a file's URL, and so skips work that may fail.
    const dir = writeFiles(mkdtempSync(join(tmpdir(), 'diorama-install-')), { 'package.json': {} })
    afterTest(() => rmSync(dir, { recursive: true, force: true }))
    await install(dir, tarball)
    expect(await tryCommands(dir)).toEqual(WORKING)
    expect(await bin(dir, 'tsc', '--project', '.')).toBe('')
    expect((await execute(join(dir, 'node_modules/.bin/diorama'), CLUSTER_FLAGS)).stderr).toMatch(/npm install .*"pg@/)
    const leaderboard = join(dir, 'leaderboard')
    cpSync(join(ROOT, 'examples/leaderboard'), leaderboard, { recursive: true })
    const { url } = await startServer(
      leaderboard,
      ['--data', createFolder()],
      {},
      join(dir, 'node_modules/.bin/diorama')
    )
    const script = `import { Bot } from 'diorama-sdk/client'
      const bot = await new Bot(process.argv[1]).connect()
      console.log(bot.position)
      bot.close()`
    expect(await run(dir, process.execPath, '--input-type=module', '-e', script, url)).toBe('{ x: 8, y: 0, z: 2 }\n')
    const preview = await startPreview(dir, [], join(dir, 'node_modules/.bin/diorama'))
    expect(await (await preview.get('/')).text()).toContain('<canvas')
    expect(await bin(dir, 'diorama', 'screenshot', '--size', '320x200')).toContain('Wrote screenshot.png.')
    const modules = join(dir, 'node_modules')
    const bytes = readdirSync(modules, { recursive: true }).reduce(
      (sum, path) => sum + lstatSync(join(modules, path)).size,
      0
    )
    expect(bytes).toBeLessThan(150e6)
    expect(
      ['sdk', 'ecs', 'react-ecs', 'sdk-commands'].filter((name) => existsSync(join(modules, '@dcl', name)))
    ).toEqual([])
  },
  4 * MINUTES
)

it(
  'works from a git URL',
  async () => {
    const repository = createFolder()
    const files = (await run(ROOT, 'git', 'ls-files', '--cached', '--others', '--exclude-standard')).split('\n')
    for (const path of files) if (path && existsSync(join(ROOT, path))) cpSync(join(ROOT, path), join(repository, path))
    await run(repository, 'git', 'init', '-q')
    await run(repository, 'git', 'add', '.')
    await run(repository, 'git', '-c', 'user.name=test', '-c', 'user.email=test@localhost', 'commit', '-qm', 'Copy')
    const dir = createFolder({ 'package.json': {} })
    await install(dir, `git+${pathToFileURL(repository)}`)
    expect(await tryCommands(dir)).toEqual(WORKING)
  },
  6 * MINUTES
)

it(
  'stands in for @dcl/sdk in an existing editor scene, with types for its editor',
  async () => {
    const dir = createScene(
      `import { engine, type Entity } from '@dcl/sdk/ecs'
    import { getPlayer } from '@dcl/sdk/src/players'
    import { getComponents } from '@dcl/asset-packs'
    import { getRealm } from '~system/Runtime'
    import { AuthLinkType } from '@dcl/schemas'
    import './ui'
    // @ts-expect-error An entity is no string, so these types are not "any".
    const wrong: string = engine.addEntity()
    export function main() { console.log(getPlayer()?.name, getComponents(engine).Counter.get(0 as Entity).value, typeof getRealm, AuthLinkType.SIGNER) }`,
      {
        'package.json': {
          scripts: { build: 'sdk-commands build' },
          devDependencies: { '@dcl/sdk': `file:${tarball}` }
        },
        'src/ui.tsx': `import ReactEcs, { Label, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
        ReactEcsRenderer.setUiRenderer(() => <Label value="Hello" />)`,
        'assets/scene/main.composite': {
          version: 1,
          components: [
            {
              name: 'asset-packs::Counter',
              jsonSchema: {
                serializationType: 'map',
                properties: { id: { serializationType: 'float32' }, value: { serializationType: 'int32' } }
              },
              data: { 0: { json: { id: 0, value: 7 } } }
            }
          ]
        }
      }
    )
    await install(dir, '--include=dev')
    expect(await run(dir, 'npm', 'run', 'build')).toMatch(/Built bin\/index.js/)
    expect(await bin(dir, 'diorama', 'run', '--offline')).toMatch(/^Player 1 7 function SIGNER\n.*0 errors/)
    expect(await bin(dir, 'tsc', '--project', '.')).toBe('')
  },
  4 * MINUTES
)

describe('a project that keeps the tarball in vendor, copied to another machine', () => {
  const dir = createFolder()
  let lock

  beforeAll(async () => {
    const first = createFolder({ 'package.json': {} })
    await install(first, '--save-dev', '--package-lock-only', `@dcl/sdk@${vendor(tarball, first)}`)
    cpSync(first, dir, { recursive: true })
    rmSync(first, { recursive: true })
    await run(dir, 'npm', 'ci', '--include=dev', '--prefer-offline', '--no-audit', '--no-fund')
    await bin(dir, 'diorama', 'init')
    lock = JSON.parse(readFileSync(join(dir, 'package-lock.json'), 'utf8'))
  }, 4 * MINUTES)

  it('installs with npm ci, and passes its test with the preset under the name @dcl/sdk', async () => {
    expect(await bin(dir, 'jest', '--preset', '@dcl/sdk')).toMatch(/Tests: +1 passed/)
  })

  it('has a compiler with the API and the server that editors use', async () => {
    const script = `typeof require('typescript').createProgram + ' ' + fs.existsSync('node_modules/.bin/tsserver')`
    expect(await run(dir, process.execPath, '-p', script)).toBe('function true\n')
  })

  it('has the native compiler too, which accepts the scene', async () => {
    const compiler = join(dir, `node_modules/@typescript/typescript-${process.platform}-${process.arch}/lib/tsc`)
    expect(await run(dir, compiler, '--project', '.')).toBe('')
  })

  it('loads each library that is bundled for Node', async () => {
    const script = `const folder = './node_modules/@dcl/sdk/dist/libraries/'
      const files = (await import('node:fs')).readdirSync(folder)
      for (const file of files) await import(folder + file)
      console.log(files.join(' '))`
    expect(await run(dir, process.execPath, '--input-type=module', '-e', script)).toContain('music-metadata.js')
  })

  it('runs a scene with the packages that it need not list', async () => {
    const names = ['@dcl/crypto', '@dcl/schemas', 'long', 'protobufjs', 'protobufjs/minimal']
    const scene = createScene(names.map((name) => `console.log(typeof require('${name}'))`).join('\n'))
    expect(await bin(dir, 'diorama', 'run', '--offline', '--skip-type-check', '--dir', scene)).toMatch(/ 0 errors/)
  })

  it('lists each library inside it for audits, with the text of its licence', () => {
    const dist = join(dir, 'node_modules/@dcl/sdk/dist')
    const read = (path) => readFileSync(join(dist, path), 'utf8')
    const label = ({ name, version }) => (version ? `${name} ${version}` : name)
    const listed = JSON.parse(read('sbom.cdx.json')).components.map(label)
    const copied = readdirSync(dist, { recursive: true })
      .filter((path) => /node_modules\/(?!@diorama)(@[^/]+\/)?[^/]+\/package\.json$/.test(path))
      .map((path) => label(JSON.parse(read(path))))
    const bundled = ['pino', 'three'].map((name) => expect.stringMatching(`^${name} \\d`))
    expect(listed).toEqual(expect.arrayContaining([...copied, ...bundled]))
    const texts = read('licences.txt')
    expect(listed.filter((each) => !texts.includes(`=== ${each} (`))).toEqual([])
  })

  it('needs no install script', () => {
    // fsevents is for macOS alone, and comes compiled.
    const scripted = Object.keys(lock.packages).filter((path) => lock.packages[path].hasInstallScript)
    expect(scripted.filter((path) => !path.endsWith('/fsevents'))).toEqual([])
  })

  it('has no file of Diorama that names a missing source map', () => {
    const dist = join(dir, 'node_modules/@dcl/sdk/dist')
    const naming = readdirSync(dist, { recursive: true }).filter(
      (path) =>
        /\.[cm]?[jt]s$/.test(path) &&
        lstatSync(join(dist, path)).isFile() &&
        /^\/\/# sourceMappingURL=\S+\.map$/m.test(readFileSync(join(dist, path), 'utf8'))
    )
    expect(naming).toEqual([])
  })
})

describe('other tools', () => {
  /** Resolves to the path of a package manager's program. */
  async function managerOf(name, version) {
    const folder = createFolder({ 'package.json': {} })
    await install(folder, `${name}@${version}`)
    return join(folder, 'node_modules/.bin', name)
  }

  it(
    'works with pnpm, which has no build to approve',
    async () => {
      const dir = createFolder({ 'package.json': {} })
      await run(dir, await managerOf('pnpm', 12), 'add', '--save-dev', vendor(tarball, dir))
      expect(await tryCommands(dir)).toEqual(WORKING)
    },
    4 * MINUTES
  )

  it(
    'installs with Yarn 1, and gives it no cause to warn of workspaces',
    async () => {
      // Later versions of this plugin of jest's cause the same warning, which Yarn prints without a package's name.
      const dir = createFolder({ 'package.json': { private: true, resolutions: { 'babel-plugin-istanbul': '6.1.1' } } })
      const yarn = await managerOf('yarn', 1)
      const registry = (await run(dir, 'npm', 'config', 'get', 'registry')).trim()
      const flags = ['--registry', registry, '--cache-folder', createFolder()]
      expect(await run(dir, yarn, 'add', '--dev', vendor(tarball, dir), ...flags)).not.toMatch(/workspaces/i)
      expect(await tryCommands(dir)).toEqual(WORKING)
    },
    4 * MINUTES
  )

  it(
    `works on Node ${NEWEST_LTS}`,
    async () => {
      const programs = join(await fromCondaForge(`nodejs=${NEWEST_LTS}`, 'bin/node'), 'bin')
      const env = { ...USER_ENV, PATH: programs + delimiter + USER_ENV.PATH }
      const dir = createFolder({ 'package.json': {} })
      expect(await outputOf(dir, 'node', ['--version'], env)).toMatch(`v${NEWEST_LTS}.`)
      await outputOf(dir, 'npm', ['install', '--prefer-offline', '--no-audit', vendor(tarball, dir)], env)
      expect(await tryCommands(dir, env)).toEqual(WORKING)
    },
    4 * MINUTES
  )

  it(
    'runs tests in vitest, set up as the docs say, with no complaint of source maps',
    async () => {
      const page = readFileSync(join(ROOT, 'docs/installing.md'), 'utf8')
      const files = Array.from(page.matchAll(/`(vitest\.\S+)`:\n\n```js\n([^]*?)^```/gm), (found) => found.slice(1))
      const dir = createFolder({ 'package.json': {} })
      await install(dir, vendor(tarball, dir), 'vitest@4')
      await bin(dir, 'diorama', 'init')
      writeFiles(dir, {
        ...Object.fromEntries(files),
        'src/maths.test.ts': `import { engine, Transform } from 'diorama-sdk/ecs'
          import { Vector3 } from 'diorama-sdk/math'
          it('loads the SDK', () => expect(Transform.create(engine.addEntity(), { position: Vector3.One() }).position.x).toBe(1))`
      })
      const output = await outputOf(dir, join(dir, 'node_modules/.bin/vitest'), ['run'], { ...USER_ENV, NO_COLOR: '1' })
      expect(output).toMatch(/Tests +2 passed/)
      expect(output).not.toMatch(/source ?map/i)
    },
    4 * MINUTES
  )
})
