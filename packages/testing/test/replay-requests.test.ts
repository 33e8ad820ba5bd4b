import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { replay } from '@diorama/testing'
import { createScene, ROOT } from '../../../test/support/scenes.js'

const answer = (tick, call, body) => ({
  tick,
  type: 'answer',
  call,
  value: { status: 200, statusText: '', headers: {}, body }
})
const RECORDING = {
  ...JSON.parse(readFileSync(join(ROOT, 'test/released/format-1.recording.json'), 'utf8')),
  version: 2,
  ticks: 10,
  requests: [
    'GET https://a.test/score',
    'GET https://a.test/name',
    'GET https://a.test/score',
    'GET https://a.test/slow'
  ],
  inputs: [answer(2, 1, '10'), answer(2, 2, 'Ada'), answer(3, 3, '20')]
}

/** Replays the recording against a scene that asks for each path in the tick that is given with it. */
async function linesOf(asks, options = {}, recording = RECORDING) {
  const dir = createScene(
    `import { engine } from '@dcl/sdk/ecs'
    let tick = 0
    engine.addSystem(() => {
      for (const [at, path] of ${JSON.stringify(asks)})
        if (at === tick) fetch('https://a.test/' + path).then(async (response) => console.log(path, await response.text()))
      tick++
    })`,
    { 'a.json': recording }
  )
  return (await replay(dir, 'a.json', options)).logs.map(({ text }) => text).sort()
}

it('gives each request its own answer, in whatever order and however late it is made', async () => {
  expect(
    await linesOf([
      [0, 'slow'],
      [0, 'name'],
      [1, 'score'],
      [6, 'score']
    ])
  ).toEqual(['name Ada', 'score 10', 'score 20'])
})

it.each([
  ['that was never made', [[0, 'rank']], 'rank'],
  [
    'that was made less often',
    [
      [0, 'name'],
      [4, 'name']
    ],
    'name'
  ]
])('says that it has no answer to a request %s', (_, asks, path) =>
  expect(linesOf(asks)).rejects.toThrow(`a.json has no answer to GET https://a.test/${path}, which the scene asked for`)
)

it('lets a stub answer a request that was not recorded', async () => {
  const fetch = { 'https://a.test/': { body: 'first' } }
  expect(
    await linesOf(
      [
        [0, 'rank'],
        [0, 'name']
      ],
      { fetch }
    )
  ).toEqual(['name Ada', 'rank first'])
})

it('answers in the order of asking from a recording of format 1, which names no requests', async () => {
  const old = { ...RECORDING, version: 1, requests: undefined }
  expect(
    await linesOf(
      [
        [0, 'one'],
        [0, 'two']
      ],
      {},
      old
    )
  ).toEqual(['one 10', 'two Ada'])
})
