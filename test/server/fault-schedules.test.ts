/** Seeded runs of random edits under random faults. `npm run test:faults` runs a thousand. */
import { loadRoom } from '@diorama/testing'
import fc from 'fast-check'
import { built, createScene, SCENE_JSON } from '../support/scenes.js'

const SCHEDULES = globalThis.SCHEDULES ?? 8
/** Rare races: a fixed id offered while both sides remove it, one claimed in the tick of a delete, and a withheld one removed. */
const RARE_SEEDS = [529, 513, 129]
const START = Date.UTC(2026, 0, 1)
const STORM_SECONDS = 5

const sceneWith = (serverCode) =>
  createScene(
    `import { engine, NetworkEntity, Schemas, SyncComponents, Transform } from '@dcl/sdk/ecs'
  import { isServer, parentEntity, removeParent, syncEntity } from '@dcl/sdk/network'
  import { setInterest } from '@dcl/sdk/server'

  const [Open, Even, Locked] = ['Open', 'Even', 'Locked'].map((name) => engine.defineComponent(name, { value: Schemas.Int }))
  Even.validateBeforeChange(({ newValue }) => !newValue || newValue.value % 2 === 0)
  Locked.validateBeforeChange(() => false)

  const below = (count) => Math.floor(Math.random() * count)
  const pick = (list) => list[below(list.length)]
  function put(component, entity, value) {
    const list = SyncComponents.getOrNull(entity)
    if (isServer() && list && !component.has(entity)) syncEntity(entity, list.componentIds)
    component.createOrReplace(entity, value)
  }
  const write = (entity) => put(pick([Open, Open, Even, Locked]), entity, { value: below(100) })
  const LIST = [Open, Even, Locked, Transform]

  function create(id) {
    const entity = engine.addEntity()
    write(entity)
    try {
      syncEntity(entity, LIST, id)
    } catch {
      engine.removeEntity(entity)
    }
  }

  const EDITS = [
    write, write, write, write,
    (entity) => put(Transform, entity, { position: { x: below(16), y: 0, z: 0 } }),
    (entity) => pick(LIST).deleteFrom(entity),
    (entity) => engine.removeEntity(entity),
    (entity, other) => entity !== other && Transform.has(entity) && parentEntity(entity, other),
    removeParent,
    (entity) => isServer() && syncEntity(entity, LIST.filter(() => below(4) > 0)),
    (entity) => below(2) === 0 && syncEntity(entity, LIST.slice(below(2)))
  ]

  function edit() {
    if (Date.now() > ${START + STORM_SECONDS * 1000}) return
    const synced = [...engine.getEntitiesWith(NetworkEntity, SyncComponents)].map(([entity]) => entity)
    if (below(8) === 0 || synced.length === 0) create(pick([undefined, below(5)]))
    else pick(EDITS)(pick(synced), pick(synced))
  }

  export function main() {
    if (isServer()) { ${serverCode} }
    create(0)
    create(1)
    engine.addSystem(() => {
      if (below(3) === 0) edit()
      // Between ticks too, as after an await.
      if (below(6) === 0) Promise.resolve().then(edit)
    })
  }`,
    { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } }
  )

/** During the storm each entity is kept from each player for a third of the time. */
const WITHHOLDING = `setInterest({
  rule: (entity, address) =>
    Date.now() > ${START + STORM_SECONDS * 1000} || (entity + address.charCodeAt(41) + Math.floor(Date.now() / 300)) % 3 > 0
})`

const fault = fc.record({
  kind: fc.constantFrom(
    'disconnect',
    'disconnect',
    'reconnect',
    'reconnect',
    'partition',
    'partition',
    'rejoin',
    'restart'
  ),
  client: fc.nat(2),
  ticks: fc.integer({ min: 1, max: 15 })
})
const schedule = fc.record({
  faults: fc.array(fault, { minLength: 10, maxLength: 10 }),
  slowestMs: fc.nat(400),
  bytesPerSecond: fc.constantFrom(1000, 100_000, 100_000)
})

async function survive(dir, seed) {
  const [{ faults, slowestMs, bytesPerSecond }] = fc.sample(schedule, { seed, numRuns: 1, unbiased: true })
  const network = { delayMs: [0, slowestMs], dropOutsPerMinute: 6, dropOutSeconds: 0.3 }
  const room = await loadRoom(dir, {
    bundle: 'bin/index.js',
    players: 0,
    seed: seed * 10,
    startTime: START,
    network,
    server: { limits: { bytesPerSecond } }
  })
  for (let i = 0; i < 3; i++) await room.add()
  for (const { kind, client: index, ticks } of faults) {
    await room.advance({ ticks })
    const client = room.clients[index]
    if (kind === 'partition') room.partition(client, { ticks: ticks * 3 })
    else if (kind === 'restart') await room.server.network.restart()
    else if (kind !== 'rejoin') room[kind](client)
    else {
      room.leave(client)
      await room.add({ user: { userId: client.player.address } })
    }
  }
  room.setNetwork({ delayMs: [0, slowestMs] })
  for (const client of room.clients) room.reconnect(client)
  await room.advance({ seconds: Math.max(0, STORM_SECONDS - room.server.network.seconds) + 3 })
  // A client that is over its rate takes longer to offer all that it made.
  await room.advanceUntil(() => room.server.network.isSettled() && room.differences().length === 0).catch(() => {})
  await room.advance({ seconds: 1 })
  const outcome = {
    differences: room.differences(),
    refusals: room.server.refusals.length,
    entities: room.server.findAll({ component: 'Network-Entity' }).length
  }
  room.dispose()
  return outcome
}

it.each([
  ['that sends all to all', ''],
  ['that withholds entities', WITHHOLDING]
])(
  `ends each of ${SCHEDULES} schedules with every client equal to a server %s`,
  async (_, serverCode) => {
    const dir = await built(sceneWith(serverCode))
    const total = { refusals: 0, entities: 0 }
    for (const seed of new Set([...RARE_SEEDS, ...Array.from({ length: SCHEDULES }, (_, i) => i + 1)])) {
      const { differences, refusals, entities } = await survive(dir, seed)
      expect({ seed, differences }).toEqual({ seed, differences: [] })
      total.refusals += refusals
      total.entities += entities
    }
    // So there was something to disagree about.
    expect(total.refusals).toBeGreaterThan(SCHEDULES * 3)
    expect(total.entities).toBeGreaterThan(SCHEDULES * 3)
  },
  (SCHEDULES + 20) * 6000
)
