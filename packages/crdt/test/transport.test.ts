import { createMemoryTransports, createPortTransport } from '@diorama/crdt'
import { MessageChannel } from 'node:worker_threads'

function portTransports() {
  const { port1, port2 } = new MessageChannel()
  return [createPortTransport(port1), createPortTransport(port2)]
}

const receive = (transport, count) =>
  new Promise((resolve) => {
    const batches = []
    transport.onmessage = (batch) => batches.push([...batch]) === count && resolve(batches)
  })

describe.each([
  ['in memory', createMemoryTransports],
  ['on a MessagePort', portTransports]
])('a transport %s', (_, create) => {
  it('delivers copies in order, both ways, to a listener that comes late', async () => {
    const [left, right] = create()
    const reused = Uint8Array.of(1)
    await left.send(reused)
    await left.send(reused.fill(2))
    await right.send(reused.fill(3))
    expect(await Promise.all([receive(right, 2), receive(left, 1)])).toEqual([[[1], [2]], [[3]]])
    left.close()
  })

  it('refuses to send once closed', async () => {
    const [left] = create()
    left.close()
    await expect(left.send(Uint8Array.of(1))).rejects.toThrow('this transport is closed')
  })
})
