import { captureWarnings } from '../../ecs/test/harness.js'
import { settledRoom } from './room.js'

const at = (x) => ({ position: { x, y: 0, z: 0 }, rotation: { x: 0, y: 0, z: 0, w: 1 }, scale: { x: 1, y: 1, z: 1 } })
const WRITES = [
  ['Animator', (playing) => ({ states: [{ clip: 'rise', playing }] })],
  ['AudioSource', (playing) => ({ audioClipUrl: 'bell.mp3', playing })],
  ['VideoPlayer', (playing) => ({ src: 'film.mp4', playing })],
  ['Transform', (isAuthored) => ({ ...at(isAuthored ? 1 : 2), parent: 0 })]
]

/** Gives the peer's scene a value, as its renderer would. */
function writeBack(peer, component, entity, value) {
  peer.put(component, entity, value, peer.renderer.timestamp(entity, component.componentId) + 1)
}

describe.each(WRITES)("a joiner gets the scene's %s, and not the renderer's,", (name, valueWith) => {
  function share(peer, value) {
    const entity = peer.engine.addEntity()
    peer.core[name].create(entity, value)
    peer.syncEntity(entity, [peer.core[name]], 1)
  }

  async function joinersValue(room) {
    const joiner = await room.join()
    share(joiner, valueWith(false))
    await room.tick(30)
    return joiner.core[name].get(512)
  }

  it('after a change', async () => {
    const room = await settledRoom(1, (peer) => share(peer, valueWith(false)))
    const [author] = room.peers
    author.core[name].createOrReplace(512, valueWith(true))
    await room.tick(1)
    writeBack(author, author.core[name], 512, valueWith(false))
    await room.tick(1)
    expect(author.core[name].get(512)).toMatchObject(valueWith(false))
    expect(await joinersValue(room)).toMatchObject(valueWith(true))
  })

  it('from a founder who was still waiting for the room', async () => {
    const room = await settledRoom(0)
    const author = await room.join()
    share(author, valueWith(true))
    await room.tick(1)
    writeBack(author, author.core[name], 512, valueWith(false))
    await room.tick(60)
    expect(author.core[name].get(512)).toMatchObject(valueWith(false))
    expect(await joinersValue(room)).toMatchObject(valueWith(true))
  })
})

it('names both entities when a NetworkEntity has an id that is taken', async () => {
  const room = await settledRoom(1, (peer) => peer.share('first', 8001))
  const [peer] = room.peers
  peer.core.NetworkEntity.create(peer.engine.addEntity(), { networkId: 0, entityId: 8001 })
  const warnings = await captureWarnings(() => room.tick(1))
  expect(warnings).toEqual([expect.stringMatching(/^Entity 513 is not shared: .* 8001, .* entity 512\./)])
})
