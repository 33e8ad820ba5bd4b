import {
  createAssetLoadLoadingStateSystem,
  createAudioEventsSystem,
  createPhysicsSystem,
  createRaycastSystem,
  createTriggerAreaEventsSystem,
  createTweenSystem,
  createVideoEventsSystem,
  KnockbackFalloff,
  TweenLoop
} from '@diorama/ecs'
import { brief, createRig } from './harness.js'

const at = (x, y = 0, z = 0) => ({ x, y, z })

function rigWith(createSystem) {
  const rig = createRig()
  const log = []
  return { ...rig, system: createSystem(rig.engine), entity: rig.engine.addEntity(), log }
}

describe('trigger areas', () => {
  function triggerRig() {
    const rig = rigWith(createTriggerAreaEventsSystem)
    let timestamp = 0
    const send = (eventType, who) =>
      rig.append(rig.core.TriggerAreaResult, rig.entity, {
        triggeredEntity: rig.entity,
        eventType,
        timestamp: ++timestamp,
        trigger: { entity: who, layers: 4 }
      })
    const listen = () => {
      for (const kind of ['Enter', 'Stay', 'Exit'])
        rig.system[`onTrigger${kind}`](rig.entity, ({ trigger }) => rig.log.push(`${kind} ${trigger.entity}`))
    }
    const heard = async () => (await rig.tick(), rig.log.splice(0))
    return { ...rig, send, listen, heard }
  }
  const [ENTER, STAY, EXIT] = [0, 1, 2]

  it('make a stay for each tick between enter and exit, and ignore those on the wire', async () => {
    const { send, listen, heard } = triggerRig()
    listen()
    send(ENTER, 1)
    send(STAY, 7)
    expect(await heard()).toEqual(['Enter 1', 'Stay 1'])
    expect(await heard()).toEqual(['Stay 1'])
    send(EXIT, 1)
    send(ENTER, 7)
    send(EXIT, 7)
    expect(await heard()).toEqual(['Exit 1', 'Enter 7', 'Exit 7'])
    expect(await heard()).toEqual([])
  })

  it('replay nothing to a new handler, but tell the first of who is inside', async () => {
    const { system, entity, send, listen, heard } = triggerRig()
    for (const [type, who] of [
      [ENTER, 7],
      [EXIT, 7],
      [ENTER, 1]
    ])
      send(type, who)
    await heard()
    listen()
    expect(await heard()).toEqual(['Enter 1', 'Stay 1'])
    send(EXIT, 1)
    await heard()
    for (const kind of ['Enter', 'Stay', 'Exit']) system[`removeOnTrigger${kind}`](entity)
    listen()
    expect(await heard()).toEqual([])
  })

  it('give a stay the current pose and the layer, and fall silent with their entity', async () => {
    const { engine, core, system, entity, log, send, heard } = triggerRig()
    system.onTriggerStay(entity, ({ trigger }) => log.push([trigger.position, trigger.layer]))
    core.Transform.create(1, { position: at(5) })
    send(ENTER, 1)
    expect(await heard()).toEqual([[at(5), 4]])
    engine.removeEntity(entity)
    expect(await heard()).toEqual([])
  })
})

describe('raycasts', () => {
  const result = (timestamp) => ({ timestamp, hits: [], tickNumber: 0 })

  it('cast once with the defaults, and let the callback ask for the next', async () => {
    const { core, system, entity, log, put, tick } = rigWith(createRaycastSystem)
    system.registerLocalDirectionRaycast({ entity }, () =>
      system.registerTargetEntityRaycast(entity, ({ timestamp }) => log.push(timestamp), { targetEntity: 1 })
    )
    expect(core.Raycast.has(entity)).toBe(false)
    await tick()
    expect(core.Raycast.get(entity)).toEqual({
      originOffset: at(0),
      direction: { $case: 'localDirection', localDirection: at(0, 0, 1) },
      maxDistance: 16,
      queryType: 0,
      continuous: false,
      collisionMask: 2
    })
    put(core.RaycastResult, entity, result(1), 1)
    expect(brief(await tick())).toEqual(['DELETE 512 @2', 'DELETE 512 @2'])
    expect(brief(await tick())).toEqual(['PUT 512 @3'])
    put(core.RaycastResult, entity, result(2))
    await tick()
    expect(log).toEqual([2])
  })

  it('call back on every tick while continuous, until removed', async () => {
    const { core, system, entity, log, put, tick } = rigWith(createRaycastSystem)
    system.registerGlobalTargetRaycast({ entity, opts: { continuous: true, target: at(3) } }, () => log.push('hit'))
    put(core.RaycastResult, entity, result(1))
    await tick()
    await tick()
    system.removeRaycasterEntity(entity)
    await tick()
    expect([log, core.Raycast.has(entity)]).toEqual([['hit', 'hit'], false])
  })

  it('can be polled from a system', async () => {
    const { core, system, entity, put, tick } = rigWith(createRaycastSystem)
    const poll = () => system.registerRaycast(entity, system.globalDirectionOptions({ direction: at(1) }))
    expect(poll()).toBeNull()
    await tick()
    put(core.RaycastResult, entity, result(9))
    await tick()
    expect(poll().timestamp).toBe(9)
    await tick()
    expect(poll()).toBeNull()
  })
})

describe('tweens', () => {
  const move = (start, end) => ({
    duration: 1,
    easingFunction: 0,
    mode: { $case: 'move', move: { start: at(start), end: at(end) } }
  })

  /** Plays the renderer for `count` tweens, and returns each tween as it was given. */
  async function play(first, sequence, count) {
    const { engine, core, system, entity, log, errors, put, tick } = rigWith(createTweenSystem)
    engine.addSystem(() => system.tweenCompleted(entity) && log.push('done'))
    core.Tween.create(entity, first)
    if (sequence) core.TweenSequence.create(entity, sequence)
    const played = []
    for (let i = 0; i < count; i++) {
      await tick()
      played.push(core.Tween.get(entity))
      for (const state of [0, 0, 1]) {
        put(core.TweenState, entity, { state, currentTime: state })
        await tick()
      }
    }
    expect(errors).toEqual([])
    return { played, completions: log.length }
  }

  it('complete once', async () => {
    expect((await play(move(0, 1), undefined, 3)).completions).toBe(1)
  })

  it.each([
    [
      'to their end',
      [move(1, 2)],
      undefined,
      [
        [0, 1],
        [1, 2],
        [1, 2]
      ]
    ],
    [
      'round again',
      [move(1, 2)],
      TweenLoop.TL_RESTART,
      [
        [0, 1],
        [1, 2],
        [0, 1]
      ]
    ],
    [
      'one tween again',
      [],
      TweenLoop.TL_RESTART,
      [
        [0, 1],
        [0, 1],
        [0, 1]
      ]
    ],
    [
      'there and back',
      [],
      TweenLoop.TL_YOYO,
      [
        [0, 1],
        [1, 0],
        [0, 1]
      ]
    ]
  ])('step sequences %s', async (_, sequence, loop, expected) => {
    expect((await play(move(0, 1), { sequence, loop }, 3)).played).toEqual(expected.map((ends) => move(...ends)))
  })

  it('run a move-rotate-scale tween backwards in a yoyo', async () => {
    const both = (a, b) => ({
      duration: 1,
      easingFunction: 0,
      mode: {
        $case: 'moveRotateScale',
        moveRotateScale: { positionStart: a, positionEnd: b, scaleStart: b, scaleEnd: a }
      }
    })
    const { played } = await play(both(at(1), at(2)), { sequence: [], loop: TweenLoop.TL_YOYO }, 2)
    expect(played[1]).toEqual(both(at(2), at(1)))
  })
})

describe('media events', () => {
  it.each([
    ['Video', createVideoEventsSystem, 'VideoPlayer'],
    ['Audio', createAudioEventsSystem, 'AudioStream']
  ])('%s calls back on a new state, while there is a source', async (kind, createSystem, source) => {
    const { core, system, entity, log, append, tick } = rigWith(createSystem)
    core[source].create(entity)
    system[`register${kind}EventsEntity`](entity, ({ state }) => log.push(state))
    for (const [i, state] of [2, 2, 4].entries()) {
      append(core[`${kind}Event`], entity, { state, timestamp: i + 1 })
      await tick()
    }
    core[source].deleteFrom(entity)
    await tick()
    expect([log, system[`get${kind}State`](entity).timestamp, system[`has${kind}EventsEntity`](entity)]).toEqual([
      [2, 4],
      3,
      false
    ])
  })

  it('reports each loaded asset once, earlier ones too', async () => {
    const { core, system, entity, log, append, tick } = rigWith(createAssetLoadLoadingStateSystem)
    const loaded = (asset, timestamp) =>
      append(core.AssetLoadLoadingState, entity, { asset, currentState: 4, timestamp })
    loaded('a', 1)
    await tick()
    for (let i = 0; i < 2; i++) system.registerAssetLoadLoadingStateEntity(entity, ({ asset }) => log.push(asset))
    loaded('b', 2)
    await tick()
    expect(log).toEqual(['a', 'b'])
  })
})

describe('physics', () => {
  it('sums the impulses of one frame under one event', async () => {
    const { core, system, tick } = rigWith(createPhysicsSystem)
    system.applyImpulseToPlayer(at(1))
    system.applyImpulseToPlayer(at(0, 3), 2)
    expect(core.PhysicsCombinedImpulse.get(1)).toEqual({ vector: at(1, 2), eventId: 1 })
    await tick()
    system.applyImpulseToPlayer(at(5))
    expect(core.PhysicsCombinedImpulse.get(1)).toEqual({ vector: at(5), eventId: 2 })
  })

  it.each([
    [at(0), 10, KnockbackFalloff.CONSTANT, at(10)],
    [at(0), 4, KnockbackFalloff.LINEAR, at(5)],
    [at(0), 4, KnockbackFalloff.INVERSE_SQUARE, at(2)],
    [at(2), 4, KnockbackFalloff.LINEAR, at(0, 10)],
    [at(0), 1, KnockbackFalloff.CONSTANT, undefined]
  ])('knocks the player back from %o within %d m (%#)', (from, radius, falloff, expected) => {
    const { core, system } = rigWith(createPhysicsSystem)
    core.Transform.create(1, { position: at(2) })
    system.applyKnockbackToPlayer(from, 10, radius, falloff)
    expect(core.PhysicsCombinedImpulse.getOrNull(1)?.vector).toEqual(expected)
  })

  it('sums forces, ends a timed one, and turns a repulsion with the player', async () => {
    const { engine, core, system, entity, tick } = rigWith(createPhysicsSystem)
    const force = () => core.PhysicsCombinedForce.getOrNull(1)?.vector
    const player = core.Transform.create(1, { position: at(2) })
    system.applyRepulsionForceToPlayer(entity, at(0), 3)
    system.applyForceToPlayerForDuration(engine.addEntity(), 0.15, at(0, 1))
    await tick(0.1)
    expect(force()).toEqual(at(3, 1))
    player.position = at(0, 0, 4)
    await tick(0.1)
    expect(force()).toEqual(at(0, 0, 3))
    system.removeForceFromPlayer(entity)
    expect(force()).toBeUndefined()
  })
})
