import { handle } from '../src/node/http/routes.js'

async function refusalOf(line, names) {
  const [method, url] = line.split(' ')
  const context = {
    scenes: new Map(names.map((name) => [name, {}])),
    soleScene: names.length === 1 ? names[0] : undefined,
    options: {},
    storageOf: () => undefined
  }
  let refusal
  const response = { writeHead: (status) => ({ end: (body) => (refusal = { status, ...JSON.parse(body) }) }) }
  await handle(context, { method, url, headers: {} }, response)
  return refusal
}

it.each([
  ['PUT /scenes/arena/env/KEY', [], 421, '"arena" does not run here'],
  ['GET /scenes/arena/logs', ['hall'], 421, '"arena" does not run here'],
  ['GET /values', ['arena', 'hall'], 421, 'no such route. The scenes that run on this server are: /scenes/arena, '],
  ['GET /scenes/arena', ['arena'], 405, 'Only a published scene has a page'],
  ['GET /?from=link', ['arena'], 405, 'Only a published scene has a page, at /scenes/arena.'],
  ['GET /scenes/arena/nothing', ['arena'], 405, 'no such route']
])('says what is missing for %s, on a server with %j', async (line, names, status, text) => {
  expect(await refusalOf(line, names)).toEqual({ status, error: expect.stringContaining(text) })
})
