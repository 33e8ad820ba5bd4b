// A Colyseus server on loopback with one kind of room, which holds a count. It tells its parent its port.
import { Room, Server } from '@colyseus/core'
import { schema, t } from '@colyseus/schema'
import { WebSocketTransport } from '@colyseus/ws-transport'

const State = schema({ count: t.number().default(0) })

class Counter extends Room {
  state = new State()

  onCreate() {
    this.onMessage('add', (_, amount) => (this.state.count += amount))
  }

  onJoin(client, { name }) {
    client.send('greeting', `Hello, ${name}`)
  }
}

const transport = new WebSocketTransport()
const server = new Server({ transport, greet: false })
server.define('counter', Counter)
await server.listen(0, '127.0.0.1')
process.on('disconnect', () => process.exit())
process.send(transport.server.address().port)
