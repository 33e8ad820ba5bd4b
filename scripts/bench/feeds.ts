/** What the host says to a workload before each tick. */
import { CrdtMessageType, type Message } from '@diorama/crdt'
import { codecOf, encodeToBytes } from '@diorama/ecs/internal'
import { core, FIRST_SCENE_ENTITY } from '@diorama/world'

export type Feed = (tick: number) => Message[]

const FIRST_PLAYER = 32

function put(
  name: 'EngineInfo' | 'Transform' | 'TweenState',
  entityId: number,
  timestamp: number,
  fields: object
): Message {
  const { componentId, schema } = core[name]
  const data = encodeToBytes(codecOf<object>(schema, name), { ...schema.create(), ...fields })
  return { type: CrdtMessageType.PUT_COMPONENT, entityId, componentId, timestamp, data }
}

const times = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i))

/** An explorer sends these three in every tick while its player moves. */
export const explorerFeed: Feed = (tick) => [
  put('EngineInfo', 0, tick, { frameNumber: tick, tickNumber: tick, totalRuntime: tick / 30 }),
  put('Transform', 1, tick, { position: { x: 8 + Math.sin(tick) / 100, y: 0, z: 8 } }),
  put('Transform', 2, tick, { position: { x: 8 + Math.sin(tick) / 100, y: 1.75, z: 8 } })
]

export const FEEDS: Record<string, Feed | undefined> = {
  messages: (tick) => [
    ...times(200, (i) => put('Transform', FIRST_PLAYER + i, tick, { position: { x: tick / 8, y: 0, z: i } })),
    ...times(50, (i) => put('TweenState', FIRST_SCENE_ENTITY + i, tick, { currentTime: tick / 1024 }))
  ]
}
