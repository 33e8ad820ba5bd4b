import { rmSync, symlinkSync } from 'node:fs'
import { basename, join } from 'node:path'
import { buildScene } from '@diorama/build'
import { watchFolder } from '../../packages/cli/src/watch.js'
import { PreviewScene } from '../../packages/preview/src/node/preview-scene.js'
import { createFolder, createScene, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { afterTest, until } from '../support/servers.js'

const TSCONFIG = { extends: '@dcl/sdk/types/tsconfig.ecs7.json', include: ['src'] }

/** A folder with a scene in `scene`, and whatever else beside it. */
const besideScene = (source, files = {}) =>
  createFolder({
    'scene/scene.json': SCENE_JSON,
    'scene/tsconfig.json': TSCONFIG,
    'scene/src/index.ts': source,
    ...files
  })

/** Returns a function that waits for the next build, and gives its code or its error as `text`. */
async function watchBuilds(dir, options = { skipTypeCheck: true }) {
  const builds = []
  const onChange = async ({ saved, inputs }) => {
    const text = await buildScene(dir, { ...options, inputs }).then(
      ({ code }) => code.split('//# sourceMappingURL')[0],
      ({ message }) => message
    )
    builds.push({ text, saved: saved.map((path) => basename(path)) })
  }
  afterTest(
    await watchFolder(dir, { isRelevant: () => true, isOutput: (path) => /bin[\\/]index/.test(path), onChange })
  )
  return async () => {
    await until(() => builds.length > 0)
    return builds.shift()
  }
}

const using = (name) => `import { word } from '${name}'\nconsole.log(word)`
const ALIASES = { ...TSCONFIG, compilerOptions: { paths: { '@shared/*': ['../shared/*'] } } }

describe.each([
  ['a relative path', '../../shared/word', 'shared/word.ts', {}],
  ['an alias', '@shared/word', 'shared/word.ts', { 'scene/tsconfig.json': ALIASES }],
  ['a linked package', 'kit', 'kit/out/main.js', { 'kit/package.json': { main: 'out/main.js' } }],
  ['a hidden folder', '../.generated/word', 'scene/.generated/word.ts', {}]
])('a file that is imported through %s', (_, name, path, files) => {
  it('is followed as it appears, breaks and is mended', async () => {
    const root = besideScene(using(name), { 'kit/README': '', 'scene/node_modules/README': '', ...files })
    symlinkSync(join(root, 'kit'), join(root, 'scene/node_modules/kit'), 'junction')
    const next = await watchBuilds(join(root, 'scene'))
    expect((await next()).text).toContain(`Could not resolve "${name}"`)
    writeFiles(root, { [path]: "export const word = 'first-word'" })
    expect((await next()).text).toContain('first-word')
    writeFiles(root, { [path]: 'export const = 1' })
    expect((await next()).text).toContain('Expected identifier')
    writeFiles(root, { [path]: "export const word = 'second-word'" })
    expect((await next()).text).toContain('second-word')
  })
})

it('follows an extended tsconfig as it is deleted and written again', async () => {
  const root = besideScene("import './tag'", {
    'scene/src/tag.tsx': 'console.log(<b />)',
    'scene/tsconfig.json': { extends: '../base.json' },
    'base.json': {}
  })
  const next = await watchBuilds(join(root, 'scene'))
  await next()
  rmSync(join(root, 'base.json'))
  expect((await next()).text).toContain('cannot find "../base.json"')
  writeFiles(root, { 'base.json': { compilerOptions: { jsxFactory: 'makeTag' } } })
  expect((await next()).text).toContain('makeTag("b"')
})

it('follows a file that only types are imported from', async () => {
  const root = besideScene("import type { Score } from '../../shared/score'\nexport const score: Score = 1")
  const next = await watchBuilds(join(root, 'scene'), { isWatching: true })
  expect((await next()).text).toContain('error TS2307')
  writeFiles(root, { 'shared/score.ts': 'export type Score = number' })
  expect((await next()).text).toContain('var score = 1')
  writeFiles(root, { 'shared/score.ts': 'export type Score = string' })
  expect((await next()).text).toContain('src/index.ts:2:14: error TS2322')
})

it('passes over tests and snapshots, unless the scene imports them', async () => {
  const dir = createScene("import './inside.test'", { 'src/inside.test.ts': '' })
  const next = await watchBuilds(dir)
  await next()
  writeFiles(dir, { 'src/door.test.ts': '', 'src/__snapshots__/door.test.ts.snap': '', 'test/players.json': '[]' })
  writeFiles(dir, { 'src/inside.test.ts': 'console.log(1)' })
  expect((await next()).saved).toEqual(['inside.test.ts'])
})

it("reloads a preview for the scene's own code, and not for a test's helper", async () => {
  const dir = createScene('console.log(1)')
  const scene = new PreviewScene(dir, 'localhost', { skipTypeCheck: true, print() {}, storagePath: () => '' })
  const counts = { builds: 0, loads: 0 }
  scene.addTab({ showProblems() {}, load: () => counts.loads++ })
  const onChange = (change) => scene.rebuild(change).then(() => void counts.builds++)
  afterTest(
    await watchFolder(dir, { isRelevant: () => true, isOutput: (path) => /bin[\\/]index/.test(path), onChange })
  )
  async function loadsAfterSaving(files) {
    const before = { ...counts }
    writeFiles(dir, files)
    await until(() => counts.builds > before.builds)
    return counts.loads - before.loads
  }
  await until(() => counts.builds === 1)
  expect(await loadsAfterSaving({ 'src/test-helper.ts': 'export const one = 1' })).toBe(0)
  expect(await loadsAfterSaving({ 'src/index.ts': 'console.log(1)' })).toBe(1)
})
