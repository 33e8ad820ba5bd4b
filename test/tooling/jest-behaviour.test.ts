/** `diorama test` as users of jest expect it. */

import { execFileSync } from 'node:child_process'
import { rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { deletedFile } from '../../packages/testing/src/jest/deleted-files.js'
import { jestConfigOf } from '../../packages/testing/src/jest/project-config.js'
import { createFolder, createScene, diorama, SCENE_JSON } from '../support/scenes.js'

const KIT = "import { attachEngine, loadRoom, loadScene } from 'diorama-sdk/test'\n"

describe('a run with failures', () => {
  let output
  beforeAll(async () => {
    const dir = createScene(
      `import { engine, GltfContainer } from '@dcl/sdk/ecs'
      import { isServer } from '@dcl/sdk/network'
      export function main() {
        if (isServer()) return console.error(new Error('no key'))
        for (let line = 1; line <= 30; line++) console.log('line', line)
        GltfContainer.create(engine.addEntity(), { src: 'typo.glb' })
      }`,
      {
        'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true },
        'jest.config.ts':
          "export default async (): Promise<object> => ({ preset: 'ts-jest', setupFilesAfterEnv: ['./prepare.js'] })",
        'prepare.js': 'globalThis.isPrepared = true',
        'src/index.test.ts': `${KIT}
          let scene
          beforeAll(async () => void (scene = await attachEngine(require('@dcl/sdk/ecs').Engine())))
          it('waits a year', async () => {
            for (;;) await scene.advanceUntil(() => false, { seconds: 365 * 86400 })
          }, 1000)
          it('is prepared', () => scene.advance({ ticks: 1 }).then(() => expect(globalThis.isPrepared).toBe(true)))
          it('fails in a room', async () => expect((await loadRoom('.', { players: ['Ada', 'Bo'] })).clients).toEqual(0))`
      }
    )
    output = (await diorama('test', '--dir', dir, '--verbose')).stderr
  })

  it('ends a long advance at its timeout', () =>
    expect(output).toMatch(/● waits a year\s+thrown: "Exceeded timeout of 1000/))
  it("goes on, with the project's configuration", () => expect(output).toMatch('✓ is prepared'))
  it('says which part of that it did not use', () =>
    expect(output).toMatch('jest.config.ts: "diorama test" has its own preset.'))
  it("shows the server's lines, with a logged stack", () =>
    expect(output).toMatch(/The server:\n +\| error: Error: no key\n +\| +at main \(src\/index.ts:4/))

  it.each(['Ada', 'Bo'])("shows %s's last lines and warnings", (name) =>
    expect(output).toMatch(
      new RegExp(`${name}:\\n +\\| \\(10 earlier lines\\)\\n +\\| line 11\\n(.*\\n){19} +\\| warning.*typo.glb`)
    )
  )
})

describe('--findRelatedTests', () => {
  const root = createFolder({
    'common/colours.ts': 'export const RED = 1',
    'common/colours.test.ts': "it('is not of this scene', () => {}); import './colours'",
    'game/scene.json': SCENE_JSON,
    'game/tsconfig.json': { compilerOptions: { paths: { '~/*': ['./src/*'] } } },
    'game/src/index.ts': "import '~/door'",
    'game/src/door.ts': "import '../../common/colours'",
    'game/src/unused.ts': 'export {}',
    'game/src/cheater.ts': 'export {}',
    'game/models/door.glb': 'model',
    'game/src/open.ts': `${KIT}export const open = () => loadScene()`,
    'game/src/helped.test.ts': "import './open'",
    'game/src/room.test.ts': `${KIT}loadRoom('.', { players: [{ entry: 'src/cheater.ts' }] })`,
    'game/other/scene.json': SCENE_JSON,
    'game/other/src/index.ts': 'export {}',
    'game/src/unit.test.ts': `${KIT}import './unused'`
  })

  it.each([
    ['../common/colours.ts', ['helped', 'room']],
    ['models/door.glb', ['helped', 'room']],
    ['src/cheater.ts', ['room']],
    ['other/src/index.ts', ['helped']],
    ['src/unused.ts', ['unit']]
  ])('of %s are %j', async (file, tests) => {
    const { stdout } = await diorama('test', '--dir', join(root, 'game'), '--listTests', '--findRelatedTests', file)
    expect(
      stdout
        .trim()
        .split('\n')
        .map((path) => basename(path, '.test.ts'))
        .sort()
    ).toEqual(tests)
  })
})

describe('a deleted file', () => {
  function committed() {
    const root = createFolder({
      'common/colours.ts': 'export const RED = 1',
      'game/scene.json': SCENE_JSON,
      'game/README.md': 'A game',
      'game/models/door.glb': 'model',
      'game/src/index.ts': "import '../../common/colours'",
      'game/src/door.test.ts': `${KIT}loadScene('.')`
    })
    const settings = ['user.name=Ada', 'user.email=ada@example.com', 'commit.gpgsign=false'].flatMap((s) => ['-c', s])
    const git = (...args) => execFileSync('git', [...settings, ...args], { cwd: root, stdio: 'ignore' })
    git('init')
    git('add', '.')
    git('commit', '-m', 'Start')
    return { root, dir: join(root, 'game'), git }
  }

  it.each(['game/models/door.glb', 'common/colours.ts'])('makes --onlyChanged run the tests: %s', async (path) => {
    const { root, dir } = committed()
    rmSync(join(root, path))
    const { stdout, stderr } = await diorama('test', '--dir', dir, '--listTests', '--onlyChanged')
    expect(stderr).toContain(`${path} is gone`)
    expect(stdout).toContain('door.test.ts')
  })

  it.each([
    [['--lastCommit'], 'game/models/door.glb'],
    [['--changedSince', 'HEAD^'], 'game/models/door.glb'],
    [['--changed-since=HEAD^'], 'game/models/door.glb'],
    [['--changedFilesWithAncestor'], 'game/models/door.glb'],
    [['-o'], undefined],
    [['--changedSince=HEAD^', '--watch'], undefined],
    [[], undefined]
  ])('of a committed renaming, for %j, is %s', (flags, path) => {
    const { dir, git } = committed()
    git('mv', 'game/models/door.glb', 'game/models/gate.glb')
    git('commit', '-m', 'Rename')
    expect(deletedFile(dir, ['.'], flags)).toBe(path)
  })

  it('does not count if it is a test, a page of text or outside the folders', () => {
    const { dir, git } = committed()
    git('rm', 'game/README.md', 'game/src/door.test.ts', 'common/colours.ts')
    expect(deletedFile(dir, ['.'], ['-o'])).toBeUndefined()
  })
})

describe("a project's configuration", () => {
  it.each([
    ['jest.config.cjs', 'module.exports = { bail: 3 }'],
    ['jest.config.mjs', 'export default () => ({ bail: 3 })'],
    ['jest.config.json', { bail: 3 }],
    ['package.json', { jest: { bail: 3 } }]
  ])('is read from %s', async (name, contents) => {
    expect(await jestConfigOf(createFolder({ [name]: contents }))).toMatchObject({ bail: 3, testTimeout: 60_000 })
  })

  it('is refused if --config names one that cannot be read', () =>
    expect(jestConfigOf(createFolder({ 'a.json': '{' }), 'a.json')).rejects.toThrow('a.json cannot be used'))
})
