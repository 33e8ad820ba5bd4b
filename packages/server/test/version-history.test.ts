import { mkdirSync, mkdtempSync, readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { FolderVersionStore } from '../src/node/publishing/folder-version-store.js'

const [OLD, OLDER] = ['a', 'b'].map((digit) => digit.repeat(64))
const WRITTEN = new Date('2020-02-03T04:05:06Z')

let folder, store
const writeHistory = (text) => writeFileSync(join(folder, 'hall.json'), text)
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'diorama-history-'))
  store = new FolderVersionStore(folder)
  mkdirSync(join(folder, 'contents'))
  for (const id of [OLD, OLDER]) {
    writeFileSync(join(folder, 'contents', id), '{}')
    utimesSync(join(folder, 'contents', id), WRITTEN, WRITTEN)
  }
  writeHistory(JSON.stringify({ format: 1, history: [OLD, OLDER] }))
})
afterEach(() => rmSync(folder, { recursive: true }))

it('moves a history of format 1 to format 2 at its next change, with the times of its manifests', async () => {
  await store.makeCurrent('hall', OLDER)
  expect(JSON.parse(readFileSync(join(folder, 'hall.json'), 'utf8'))).toEqual({
    format: 2,
    history: [OLDER, OLD],
    publishedAt: { [OLD]: WRITTEN.toISOString(), [OLDER]: WRITTEN.toISOString() }
  })
})

it('reads a kept history of format 2', async () => {
  writeHistory(readFileSync(new URL('../../../test/released/history-2.json', import.meta.url)))
  const [current] = await store.history('hall')
  expect(current).toMatch(/^c794ebf42c0a/)
  expect((await store.publishedTimes('hall')).get(current)).toBe('2027-01-01T06:14:17.402Z')
})

it('ignores the draft that a server leaves if it is killed during that move', async () => {
  writeFileSync(join(folder, 'hall.json.1234.tmp'), '{"format":2,"hist')
  expect(await store.names()).toEqual(['hall'])
  expect(await store.history('hall')).toEqual([OLD, OLDER])
})

it("dates a version by its scene's publish, though another scene had its manifest before", async () => {
  await store.makeCurrent('other', OLD)
  expect(Date.parse((await store.publishedTimes('other')).get(OLD))).toBeGreaterThan(WRITTEN.getTime())
})

it.each([
  '',
  'null',
  '{"format":3,"history":[]}',
  '{"format":2,"history":["../../secret"]}',
  '{"format":2,"history":[],"publishedAt":{"a":1}}'
])('names a history of %j, and does not write over it', async (text) => {
  writeHistory(text)
  await expect(store.makeCurrent('hall', OLD)).rejects.toThrow('hall.json is not a history of format 1 or 2')
  expect(readFileSync(join(folder, 'hall.json'), 'utf8')).toBe(text)
})
