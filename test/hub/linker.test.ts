import { request } from 'node:http'
import { json } from 'node:stream/consumers'
import fc from 'fast-check'
import { startLinker } from '../../packages/cli/src/hub/linker.js'
import { signIn } from '../support/creator-hub.js'
import { SCENE_JSON } from '../support/scenes.js'
import { afterTest } from '../support/servers.js'

const SHOWN = 'bafyshown'

async function start(upload, options = {}) {
  const deployment = { sceneJson: SCENE_JSON, files: [], world: undefined }
  const server = await startLinker({ deployment, entityId: SHOWN, skipValidations: false, port: 0, upload, ...options })
  afterTest(() => server.close().closeAllConnections())
  const { address, port } = server.address()
  const ask = (path, headers, body) =>
    new Promise((resolve, reject) =>
      request({ host: address, port, path, headers, method: body ? 'POST' : 'GET' }, async (response) =>
        resolve({ status: response.statusCode, headers: response.headers, body: await json(response) })
      )
        .on('error', reject)
        .end(body && JSON.stringify(body))
    )
  return { address, ask }
}

it('uploads only for the Hub, and only under a signature of the entity that it has shown', async () => {
  const [author, stranger] = [await signIn(), await signIn()]
  const signed = author.sign(SHOWN)
  const other = author.sign('bafyother')
  const cases = fc.record({
    host: fc.constantFrom(
      ['localhost:1', true],
      ['127.0.0.1:1', true],
      ['localhost.example.com', false],
      ['example.com', false]
    ),
    origin: fc.constantFrom(
      undefined,
      'file://',
      'null',
      'https://example.com',
      'http://localhost:1',
      'file://.example.com',
      '*'
    ),
    isElectron: fc.boolean(),
    site: fc.constantFrom(undefined, undefined, 'cross-site'),
    address: fc.constantFrom(author.address, stranger.address, 7),
    chain: fc.constantFrom(
      signed,
      signed,
      other,
      [...other.slice(0, 2), { ...other[2], payload: SHOWN }],
      [signed[0], ...stranger.sign(SHOWN).slice(1)],
      signed.slice(0, 2),
      [signed[2]],
      [],
      [null],
      SHOWN
    )
  })
  await fc.assert(
    fc.asyncProperty(cases, async ({ host: [host, isOwnHost], origin, isElectron, site, address, chain }) => {
      let uploads = 0
      const { ask } = await start(async () => void uploads++)
      const headers = {
        host,
        'user-agent': isElectron ? 'Chrome/1 Electron/40' : 'Chrome/1',
        ...(origin && { origin }),
        ...(site && { 'sec-fetch-site': site })
      }
      const isHub =
        isOwnHost && (origin === 'file://' || (isElectron ? [undefined, 'null'].includes(origin) : !origin && !site))
      const isSigned = address === author.address && chain === signed
      const info = await ask('/api/info', headers)
      expect(info.body.rootCID).toBe(isHub ? SHOWN : undefined)
      expect(info.headers['access-control-allow-origin']).toBe(isHub ? origin : undefined)
      expect((await ask('/api/deploy', headers, { address, authChain: chain })).status).toBe(
        isHub ? (isSigned ? 200 : 400) : 403
      )
      expect(uploads).toBe(Number(isHub && isSigned))
    }),
    {
      numRuns: 120,
      examples: [[{ host: ['localhost:1', true], isElectron: true, address: author.address, chain: signed }]]
    }
  )
})

it('listens on loopback', async () => {
  expect((await start(async () => {})).address).toBe('127.0.0.1')
})

it('answers before a long upload has ended, and starts no second one', async () => {
  const author = await signIn()
  let uploads = 0
  const { ask } = await start(() => new Promise(() => uploads++), { answerWithinMs: 1 })
  const body = { address: author.address, authChain: author.sign(SHOWN) }
  for (let i = 0; i < 2; i++) expect((await ask('/api/deploy', {}, body)).status).toBe(202)
  expect(uploads).toBe(1)
})
