import { CrdtState } from '@diorama/crdt'
import { components, Engine, Schemas } from '@diorama/ecs'
import { addSyncTransport } from '@diorama/sdk/network/message-bus-sync'
import { createRig, deserialize } from '../../ecs/test/harness.js'

/** Engines joined by a bus that a test can hold up. A packet takes one tick. */
function createRoom() {
  const peers = []
  const packets = []
  let joined = 0

  /** Two players see each other while both are connected. */
  function introduce(...pair) {
    for (const [host, guest] of [pair, [...pair].reverse()]) {
      const entity = 32 + guest.index
      if (host.isOnline && guest.isOnline)
        host.core.PlayerIdentityData.createOrReplace(entity, { address: guest.address, isGuest: true })
      else host.core.PlayerIdentityData.deleteFrom(entity)
    }
  }

  const room = {
    peers,
    packets,
    async join(address = `0xA${joined}`) {
      const rig = createRig({ Engine, components })
      const Note = rig.engine.defineComponent('test::Note', { text: Schemas.String })
      const peer = {
        ...rig,
        index: joined++,
        address,
        Note,
        inbox: [],
        isOnline: true,
        isHeld: false,
        renderer: new CrdtState()
      }
      for (const name of ['Transform', 'MeshRenderer', 'TextShape']) peer[name] = rig.core[name]
      const sendBinary = async ({ peerData }) => {
        for (const { data, address: to } of peer.isOnline ? peerData : []) {
          for (const packet of data) {
            packets.push({ from: peer, kind: packet[0], size: packet.length })
            const frame = Uint8Array.of(address.length, ...Buffer.from(address), ...packet)
            for (const other of peers)
              if (other !== peer && other.isOnline && (to.length === 0 || to.includes(other.address)))
                other.inbox.push(frame)
          }
        }
        return { data: peer.isHeld ? [] : peer.inbox.splice(0) }
      }
      Object.assign(
        peer,
        addSyncTransport(rig.engine, sendBinary, async () => ({ data: { userId: address } })),
        {
          setOnline(isOnline) {
            peer.isOnline = isOnline
            for (const other of peers) if (other !== peer) introduce(peer, other)
            rig.put(rig.core.RealmInfo, 0, {
              baseUrl: '',
              realmName: '',
              networkId: 0,
              commsAdapter: '',
              isPreview: true,
              isConnectedSceneRoom: isOnline
            })
          },
          share(text, id = undefined) {
            const entity = rig.engine.addEntity()
            Note.create(entity, { text })
            peer.Transform.create(entity)
            peer.syncEntity(entity, [Note.componentId, peer.Transform.componentId], id)
            return entity
          },
          notes: () => [...rig.engine.getEntitiesWith(Note)].map(([, { text }]) => text).sort(),
          find: (text) => [...rig.engine.getEntitiesWith(Note)].find(([, note]) => note.text === text)?.[0],
          drawnParentOf: (entity) => deserialize(peer.Transform.schema, peer.renderer.get(entity, 1)).parent
        }
      )
      peer.setOnline(true)
      peers.push(peer)
      await Promise.resolve()
      return peer
    },
    async tick(count = 8) {
      for (let i = 0; i < count; i++)
        for (const peer of peers) for (const message of await peer.tick(0.1)) peer.renderer.apply(message)
    }
  }
  return room
}

/** A room whose first `count` peers have settled. */
export async function settledRoom(count, setUp = () => {}) {
  const room = createRoom()
  for (let i = 0; i < count; i++) setUp(await room.join())
  await room.tick(count === 1 ? 60 : 30)
  return room
}
