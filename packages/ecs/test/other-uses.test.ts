/** Parts of the engine that few scenes reach: defaults, containers and transports of their own, and misuse. */
import { CrdtMessageType, decodeMessages, encodeMessages } from '@diorama/crdt'
import * as diorama from '@diorama/ecs'
import { brief, captureWarnings, createRig, official } from './harness.js'

const { Schemas } = diorama
const at = (x) => ({ x, y: 0, z: 0 })

const objectsIn = (value) =>
  typeof value === 'object' && value ? [value, ...Object.values(value).flatMap(objectsIn)] : []

describe('defaults', () => {
  it('are copied for each entity, however deep', () => {
    const { engine } = createRig()
    const spec = { bag: Schemas.Map({ items: Schemas.Array(Schemas.Vector3) }), home: Schemas.Vector3 }
    const defaults = { bag: { items: [at(1)] }, home: at(2) }
    const Hero = engine.defineComponent('Hero', spec, defaults)
    const first = Hero.create(512)
    first.bag.items[0].x = first.home.x = 9
    expect(Hero.create(513, {})).toEqual({ bag: { items: [at(1)] }, home: at(2) })
    expect(defaults).toEqual({ bag: { items: [at(1)] }, home: at(2) })
  })

  it('are shared by no two entities of a core component', () => {
    const { engine } = createRig()
    const sharing = Object.values(diorama.components)
      .map((define) => define(engine))
      .filter(({ create }) => create && objectsIn(create(512)).some(Set.prototype.has, new Set(objectsIn(create(513)))))
    expect(sharing.map(({ componentName }) => componentName)).toEqual([])
  })

  it('are filled in by a value set, which keeps two equal values of its own', async () => {
    const { engine, tick } = createRig()
    const schema = Schemas.Map({ at: Schemas.Int, text: Schemas.String }, { text: 'none' })
    const options = { timestampFunction: (note) => note.at, maxElements: 9 }
    const Notes = engine.defineValueSetComponentFromSchema('Notes', schema, options)
    for (let i = 0; i < 2; i++) Notes.addValue(512, { at: 1 })
    expect([...Notes.get(512)]).toEqual(Array(2).fill({ at: 1, text: 'none' }))
    expect(brief(await tick())).toEqual(['APPEND 512 @0', 'APPEND 512 @0'])
  })
})

it('fires the timers of one tick by deadline, those that they set too', async () => {
  const { engine, tick } = createRig()
  const timers = diorama.createTimers(engine)
  const fired = []
  const after = (ms, name, then) => timers.setTimeout(() => (fired.push(name), then?.()), ms)
  after(300, 'last')
  const cancelled = after(250, 'cancelled')
  after(200, 'tie 1', () => timers.clearTimeout(cancelled))
  after(200, 'tie 2')
  after(100, 'first', () => after(50, 'chained'))
  await tick(1)
  expect(fired).toEqual(['first', 'chained', 'tie 1', 'tie 2', 'last'])
})

it('announces the end of a tween that is over by the next tick, and not one that only has a stale state', async () => {
  const { engine, core, put, tick } = createRig()
  const system = diorama.createTweenSystem(engine)
  const ended = []
  engine.addSystem(() => ended.push(...[512, 513].filter(system.tweenCompleted)))
  for (const entity of [512, 513]) {
    put(core.TweenState, entity, { state: 1, currentTime: 1 })
    core.Tween.setMove(entity, at(0), at(1), 1)
  }
  await tick()
  put(core.TweenState, 512, { state: 1, currentTime: 1 })
  for (let i = 0; i < 5; i++) await tick()
  expect(ended).toEqual([512])
})

it.each([10, 512, 1000])('removes entities as the official engine does, with %d reserved', async (reserved) => {
  const [ours, theirs] = await Promise.all(
    [diorama, official].map(async (sdk) => {
      const container = sdk.createEntityContainer({ reservedStaticEntities: reserved })
      const asked = []
      const removeEntity = (entity) => (asked.push(entity), container.removeEntity(entity))
      const entityContainer = { ...container, removeEntity }
      const { engine, core, tick } = createRig(sdk, { entityContainer, onChangeFunction() {} })
      const entities = [engine.addEntity(), 0, 5, reserved - 1]
      for (const entity of entities) core.Transform.create(entity)
      await tick()
      const results = entities.map((entity) => [engine.removeEntity(entity), core.Transform.has(entity)])
      const sent = brief(await tick())
      const next = engine.addEntity()
      core.Transform.create(next)
      return { asked, results, sent, next, isUsable: core.Transform.has(next) }
    })
  )
  expect(ours).toEqual(theirs)
})

describe('a transport of the type network', () => {
  function join(...sdks) {
    const peers = sdks.map((sdk) => ({ ...createRig(sdk), sent: [] }))
    for (const peer of peers) {
      const send = async (chunks) => {
        peer.sent.push(...chunks)
        for (const other of peers) if (other !== peer) chunks.forEach((chunk) => other.link.onmessage(chunk))
      }
      peer.link = { type: 'network', filter: ({ entityId }) => entityId !== 512, send }
      peer.engine.addTransport(peer.link)
      // Entity 512 is each one's own, and the second peer's ids run one ahead.
      for (let i = 0; i <= peers.indexOf(peer); i++) peer.engine.addEntity()
    }
    const settle = async () => {
      for (let i = 0; i < 3; i++) for (const peer of peers) await peer.tick()
    }
    const share = ({ engine, core }, x) => {
      const entity = engine.addEntity()
      core.Transform.create(entity, { position: at(x) })
      core.NetworkEntity.create(entity, { networkId: 7, entityId: entity })
      return entity
    }
    return { peers, settle, share }
  }
  const shared = ({ engine, core }) =>
    [...engine.getEntitiesWith(core.NetworkEntity, core.Transform)].map(([entity, { entityId }, { position }]) => [
      entity,
      entityId,
      position.x
    ])

  it.each([
    ['ours', diorama, diorama],
    ['an official receiver', diorama, official],
    ['an official sender', official, diorama]
  ])('shares an entity under another id, with %s', async (_, ...sdks) => {
    const { peers, settle, share } = join(...sdks)
    const [a, b] = peers
    const entity = share(a, 1)
    await settle()
    expect(shared(b)).toEqual([[514, 513, 1]])
    b.core.Transform.getMutable(514).position.x = 2
    await settle()
    expect(shared(a)).toEqual([[513, 513, 2]])
    a.engine.removeEntity(entity)
    await settle()
    expect([shared(b), a.errors, b.errors]).toEqual([[], [], []])
  })

  it('gives a child the local id of its parent, and ignores a late write to a removed entity', async () => {
    const { peers, settle, share } = join(diorama, diorama)
    const [a, b] = peers
    const [parent, child] = [share(a, 1), share(a, 2)]
    a.core.NetworkParent.create(child, { networkId: 7, entityId: parent })
    await settle()
    expect([a.core.Transform.get(child).parent, b.core.Transform.get(515).parent]).toEqual([513, 514])
    a.engine.removeEntity(child)
    await settle()
    b.link.onmessage(a.sent[0])
    await settle()
    expect(shared(b)).toEqual([[514, 513, 1]])
  })

  it.each([
    [12 * 1024 - 28 - 4, 0],
    [12 * 1024 - 28 - 3, 1]
  ])('sends a text of %i bytes only if its message fits in a batch', async (length, warningCount) => {
    const { peers, settle, share } = join(diorama, diorama)
    const [Mural, Copy] = peers.map(({ engine }) => engine.defineComponent('Mural', { pixels: Schemas.String }))
    Mural.create(share(peers[0], 1), { pixels: 'x'.repeat(length) })
    const warnings = await captureWarnings(settle)
    expect(Math.max(...peers[0].sent.map((batch) => batch.length))).toBeLessThanOrEqual(12 * 1024)
    expect(shared(peers[1])).toHaveLength(1)
    expect(Copy.has(514)).toBe(warningCount === 0)
    expect(warnings).toEqual(Array(warningCount).fill(expect.stringContaining('a batch holds 12288')))
  })

  it('splits a tick into batches that a room can carry', async () => {
    const { peers, settle, share } = join(diorama, diorama)
    for (let i = 0; i < 300; i++) share(peers[0], i)
    await settle()
    expect(Math.max(...peers[0].sent.map(({ length }) => length))).toBeLessThanOrEqual(12 * 1024)
    expect(decodeMessages(peers[0].sent[0]).messages[0].type).toBe(CrdtMessageType.PUT_COMPONENT_NETWORK)
    expect(shared(peers[1])).toHaveLength(300)
    peers[1].link.onmessage(encodeMessages([{ type: 3, entityId: 9 }]).subarray(0, 10))
    expect(peers[1].errors).toEqual([expect.stringContaining('Refused')])
  })
})

it.each([
  ['an async system', /async.*executeTask/, ({ engine }) => engine.addSystem(async () => {})],
  ['an enum that is a plain object', /TypeScript enum/, () => Schemas.EnumNumber({ A: 1, B: 2 }, 1)],
  ['an enum beyond 32 bits', /2147483648 arrives as/, () => Schemas.EnumNumber({ A: 2 ** 31, [2 ** 31]: 'A' }, 0)],
  ...['Impulse', 'Force'].map((kind) => [
    `a PhysicsCombined${kind} that is also written by hand`,
    /changed by hand/,
    ({ engine, core }) => {
      const physics = diorama.createPhysicsSystem(engine)
      const push = () => physics[`apply${kind}ToPlayer`](...(kind === 'Force' ? [512] : []), at(1))
      push()
      core[`PhysicsCombined${kind}`].createOrReplace(1, { vector: at(5), eventId: 9 })
      push()
    }
  ])
])('warns once of %s, which the official SDK refuses', async (_, text, misuse) => {
  const rig = createRig()
  const warnings = await captureWarnings(async () => {
    misuse(rig)
    await rig.tick()
    await rig.tick()
  })
  expect([warnings, rig.errors]).toEqual([[expect.stringMatching(text)], []])
})

it('lists what a nesting composite made in composite::root, as the official engine does', () => {
  const names = (data) => ({ name: 'core-schema::Name', data })
  const nesting = (entity, src) => ({ name: 'composite::root', data: { [entity]: { json: { src, entities: [] } } } })
  const files = {
    street: [names({ 512: { json: { value: 'lamp' } } }), nesting(513, 'house')],
    house: [names({ 512: { json: { value: 'wall' } } }), nesting(600, 'door')],
    door: [names({ 512: { json: { value: 'knob' } } })]
  }
  const [ours, theirs] = [diorama, official].map((sdk) => {
    const engine = sdk.Engine()
    sdk.components.Name(engine)
    const roots = sdk.getCompositeRootComponent(engine)
    const getCompositeOrNull = (src) => ({ src, composite: sdk.Composite.fromJson({ components: files[src] }) })
    sdk.Composite.instance(engine, getCompositeOrNull('street'), { getCompositeOrNull })
    return [...engine.getEntitiesWith(roots)]
  })
  expect(ours.map(([, { src }]) => src)).toEqual(['house', 'street'])
  expect(ours).toEqual(theirs)
})
