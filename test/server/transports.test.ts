import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { guestIdentity } from '@diorama/host'
import { Roster } from '@diorama/server'
import { dial } from '@diorama/server/connect'
import { createSigner } from '@diorama/server/keys'
import { PlayerTransports, TRANSPORTS } from '../../packages/server/src/node/players/transports.js'

/** The least that a transport can be: a bare stream, whose player is taken at their word. */
class BareTransport {
  constructor(scenes) {
    this.scenes = scenes
  }

  accepts = (request) => request.headers.upgrade === 'bare'
  close = async () => {}

  accept(request, stream) {
    const socket = { bufferedBytes: 0, send: (message) => stream.write(message), close: () => stream.destroy() }
    this.scenes.find(request.url).admit(socket, guestIdentity(7))
  }
}

it('lets players of several transports into one room, on one port', async () => {
  const joined = []
  let isFull
  const bothJoined = new Promise((resolve) => (isFull = resolve))
  const onInput = ({ type, identity }) => type === 'join' && joined.push(identity.userId) === 2 && isFull()
  const roster = new Roster({ nowSeconds: () => 0, onInput, onRefusal() {} })
  const scenes = { find: () => roster, hostsFor: ({ headers }) => [headers.host] }
  const transports = new PlayerTransports(scenes, [BareTransport, ...TRANSPORTS])
  const server = createServer().on('upgrade', (...parts) => transports.accept(...parts))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()

  const signer = createSigner()
  const bot = dial(new URL(`ws://127.0.0.1:${port}/`), { signer, displayName: 'Bot', onMessage() {}, onClose() {} })
  const bare = connect(port, '127.0.0.1').on('error', () => {})
  bare.write('GET / HTTP/1.1\r\nHost: localhost\r\nConnection: upgrade\r\nUpgrade: bare\r\n\r\n')
  await bothJoined
  expect(joined.sort()).toEqual([guestIdentity(7).userId, signer.address].sort())

  bot.close()
  roster.expelAll(1001, 'the test is over')
  await transports.close()
  server.close()
})
