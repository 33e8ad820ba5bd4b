import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { isSameFile, isWithin, realPath } from '../src/project/paths.js'

const root = realpathSync(mkdtempSync(join(tmpdir(), 'diorama paths ')))
mkdirSync(join(root, 'real'))
symlinkSync('real', join(root, 'link'))
afterAll(() => rmSync(root, { recursive: true }))

it.each([
  ['/scene', '/scene', true],
  ['/scene', '/scene/..hidden/a.ts', true],
  ['/', '/scene', true],
  ['/scene', '/scene-two/a.ts', false],
  ['/scene/src', '/scene', false]
])('says whether %s holds %s', (folder, path, expected) => {
  expect(isWithin(folder, path)).toBe(expected)
})

it('follows the links above a file that does not exist yet', () => {
  expect(realPath(join(root, 'link/bin/index.js'))).toBe(join(root, 'real/bin/index.js'))
})

it('takes a folder and a link to it for one', () => {
  expect(isSameFile(join(root, 'link'), join(root, 'real'))).toBe(true)
})
