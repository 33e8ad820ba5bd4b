/** Which proofs the explorers' transport takes, on real sockets. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import { Authenticator } from '@dcl/crypto'
import { Closure, joinPath } from '@diorama/crdt'
import { createSigner } from '@diorama/server/keys'
import { WebSocket } from 'ws'
import { ContractWallets } from '../../packages/server/src/node/contract-wallets.js'
import { Deployments } from '../../packages/server/src/node/players/deployments.js'
import { PlayerTransports } from '../../packages/server/src/node/players/transports.js'
import { startContentServer } from '../support/content-server.js'
import { CITY, METADATA, signedBy } from '../support/explorer-player.js'
import { SCENE_JSON } from '../support/scenes.js'
import { afterTest } from '../support/servers.js'

const PLACE = 'play.example.com/scenes/game'
const WORLD = { worldConfiguration: { name: 'Mine.dcl.eth' } }
const inWorld = (name) => ({
  realm: { hostname: `worlds-content-server.decentraland.org/world/${name}`, serverName: name }
})
const player = createSigner()
const ADMITTED = `admitted ${player.address}`

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => server.close().closeAllConnections())
  return `127.0.0.1:${server.address().port}`
}

/** Resolves to a function that answers one challenge, and gives what the server then says. */
async function startServer(settings = {}, trust = {}) {
  const admission = {
    sceneJson: () => ({ ...SCENE_JSON, serverUrl: `wss://${PLACE}`, ...settings }),
    admit: (applicant, { userId }) => applicant.close(Closure.Left, `admitted ${userId}`)
  }
  const transports = new PlayerTransports({ trust, find: () => admission, hostsFor: () => ['play.example.com'] })
  const host = await listen(createServer().on('upgrade', (...parts) => transports.accept(...parts)))
  afterTest(() => transports.close())
  return async (headersFor) => {
    const socket = new WebSocket(`ws://${host}/scenes/game?protocol=explorer-1`)
    const { nonce } = JSON.parse((await once(socket, 'message'))[0])
    socket.send(JSON.stringify({ headers: headersFor(joinPath(PLACE, nonce), nonce) }))
    return JSON.parse((await once(socket, 'message'))[0]).reason
  }
}

const from = (changes) => (path) => signedBy(player, path, { ...METADATA, ...changes })

it('refuses a proof that is replayed, or is for another server or scene', async () => {
  const answer = await startServer()
  let used
  expect(await answer((path) => (used = signedBy(player, path)))).toBe(ADMITTED)
  expect(await answer(() => used)).toMatch('the signature is wrong')
  for (const place of [
    'evil.example.com/scenes/game',
    'play.example.com/scenes/other',
    'play.example.com:81/scenes/game'
  ])
    expect(await answer((_, nonce) => signedBy(player, joinPath(place, nonce)))).toMatch('the signature is wrong')
})

it.each([-61_000, 90_000])('refuses a proof whose time is off by %d ms', async (offset) => {
  const answer = await startServer()
  expect(await answer((path) => signedBy(player, path, METADATA, Date.now() + offset))).toMatch('over a minute')
})

it('refuses metadata that was changed after signing, and headers of any other shape', async () => {
  const answer = await startServer()
  const changed = (path) => ({ ...from({ parcel: '5,5' })(path), 'x-identity-metadata': JSON.stringify(METADATA) })
  for (const headersFor of [
    changed,
    () => null,
    () => 'text',
    (path) => ({ ...signedBy(player, path), 'x-identity-auth-chain-0': 7 })
  ])
    expect(await answer(headersFor)).toMatch('the signature is wrong')
})

it.each([
  ['a neighbour', {}, { parcel: '1,0' }, 'other parcels'],
  ['a smart wearable', {}, { sceneId: 'urn:decentraland:matic:collections-v2:0x1:0' }, 'other parcels'],
  ['a website', {}, { signer: undefined }, 'not asked for by a scene'],
  ['the same parcel of a World', {}, inWorld('evil.dcl.eth'), 'another World'],
  ["a stranger's realm", {}, { realm: { ...CITY, hostname: 'decentraland.org.example.com' } }, '--trust-realm'],
  [
    "a preview on the player's machine",
    {},
    { realm: { hostname: 'localhost:8000', serverName: 'LocalPreview' } },
    '--trust-realm'
  ],
  ['no realm', {}, { realm: null }, '--trust-realm'],
  ['another World', WORLD, inWorld('evil.dcl.eth'), 'another World'],
  ['Genesis City, for a World', WORLD, {}, 'another World'],
  ['a scene that names no server', { serverUrl: undefined }, {}, 'lacks a "serverUrl"'],
  ['its own World', WORLD, inWorld('mine.dcl.eth'), ADMITTED],
  ['a realm that the operator trusts', {}, { realm: { hostname: 'peer.example.org', serverName: 'athena' } }, ADMITTED]
])('judges a proof from %s', async (_, settings, changes, expected) => {
  const answer = await startServer(settings, { realmHosts: ['Peer.Example.org'] })
  expect(await answer(from(changes))).toMatch(expected)
})

it.each([
  ['Genesis City', '', {}, {}],
  ['a World', 'mine.dcl.eth', WORLD, inWorld('mine.dcl.eth')]
])('takes only the deployed scene of %s, if it has a content server to ask', async (_, world, settings, realm) => {
  const content = await startContentServer()
  content.place(world, { id: 'bafydeployed', pointers: ['0,0'] })
  const answer = await startServer(settings, { deployments: new Deployments(content.url) })
  for (const sceneId of ['bafydeployed', 'urn:decentraland:entity:bafydeployed'])
    expect(await answer(from({ ...realm, sceneId }))).toBe(ADMITTED)
  for (const sceneId of ['bafyother', 'bafyyetanother'])
    expect(await answer(from({ ...realm, sceneId }))).toMatch('not the deployed one')
  expect(content.requests).toHaveLength(1)
})

it('takes a contract wallet only if it has a node to ask, and that says yes', async () => {
  const contract = `0x${'c0'.repeat(20)}`
  const key = createSigner()
  const payload = Authenticator.getEphemeralMessage(key.address, new Date(Date.now() + 60_000))
  const walletWith = (signature) => ({
    sign: (text) => [
      { type: 'SIGNER', payload: contract, signature: '' },
      { type: 'ECDSA_EIP_1654_EPHEMERAL', payload, signature },
      key.sign(text)[1]
    ]
  })
  const [own, forged] = ['ab', 'ef'].map((digits) => (path) => signedBy(walletWith(`0x${digits.repeat(80)}`), path))
  const methods = new Set()
  const node = await listen(
    createServer(async (request, response) => {
      const { id, method, params } = await json(request)
      methods.add(method)
      const isOwn = params[0].to === contract && params[0].data.includes('ab'.repeat(80))
      response.end(JSON.stringify({ jsonrpc: '2.0', id, result: (isOwn ? '0x1626ba7e' : '0x').padEnd(66, '0') }))
    })
  )
  const answer = await startServer({}, { contractWallets: new ContractWallets(`http://${node}`) })
  expect(await answer(own)).toBe(`admitted ${contract}`)
  expect(await answer(forged)).toMatch('the signature is wrong')
  expect([...methods]).toEqual(['eth_call'])
  expect(await (await startServer())(own)).toMatch('the signature is wrong')
})
