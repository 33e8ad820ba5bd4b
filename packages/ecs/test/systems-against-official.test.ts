/** Each built-in system and the official one get the same random edits, by hand and from a renderer, and must agree. */
import * as diorama from '@diorama/ecs'
import fc from 'fast-check'
import { createRig, hex, official, serialize } from './harness.js'

const RUNS = { numRuns: 100 }
const at = (x) => ({ x, y: 0, z: 0 })
let engines = 0

/**
 * Runs one list of edits in each tick, inside a system, and returns what `look` saw after each. An edit is a name and
 * two small numbers. `setUp` makes the edits for one SDK; those named `renderer…` happen before their tick.
 */
async function trace(sdk, setUp, script) {
  const rig = createRig(sdk)
  // The official tween system is shared by engines that were made in the same millisecond.
  rig.engine._id = ++engines
  const heard = []
  const entities = [rig.engine.addEntity(), rig.engine.addEntity()]
  const { edits, look, dt = 0.1 } = setUp({ ...rig, sdk, heard })
  let due = []
  const run = (isRenderer) => {
    for (const [name, who, number] of due)
      if (name.startsWith('renderer') === isRenderer) edits[name](entities[who], number)
  }
  rig.engine.addSystem(() => {
    for (const entity of entities) edits.everyTick?.(entity)
    run(false)
  })
  const seen = []
  for (due of [...script, [], [], []]) {
    run(true)
    for (const entity of entities) edits.beforeEveryTick?.(entity)
    await rig.tick(dt)
    seen.push({ heard: heard.splice(0), state: entities.map((entity) => look?.(entity)) })
  }
  expect(rig.errors).toEqual([])
  return seen
}

function expectAgreement(names, setUp) {
  const edit = fc.tuple(fc.constantFrom(...names), fc.nat(1), fc.nat(5))
  const scripts = fc.array(fc.array(edit, { maxLength: 2 }), { minLength: 10, maxLength: 40, size: 'max' })
  return fc.assert(
    fc.asyncProperty(scripts, async (script) => {
      const [ours, theirs] = [await trace(diorama, setUp, script), await trace(official, setUp, script)]
      for (const tick of ours.keys()) expect({ tick, ...ours[tick] }).toEqual({ tick, ...theirs[tick] })
    }),
    RUNS
  )
}

const bytesOf = (component, entity) => component.has(entity) && hex(serialize(component.schema, component.get(entity)))

describe('tweens', () => {
  const BY_HAND = ['replace', 'change', 'touch', 'delete', 'sequence', 'addStep', 'deleteSequence']

  function tweens({ sdk, engine, core: { Tween, TweenSequence, TweenState }, put }) {
    const system = sdk.createTweenSystem(engine)
    let made = 0
    const next = () => ({ duration: 9, easingFunction: 0, mode: Tween.Mode.Move({ start: at(++made), end: at(0) }) })
    const loops = [undefined, sdk.TweenLoop.TL_YOYO, sdk.TweenLoop.TL_RESTART]
    const edits = {
      replace: (entity) => Tween.createOrReplace(entity, next()),
      change(entity) {
        const tween = Tween.getMutableOrNull(entity)
        // The official system stores a frozen tween when a sequence comes round again.
        if (tween && Object.isFrozen(tween)) Tween.createOrReplace(entity, { ...tween, duration: tween.duration + 1 })
        else if (tween) tween.duration++
      },
      touch: (entity) => Tween.getMutableOrNull(entity),
      delete: (entity) => Tween.deleteFrom(entity),
      // A restart with no steps is left to a test of its own, since an edit during its gap is a known difference.
      sequence: (entity, n) =>
        TweenSequence.createOrReplace(entity, { sequence: n < 2 ? [] : [next(), next()], loop: loops[n % 3] }),
      addStep: (entity) => TweenSequence.getMutableOrNull(entity)?.sequence.push(next()),
      deleteSequence: (entity) => TweenSequence.deleteFrom(entity),
      state: (entity, n) => TweenState.createOrReplace(entity, { state: n % 2, currentTime: n % 2 }),
      rendererState: (entity, n) => put(TweenState, entity, { state: n % 3, currentTime: n % 2 })
    }
    return { system, edits, look: (entity) => [bytesOf(Tween, entity), bytesOf(TweenSequence, entity)] }
  }

  it('step their sequences alike, whatever the states say', () =>
    expectAgreement([...BY_HAND, 'state', 'rendererState', 'rendererState'], tweens))

  it('complete alike, with a renderer that answers each new tween at once', () =>
    expectAgreement([...BY_HAND, 'rendererEnd', 'rendererEnd'], (rig) => {
      const { system, edits, look } = tweens(rig)
      const { Tween, TweenState } = rig.core
      const playing = new Map()
      const tell = (entity, state) => rig.put(TweenState, entity, { state, currentTime: state })
      const beforeEveryTick = (entity) => {
        const tween = bytesOf(Tween, entity)
        const known = playing.get(entity)
        if (known?.tween !== tween) playing.set(entity, { tween, age: 0 })
        if (playing.get(entity).age++ < 2) tell(entity, 0)
      }
      const everyTick = (entity) => system.tweenCompleted(entity) && rig.heard.push(entity)
      return { look, edits: { ...edits, rendererEnd: (entity) => tell(entity, 1), beforeEveryTick, everyTick } }
    }))
})

it('rays follow their components alike', () =>
  expectAgreement(
    ['register', 'poll', 'create', 'toggle', 'delete', 'deleteResult', 'rendererResult', 'rendererResult'],
    ({ sdk, engine, core: { Raycast, RaycastResult }, put, heard }) => {
      const system = sdk.createRaycastSystem(engine)
      const options = (n) => ({ continuous: n % 2 === 0, maxDistance: n + 1 })
      const edits = {
        register: (entity, n) =>
          system.registerGlobalDirectionRaycast({ entity, opts: options(n) }, (hit) => heard.push([n, hit.tickNumber])),
        poll: (entity, n) =>
          heard.push(system.registerRaycast(entity, system.localDirectionOptions(options(n)))?.tickNumber),
        create: (entity, n) => Raycast.createOrReplace(entity, { ...options(n), queryType: 0, timestamp: n }),
        toggle: (entity, n) => Raycast.has(entity) && (Raycast.getMutable(entity).continuous = n % 2 === 0),
        delete: (entity) => Raycast.deleteFrom(entity),
        deleteResult: (entity) => RaycastResult.deleteFrom(entity),
        rendererResult: (entity, tickNumber) => put(RaycastResult, entity, { hits: [], tickNumber })
      }
      return { edits, look: (entity) => [bytesOf(Raycast, entity), RaycastResult.has(entity)] }
    }
  ))

it('timers fire in the same ticks', () =>
  expectAgreement(['timeout', 'timeout', 'chain', 'interval', 'clear'], ({ sdk, engine, heard }) => {
    const timers = sdk.createTimers(engine)
    const ids = []
    let count = 0
    const set = (start, n, label, then) => start(() => void (heard.push(label), heard.sort(), then?.()), 32 * n + 8)
    const edits = {
      timeout: (_, n) => ids.push(set(timers.setTimeout, n, `${++count}`)),
      chain(_, n) {
        const label = `${++count}`
        ids.push(set(timers.setTimeout, n, label, () => set(timers.setTimeout, 5 - n, `after ${label}`)))
      },
      interval: (_, n) => ids.push(set(timers.setInterval, n, `${++count}`)),
      clear: (_, n) => ids.length > n && timers.clearTimeout(ids.at(-1 - n))
    }
    return { edits, dt: 0.125 }
  }))

it('pointer and proximity handlers answer alike', () =>
  expectAgreement(
    ['listen', 'listen', 'remove', 'rendererEvent', 'rendererEvent'],
    ({ sdk, engine, core, append, heard }) => {
      const system = sdk.createPointerEventsSystem(engine, sdk.createInputSystem(engine))
      const kinds = ['PointerDown', 'PointerUp', 'ProximityDown', 'ProximityUp', 'PointerHoverEnter', 'ProximityEnter']
      let timestamp = 0
      const edits = {
        listen: (entity, n) =>
          system[`on${kinds[n]}`]({ entity, opts: { hoverText: kinds[n] } }, (event) =>
            heard.push([entity, kinds[n], event.timestamp])
          ),
        remove: (entity, n) => core.PointerEvents.has(entity) && system[`removeOn${kinds[n]}`](entity),
        rendererEvent: (entity, state) =>
          append(core.PointerEventsResult, entity, { button: 0, state, timestamp: ++timestamp, tickNumber: 0 })
      }
      return { edits, look: (entity) => bytesOf(core.PointerEvents, entity) }
    }
  ))

it('trigger handlers hear alike of events that come out of order', () =>
  expectAgreement(['rendererPair', 'rendererEnter', 'rendererExit'], ({ sdk, engine, core, append, heard }) => {
    const system = sdk.createTriggerAreaEventsSystem(engine)
    for (const entity of [512, 513])
      for (const kind of ['Enter', 'Exit'])
        system[`onTrigger${kind}`](entity, (event) => heard.push([entity, kind, event.timestamp]))
    let clock = 0
    const late = new Map()
    const send = (entity, eventType, timestamp) =>
      append(core.TriggerAreaResult, entity, { triggeredEntity: entity, eventType, timestamp, trigger: { entity: 1 } })
    const edits = {
      rendererPair(entity) {
        late.set(entity, ++clock)
        send(entity, 2, ++clock)
      },
      rendererEnter(entity) {
        send(entity, 0, late.get(entity) ?? ++clock)
        late.delete(entity)
      },
      rendererExit: (entity) => send(entity, 2, ++clock)
    }
    return { edits }
  }))

it.each([
  ['Video', 'VideoPlayer'],
  ['Audio', 'AudioSource']
])('%s callbacks follow their source alike', (kind, source) =>
  expectAgreement(['listen', 'remove', 'create', 'delete', 'rendererEvent'], ({ sdk, engine, core, append, heard }) => {
    const system = sdk[`create${kind}EventsSystem`](engine)
    let timestamp = 0
    const edits = {
      listen: (entity) => system[`register${kind}EventsEntity`](entity, ({ state }) => heard.push([entity, state])),
      remove: (entity) => system[`remove${kind}EventsEntity`](entity),
      create: (entity) => core[source].createOrReplace(entity),
      delete: (entity) => core[source].deleteFrom(entity),
      rendererEvent: (entity, state) =>
        append(core[`${kind}Event`], entity, { ...core[`${kind}Event`].schema.create(), state, timestamp: ++timestamp })
    }
    return { edits, look: (entity) => system[`has${kind}EventsEntity`](entity) }
  })
)

it('forces add up alike', () =>
  expectAgreement(['force', 'timed', 'repel', 'remove', 'move'], ({ sdk, engine, core }) => {
    const system = sdk.createPhysicsSystem(engine)
    core.Transform.create(1, { position: at(8) })
    const edits = {
      force: (entity, n) => system.applyForceToPlayer(entity, at(n)),
      timed: (entity, n) => system.applyForceToPlayerForDuration(entity, n / 4, at(n + 1)),
      repel: (entity, n) => system.applyRepulsionForceToPlayer(entity + 2, at(0), n + 1, 16, 1),
      remove: (entity, n) => system.removeForceFromPlayer(entity + 2 * (n % 2)),
      move: (_, n) => (core.Transform.getMutable(1).position = at(4 * n + 2))
    }
    return { edits, dt: 0.125, look: () => core.PhysicsCombinedForce.getOrNull(1)?.vector.x ?? 0 }
  }))
