/** What a bundle gives to the `fetch`, the `signedFetch` and the WebSocket of hosts that are not ours. */
import { startInForeignHost } from '../support/foreign-host.js'
import { oldProject } from '../support/old-scenes.js'
import { built, createScene, SCENE_JSON } from '../support/scenes.js'

const plain = (value) => JSON.parse(JSON.stringify(value))

/** As the desktop explorer's does, it parses the body in place, and reads only the headers' own properties. */
function createDesktopFetch() {
  const requests = []
  async function fetch(url, init) {
    if (init?.body !== undefined) init.body = JSON.parse(init.body)
    requests.push({ url, headers: { ...init?.headers }, body: JSON.stringify(init?.body) })
    return { status: 200, headers: new Map(), text: async () => '' }
  }
  return { requests, fetch }
}

describe('a request', () => {
  let dir
  beforeAll(async () => {
    dir = await built(
      createScene(`import { getHeaders, signedFetch } from '~system/SignedFetch'
        Object.assign(globalThis, { getHeaders, signedFetch, send: (...given) => fetch(...given) })`)
    )
  })

  it.each([
    ['a record of other values than strings', `{ Token: 7, list: ['a', 'b'] }`, { Token: '7', list: 'a,b' }],
    ['pairs that repeat a name', `[['Accept', 'a'], ['accept', 'b']]`, { Accept: 'a, b' }],
    ['a Map', `new Map([['token', 7]])`, { token: '7' }],
    ["the web's Headers", `new Headers({ Token: '7' })`, { token: '7' }],
    ['a class that has only forEach', `new (class { forEach(visit) { visit(7, 'token') } })()`, { token: '7' }]
  ])('has a plain record of strings for %s', async (_, source, headers) => {
    const { requests, fetch } = createDesktopFetch()
    const signed = []
    const modules = { SignedFetch: { signedFetch: ({ init }) => signed.push(init.headers) } }
    modules.SignedFetch.getHeaders = modules.SignedFetch.signedFetch
    const { run } = await startInForeignHost(dir, { globals: { fetch, Headers }, replaces: modules })
    await run(`send('https://a.invalid', { headers: ${source} })`)
    for (const name of ['signedFetch', 'getHeaders'])
      await run(`${name}({ url: 'https://a.invalid', init: { headers: ${source} } })`)
    expect(requests[0].headers).toEqual(headers)
    expect(plain(signed)).toEqual([headers, headers])
  })

  it('can be repeated with the same options, to a URL object, and with an empty body', async () => {
    const { requests, fetch } = createDesktopFetch()
    const { run } = await startInForeignHost(dir, { globals: { fetch, URL } })
    run(`init = { method: 'POST', body: '{"a":1}' }`)
    await run(`send('https://a.invalid/', init)`)
    await run(`send(new URL('https://a.invalid'), init)`)
    await run(`send('https://a.invalid/', { method: 'POST', body: '' })`)
    expect(requests).toEqual(
      ['{"a":1}', '{"a":1}', undefined].map((body) => ({ url: 'https://a.invalid/', headers: {}, body }))
    )
  })

  it("is plain from an older scene's XMLHttpRequest and fetch", async () => {
    const { requests, fetch } = createDesktopFetch()
    const code = `const request = new XMLHttpRequest()
      request.open('POST', 'https://a.invalid/')
      request.setRequestHeader('Token', 7)
      request.send('')
      fetch('https://a.invalid/', { headers: [['token', 7]] })`
    await startInForeignHost(await built(oldProject({ 'src/game.ts': code })), { globals: { fetch } })
    expect(requests).toEqual(Array(2).fill({ url: 'https://a.invalid/', headers: { token: '7' } }))
  })
})

describe('a dial to the own server, in a host that asks the player first', () => {
  let dir
  beforeAll(async () => {
    const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, serverUrl: 'wss://a.invalid' }
    dir = await built(createScene(`import '@dcl/sdk/network'`, { 'scene.json': sceneJson }))
  })

  async function startAsking() {
    let now = Date.UTC(2026, 0, 1)
    const dials = []
    class AskingSocket {
      static OPEN = 1
      readyState = 0

      constructor() {
        dials.push(this)
      }

      close() {
        this.readyState = 2
      }
    }
    const { simulation } = await startInForeignHost(dir, {
      globals: { WebSocket: AskingSocket, Date: { now: () => now } },
      realm: { baseUrl: '', realmName: '', networkId: 1, commsAdapter: '', isPreview: false }
    })
    async function wait(seconds) {
      for (let i = 0; i < seconds; i++, now += 1000) await simulation.tick()
    }
    await wait(2)
    return { dials, wait }
  }

  it('waits for the answer as long as it takes, and is made again if the connection then stays silent', async () => {
    const { dials, wait } = await startAsking()
    await wait(297)
    expect(dials.map(({ readyState }) => readyState)).toEqual([0])
    dials[0].readyState = 1
    dials[0].onopen()
    await wait(9)
    expect(dials.map(({ readyState }) => readyState)).toEqual([1])
    await wait(4)
    expect(dials.map(({ readyState }) => readyState)).toEqual([2, 0])
  })

  it.each([
    ['with an error', (dial) => dial.onerror({}), 2],
    ['without a word', (dial) => (dial.readyState = 3), 12]
  ])('is made again once the host has ended it %s', async (_, end, seconds) => {
    const { dials, wait } = await startAsking()
    end(dials[0])
    await wait(seconds)
    expect(dials).toHaveLength(2)
  })

  it('is not made again for half a minute after the player has refused', async () => {
    const { dials, wait } = await startAsking()
    dials[0].onerror({ message: 'Error: User denied fetch request' })
    await wait(29)
    expect(dials).toHaveLength(1)
    await wait(33)
    expect(dials).toHaveLength(2)
  })
})
