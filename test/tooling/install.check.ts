/** Installs the package as its users do, outside the checkout. It needs npm's registry, so `npm test` leaves it out. */
import { cpSync, existsSync, lstatSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createFolder, createScene, execute, ROOT } from '../support/scenes.js'
import { startPreview, startServer } from '../support/servers.js'

const MINUTES = 60_000
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_local_prefix|config_ignore_scripts|package|lifecycle)/.test(name)
  )
)

async function run(cwd, command, ...args) {
  const result = await execute(command, args, { cwd, env })
  expect(result).toMatchObject({ code: 0 })
  return result.stdout + result.stderr
}
const install = (dir, ...args) => run(dir, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args)
const bin = (dir, name, ...args) => run(dir, join(dir, 'node_modules/.bin', name), ...args)

const CLUSTER_FLAGS =
  'serve --redis redis://127.0.0.1:1 --postgres postgres://127.0.0.1:1 --public-address a.test'.split(' ')

const WORKING = [/^Built bin\/index.js/, /Ran 30 ticks.*0 errors/, /Tests: +1 passed/].map((pattern) =>
  expect.stringMatching(pattern)
)

async function tryCommands(dir) {
  await bin(dir, 'diorama', 'init')
  return [
    await bin(dir, 'diorama', 'build'),
    await bin(dir, 'diorama', 'run'),
    await bin(dir, 'diorama', 'test', '--type-check', '--coverage')
  ]
}

let tarball

beforeAll(async () => {
  // npm builds while it packs, which must not touch the files that other tests are running.
  const out = createFolder()
  await run(ROOT, process.execPath, '--import', 'tsx', 'scripts/stage.ts')
  await run(ROOT, 'npm', 'pack', '--ignore-scripts', '--pack-destination', out)
  tarball = join(out, readdirSync(out)[0])
}, 2 * MINUTES)

it(
  'works from a tarball, in under 170 MB and with no official package',
  async () => {
    const dir = createFolder({ 'package.json': {} })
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
    expect(bytes).toBeLessThan(170e6)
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
