import { SceneThreadPool } from '../src/node/scenes/scene-thread-pool.js'

const room = (scene, { withOtherScenes = false, version = 'one', players = 6 } = {}) => ({
  source: { version, sceneJson: { serverInstances: { players } } },
  sharing: { scene, withOtherScenes }
})
const mixing = (scene, players = 224) => room(scene, { withOtherScenes: true, players })

/** The number of each room's thread. The threads are ended before they have loaded anything. */
async function threadsOf(options, rooms) {
  const pool = new SceneThreadPool(options)
  const placed = rooms.map((each) => {
    const thread = pool.threadFor(each)
    thread.add({ options: each, usualTickMs: 0, end() {} })
    return thread
  })
  const threads = [...new Set(placed)]
  await Promise.all(threads.map((thread) => (thread.fail('The test is over.'), thread.terminated)))
  return placed.map((thread) => threads.indexOf(thread))
}

it.each([
  [
    'only the instances of one version',
    {},
    [room('a'), room('b'), room('a', { version: 'two' }), room('a')],
    [0, 1, 2, 0]
  ],
  ['as many instances as it is told', { roomsPerThread: 2 }, [room('a'), room('a'), room('a')], [0, 0, 1]],
  ['no more seats of one scene than a full room has', {}, [1, 2, 3].map(() => room('a', { players: 100 })), [0, 0, 1]],
  ['as many scenes as it is told', { scenesPerThread: 2 }, [mixing('a'), mixing('b'), mixing('c')], [0, 0, 1]],
  [
    'different scenes, though one instance of each',
    { scenesPerThread: 3, roomsPerThread: 1 },
    [mixing('a', 6), mixing('b', 6), mixing('a', 6)],
    [0, 0, 1]
  ],
  [
    'no scene that keeps apart, and no trial',
    { scenesPerThread: 9 },
    [mixing('a'), room('b'), { source: room('c').source }, mixing('d')],
    [0, 1, 2, 0]
  ],
  ['nothing in V8', { scenesPerThread: 9, engine: 'v8' }, [mixing('a'), mixing('b')], [0, 1]]
])('puts together %s', async (_, options, rooms, expected) => {
  expect(await threadsOf(options, rooms)).toEqual(expected)
})
