import { join, relative } from 'node:path'
import { findStorageFile } from '../../packages/cli/src/commands/storage-files.js'
import { createFolder, SCENE_JSON } from '../support/scenes.js'

function find(stored, intent, { dir = 'arena', data = 'data', ...flags } = {}) {
  const files = Object.fromEntries(stored.map((name) => [`data/${name}`, '']))
  const root = createFolder({ 'arena/scene.json': SCENE_JSON, 'data/notes.txt': '', ...files })
  const file = findStorageFile({ dir: dir === '.' ? dir : join(root, dir), data: join(root, data), ...flags }, intent)
  return relative(root, file).replaceAll('\\', '/')
}

const [OWN, PUBLISHED, OTHER] = ['genesis_0_0.sqlite', 'published/arena.sqlite', 'published/live.sqlite']

it.each([
  ['of a scene that is served from its folder', [OWN, OTHER], {}, OWN],
  ['of a published scene', [PUBLISHED, OTHER], {}, PUBLISHED],
  ['of one that was published under another name', [PUBLISHED, OTHER], { name: 'live' }, OTHER],
  ['that is alone in a folder, with no scene', [OTHER], { dir: '.' }, OTHER],
  ['of a scene whose source is gone', [PUBLISHED, OTHER], { dir: 'gone/arena' }, PUBLISHED],
  ['that --data names', [OWN, OTHER], { data: `data/${OTHER}` }, OTHER]
])('finds the file %s', (_, stored, flags, file) => {
  expect(find(stored, 'write', flags)).toBe(`data/${file}`)
})

it.each([
  ['another scene', [OTHER], {}, /no storage at .*--name live/s],
  ['a mistyped file', [OTHER], { data: 'data/published/lvie.sqlite' }, /no storage at/],
  ['the folder of published scenes', [OTHER], { data: 'data/published' }, /no storage at .*--name live/s],
  ['a mistyped name', [OTHER], { name: 'lvie' }, /no storage at .*--name live/s],
  ['two files of the scene', [OWN, PUBLISHED], {}, /more than one.*--name genesis_0_0.*--name arena/s],
  ['two files and no scene', [PUBLISHED, OTHER], { dir: '.' }, /more than one/],
  ['a path as a name', [OTHER], { name: '../live' }, /no path/]
])('neither reads nor writes with %s, and says what there is', (_, stored, flags, message) => {
  for (const intent of ['read', 'delete', 'write']) expect(() => find(stored, intent, flags)).toThrow(message)
})

it.each(['read', 'delete'])('makes no storage to %s in a mistyped folder', (intent) => {
  expect(() => find([], intent, { data: 'dtaa' })).toThrow(/no storage at .*Check --dir and --data/s)
})

it.each([
  ['a write to a new folder', [], 'write', { data: 'new' }, `new/${OWN}`],
  ['a write beside a scene that is served from another folder', ['genesis_5_5.sqlite'], 'write', {}, `data/${OWN}`],
  ['a write to a folder with no storage', [], 'write', {}, `data/${OWN}`],
  ['an import to a new folder', [], 'import', { data: 'new' }, `new/${OWN}`],
  ['--create', [OTHER], 'write', { name: 'arena', create: true }, `data/${PUBLISHED}`]
])('names a new file for %s', (_, stored, intent, flags, file) => {
  expect(find(stored, intent, flags)).toBe(file)
})
