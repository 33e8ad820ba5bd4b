/** What `diorama switch` does to a project's files. `npm run test:hub` runs it with real installs. */
import { chmodSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import ignore from 'ignore'
import * as edits from '../../packages/cli/src/hub/switch-edits.js'
import { createFolder, diorama, ROOT, SCENE_JSON } from '../support/scenes.js'

const TARBALLS = ['sdk', 'sdk-commands'].map((name) => ({
  name: `@dcl/${name}`,
  path: `vendor/diorama-as-dcl-${name}-0.tgz`
}))

it('lists Diorama once in any package.json, and can undo that', () => {
  const section = fc.dictionary(
    fc.constantFrom('@dcl/sdk', '@dcl/sdk-commands', 'diorama-sdk', 'mitt'),
    fc.constantFrom('latest', '^7.1.0'),
    { noNullPrototype: true }
  )
  const manifest = fc.record(
    { name: fc.constant('a'), dependencies: section, devDependencies: section },
    { requiredKeys: [], noNullPrototype: true }
  )
  fc.assert(
    fc.property(manifest, fc.constantFrom(0, 2, '\t'), (given, indent) => {
      const text = JSON.stringify(given, null, indent)
      const switched = edits.switchedManifest(text, TARBALLS)
      const { dependencies, devDependencies } = JSON.parse(switched)
      const listed = [dependencies, devDependencies]
        .flatMap((each) => Object.entries(each ?? {}))
        .filter(([name]) => name !== 'mitt')
      expect(listed.sort()).toEqual(TARBALLS.map(({ name, path }) => [name, `file:${path}`]).sort())
      expect(edits.switchedManifest(switched, TARBALLS)).toBe(switched)
      expect(JSON.parse(edits.restoredManifest(switched, text))).toEqual(given)
    })
  )
})

it('has git keep its files and no others, and can undo that', () => {
  const rules = fc.array(fc.constantFrom('*.tgz', 'vendor', 'vendor/', '.*', '*.json', 'node_modules', ''), {
    maxLength: 4
  })
  const own = [TARBALLS[0].path, 'vendor/.diorama-switch.json']
  const isIgnored = (text, path) => ignore().add(text).ignores(path)
  fc.assert(
    fc.property(rules, fc.constantFrom('\n', '\r\n'), (lines, newline) => {
      const text = lines.join(newline)
      const switched = edits.switchedGitignore(text, own)
      expect(own.filter((path) => isIgnored(switched, path))).toEqual([])
      expect(isIgnored(switched, 'vendor/other.tgz')).toBe(isIgnored(text, 'vendor/other.tgz'))
      expect(edits.restoredGitignore(switched)).toBe(text)
    })
  )
})

describe('switching back from a record of format 1', () => {
  const RECORD = readFileSync(join(ROOT, 'test/released/switch-1.json'), 'utf8')
  const switched = {
    devDependencies: { '@dcl/sdk': `file:${TARBALLS[0].path}`, '@dcl/sdk-commands': `file:${TARBALLS[1].path}` }
  }
  const project = (manifest, record = RECORD) =>
    createFolder({
      'scene.json': SCENE_JSON,
      'package.json': manifest,
      'package-lock.json': {},
      'vendor/.diorama-switch.json': record,
      [TARBALLS[0].path]: 'x'
    })
  const back = (dir) => diorama('switch', '--back', '--skip-install', '--dir', dir)

  it('restores the very bytes', async () => {
    const dir = project(switched)
    chmodSync(join(dir, 'package.json'), 0o600)
    const { mode } = statSync(join(dir, 'package.json'))
    expect((await back(dir)).code).toBe(0)
    expect(statSync(join(dir, 'package.json')).mode).toBe(mode)
    expect(readdirSync(dir)).toEqual(['package.json', 'scene.json'])
    expect(readFileSync(join(dir, 'package.json'), 'utf8')).toBe('\ufeff{"devDependencies":\r\n{"@dcl/sdk":"latest"}}')
  })

  it("keeps the author's later changes", async () => {
    const dir = project({ ...switched, dependencies: { mitt: '3' } })
    await back(dir)
    expect(JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))).toEqual({
      devDependencies: { '@dcl/sdk': 'latest' },
      dependencies: { mitt: '3' }
    })
  })

  it('keeps a version that the author has chosen since', async () => {
    const dir = project({ devDependencies: { ...switched.devDependencies, '@dcl/sdk': '7.30.0' } })
    await back(dir)
    expect(JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))).toEqual({
      devDependencies: { '@dcl/sdk': '7.30.0' }
    })
  })

  it('says so if the record is lost', async () => {
    const dir = project(switched)
    rmSync(join(dir, 'vendor/.diorama-switch.json'))
    expect(await back(dir)).toMatchObject({ code: 1, stderr: expect.stringContaining('is missing') })
  })

  it('refuses a record that names another file', async () => {
    const dir = project(switched, { ...JSON.parse(RECORD), added: ['scene.json'] })
    expect(await back(dir)).toMatchObject({ code: 1, stderr: expect.stringContaining('is damaged') })
    expect(readdirSync(dir)).toContain('scene.json')
  })
})
