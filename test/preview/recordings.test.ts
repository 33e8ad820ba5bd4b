import { cpSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { replay } from '@diorama/testing'
import { built, createFolder, createScene, ROOT, writeFiles } from '../support/scenes.js'

/** Saved from the preview of the target example. It stays as it is, since users keep theirs. */
const FORMAT_1 = readFileSync(join(ROOT, 'test/released/format-1.recording.json'), 'utf8')

let dir
beforeAll(async () => {
  cpSync(join(ROOT, 'examples/target'), (dir = createFolder()), { recursive: true })
  await built(dir)
})
const play = (text, options = {}) =>
  replay(writeFiles(dir, { 'a.json': text }), 'a.json', { bundle: 'bin/index.js', ...options })

it('replays a recording of format 1, whole or in part', async () => {
  expect((await play(FORMAT_1)).logs).toMatchObject([{ text: '5 points from 6 m' }])
  const early = await play(FORMAT_1, { ticks: 100 })
  expect([early.logs, early.endedAsRecorded]).toEqual([[], false])
})

it("replays a recording of format 2, with its request's answer and its explorer's movement", async () => {
  const scene = await replay(
    createScene("fetch('https://scores.test/best').then(async (response) => console.log(await response.text()))"),
    join(ROOT, 'test/released/format-2.recording.json')
  )
  expect(scene.logs).toMatchObject([{ text: '42' }])
  expect(scene.player.avatar.position).toEqual({ x: 8, y: expect.closeTo(3.661, 3), z: expect.closeTo(29.5, 3) })
})

it.each([
  ['"version":1', '"version":3', /^a.json:1: this recording has format 3.*Upgrade/],
  ['"version":1', '"version":"1"', /^a.json:1: "version" is not usable/],
  ['"version":1', '"version":2,"explorer":"toString"', /^a.json:1: "explorer" is not usable/],
  ['"release"', '"let go"', /^a.json:5: this input has the unknown type "let go"/],
  ['"tick":114', '"tick":3', /^a.json:5: this input has no "tick" that follows/]
])('refuses a recording where %s became %s', (from, to, message) =>
  expect(play(FORMAT_1.replace(from, to))).rejects.toThrow(message)
)
