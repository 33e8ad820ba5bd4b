import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { request } from 'node:http'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { startEditor } from '@diorama/preview/editor'
import { isFromHub } from '../../packages/preview/src/node/editor/request-origins.js'
import { dialDataLayer } from '../support/editors.js'
import { createScene, diorama } from '../support/scenes.js'
import { afterTest, startPreview } from '../support/servers.js'

const CHROME = 'Mozilla/5.0 (X11; Linux x86_64) Chrome/140.0.0.0 Safari/537.36'
const PAGE = { 'node_modules/@dcl/inspector/package.json': {}, 'node_modules/@dcl/inspector/public/index.html': 'page' }

async function serveScene(files = {}) {
  const dir = createScene('', { ...PAGE, '.env': 'KEY=secret', ...files })
  const warnings = []
  const { url, stop } = await startEditor({ dir, warn: (line) => warnings.push(line) })
  afterTest(stop)
  const { port } = new URL(url)
  /** `fetch` would tidy the path, and write its own Host. */
  async function ask(method, path, headers = {}, body = '') {
    const given = Object.entries({ origin: url, ...headers }).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, value.replace('PORT', port)]]
    )
    const sent = request({ host: '127.0.0.1', port, method, path, headers: Object.fromEntries(given) }).end(body)
    const [response] = await once(sent, 'response')
    return { status: response.statusCode, headers: response.headers, body: await text(response) }
  }
  return { dir, url, warnings, ask }
}

describe('diorama edit', () => {
  it('exits with the command that installs the editor, where the project has none', async () => {
    const { code, stderr } = await diorama('edit', '--dir', createScene(''))
    expect(code).toBe(1)
    expect(stderr).toContain('npm install --save-dev @dcl/inspector@')
  })

  it('says how to save a scene.json that the editor cannot read', async () => {
    const sceneJson = '{ "main": "a.js", "scene": { "base": "0,0", "parcels": ["0,0"] } } // mine'
    await expect(serveScene({ 'scene.json': sceneJson })).rejects.toThrow('with no comments')
  })

  it('saves a file for its own page', async () => {
    const { dir, ask } = await serveScene()
    await ask('POST', '/files/write_file?path=assets%2Fa+%C3%A9.txt', {}, 'saved')
    expect(readFileSync(join(dir, 'assets/a é.txt'), 'utf8')).toBe('saved')
  })

  it.each([
    ['another site', { origin: 'https://example.com' }],
    ['another port', { origin: 'http://127.0.0.1:1' }],
    ['a sandboxed frame', { origin: 'null' }],
    ['a request with no origin', { origin: undefined }],
    ['a name that was pointed at this machine', { host: 'example.com:PORT', origin: 'http://example.com:PORT' }],
    [
      'a name that starts like its own',
      { host: 'localhost.example.com:PORT', origin: 'http://localhost.example.com:PORT' }
    ]
  ])('gives no file to %s, and takes none', async (_, headers) => {
    const { dir, ask } = await serveScene()
    expect((await ask('POST', '/files/read_file?path=scene.json', headers)).status).toBe(403)
    await ask('POST', '/files/write_file?path=a.txt', headers, 'x')
    expect(existsSync(join(dir, 'a.txt'))).toBe(false)
  })

  it('tells the page and the terminal why a file is refused', async () => {
    const { ask, warnings } = await serveScene()
    const { body } = await ask('POST', '/files/read_file?path=.env')
    expect(JSON.parse(body).error).toContain('may not use ".env", which is private')
    expect(warnings).toEqual([JSON.parse(body).error])
  })

  it.each([
    '/inspector/../../../../.env',
    '/inspector/..%2fpackage.json',
    '/inspector/..\\package.json',
    '/scene.json'
  ])('has no page at %s', async (path) => expect((await (await serveScene()).ask('GET', path)).status).toBe(404))

  it("lets no other page frame the editor, hold its tab, or open it with that page's parameters", async () => {
    const { ask } = await serveScene()
    const { headers, body } = await ask('GET', '/inspector/index.html', { 'sec-fetch-site': 'same-origin' })
    expect(body).toBe('page')
    expect(headers['content-security-policy']).toBe("frame-ancestors 'self'")
    expect(headers['cross-origin-opener-policy']).toBe('same-origin')
    expect((await ask('GET', '/inspector/index.html', { 'sec-fetch-site': 'same-site' })).status).toBe(403)
  })
})

describe('the data layer', () => {
  const hub = { host: 'localhost:8004', origin: 'http://localhost:5000', 'user-agent': `${CHROME} Electron/38.0.0` }
  const admits = (headers, remoteAddress = '127.0.0.1') =>
    isFromHub({ headers: { ...hub, ...headers }, socket: { remoteAddress, localPort: 8004 } })

  it('admits the Creator Hub', () => expect(admits({})).toBe(true))

  it('admits a local program', () => expect(admits({ origin: undefined, 'user-agent': undefined })).toBe(true))

  it('refuses another machine', () => expect(admits({}, '192.0.2.7')).toBe(false))

  it.each([
    { origin: 'https://example.com' },
    { origin: 'http://localhost:5000.example.com' },
    { origin: 'null' },
    { host: 'example.com:8004' },
    { 'user-agent': CHROME }
  ])('refuses %j', (headers) => expect(admits(headers)).toBe(false))

  it('gives the command that installs the editor, while the preview goes on', async () => {
    const preview = await startPreview(createScene('export function main() {}'), ['--skip-type-check', '--data-layer'])
    const refusal = async (headers) => (await once(dialDataLayer(preview.url, headers), 'unexpected-response'))[1]
    expect(await text(await refusal({}))).toContain('npm install --save-dev @dcl/inspector@')
    expect((await refusal({ origin: 'https://example.com' })).statusCode).toBe(403)
    expect((await preview.get('/about')).status).toBe(200)
    expect((await preview.kill('SIGTERM')).stderr).toMatch(/does not have @dcl\/inspector[^]*npm install --save-dev/)
  })
})
