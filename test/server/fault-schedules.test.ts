/** Seeded runs of random edits under random faults. `npm run test:faults` runs a thousand. */
import { roomAfterFaults, seeds, STORM_ENDS_AT } from '../support/fault-schedule.js'
import { gltf } from '../support/models.js'
import { built, createScene, SCENE_JSON } from '../support/scenes.js'

const TIMEOUT_MS = (seeds(4).length + 20) * 10_000
/** Rare races: a fixed id offered while both sides remove it, one claimed in the tick of a delete, and a withheld one removed. */
const RARE_SEEDS = [529, 513, 129]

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
    if (Date.now() > ${STORM_ENDS_AT}) return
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
    Date.now() > ${STORM_ENDS_AT} || (entity + address.charCodeAt(41) + Math.floor(Date.now() / 300)) % 3 > 0
})`

async function survive(dir, seed) {
  const room = await roomAfterFaults(dir, seed)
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
  ['that sends all to all', '', RARE_SEEDS.slice(0, 2)],
  ['that withholds entities', WITHHOLDING, RARE_SEEDS.slice(2)]
])(
  'ends each schedule with every client equal to a server %s',
  async (_, serverCode, rareSeeds) => {
    const dir = await built(sceneWith(serverCode))
    const total = { refusals: 0, entities: 0 }
    for (const seed of new Set([...rareSeeds, ...seeds(4)])) {
      const { differences, refusals, entities } = await survive(dir, seed)
      expect({ seed, differences }).toEqual({ seed, differences: [] })
      total.refusals += refusals
      total.entities += entities
    }
    // So there was something to disagree about.
    expect(total.refusals).toBeGreaterThan(seeds(4).length * 3)
    expect(total.entities).toBeGreaterThan(seeds(4).length * 3)
  },
  TIMEOUT_MS
)

const PROPS = ['a', 'b', 'c', 'd']

/** Every player plays clips, tweens and sounds on the same props. All of them end, and the renderer then writes back. */
const propsScene = (authoritativeMultiplayer) =>
  createScene(
    `import { Animator, AudioSource, engine, GltfContainer, Name, Transform, Tween, TweenSequence, tweenSystem } from '@dcl/sdk/ecs'
    import { Quaternion, Vector3 } from '@dcl/sdk/math'
    import { syncEntity } from '@dcl/sdk/network'

    const below = (count) => Math.floor(Math.random() * count)
    const pick = (list) => list[below(list.length)]
    const point = () => Vector3.create(4 + below(8), below(4), 4 + below(8))
    const turn = () => Quaternion.fromEulerDegrees(0, below(180), 0)
    const tween = () => ({
      duration: pick([30, 100, 300, 700]),
      easingFunction: 0,
      mode: below(2) ? Tween.Mode.Move({ start: point(), end: point() }) : Tween.Mode.Rotate({ start: turn(), end: turn() })
    })
    const ring = (entity) => AudioSource.createOrReplace(entity, { audioClipUrl: pick(['ding', 'dong']), playing: true })

    const EDITS = [
      ring,
      (entity) => Animator.playSingleAnimation(entity, pick(['rise', 'slide'])),
      (entity) => Tween.createOrReplace(entity, tween()),
      (entity) => {
        Tween.createOrReplace(entity, tween())
        TweenSequence.createOrReplace(entity, { sequence: [tween(), tween()] })
      },
      (entity) => Tween.deleteFrom(entity),
      (entity) => {
        Tween.deleteFrom(entity)
        Transform.getMutable(entity).position = point()
      }
    ]

    export function main() {
      const props = ${JSON.stringify(PROPS)}.map((name, id) => {
        const entity = engine.addEntity()
        Name.create(entity, { value: name })
        Transform.create(entity, { position: Vector3.create(8, 0, 8) })
        GltfContainer.create(entity, { src: 'gate.gltf' })
        Animator.create(entity, { states: ['rise', 'slide'].map((clip, i) => ({ clip, playing: i === 0, loop: false })) })
        ring(entity)
        if (id % 2) Tween.create(entity, tween())
        syncEntity(entity, [Transform, GltfContainer, Animator, AudioSource, Tween, TweenSequence], id)
        return entity
      })
      engine.addSystem(() => {
        if (tweenSystem.tweenCompleted(props[1])) Tween.deleteFrom(props[1])
        if (Date.now() < ${STORM_ENDS_AT} && below(12) === 0) pick(EDITS)(pick(props))
      })
    }`,
    {
      'scene.json': { ...SCENE_JSON, authoritativeMultiplayer },
      'gate.gltf': gltf([{ name: 'leaf' }], {
        clips: [
          ['rise', [0, 'translation', [0, 0.4], [0, 0, 0, 0, 2, 0]]],
          ['slide', [0, 'translation', [0, 0.2], [0, 0, 0, 1, 0, 0]]]
        ]
      })
    }
  )

const inWords = (numbers) =>
  Object.values(numbers)
    .map((each) => Math.round(each * 1000) / 1000)
    .join(' ')

/** What one player sees of each prop, and the sound that they last heard from it. */
const drawnBy = (client) =>
  PROPS.map((name) => {
    const prop = client.find({ name })
    const [{ source, seconds }] = prop.media
    return {
      name,
      position: inWords(prop.position),
      rotation: inWords(prop.rotation),
      leaf: inWords(prop.positionOfNode('leaf')),
      sound: `${source} until ${seconds}`
    }
  })

it.each([
  ['among five peers', false, 5],
  ['through a server', true, 3]
])(
  'ends each schedule with the same drawn for every player and for a late joiner, %s',
  async (_, hasServer, players) => {
    const dir = await built(propsScene(hasServer))
    // Among peers, seed 42 moves a prop by hand while another player's Tween for it is on its way.
    for (const seed of new Set([...(hasServer ? [] : [42]), ...seeds(2)])) {
      const room = await roomAfterFaults(dir, seed, { hasServer, players, mediaSeconds: { ding: 0.1, dong: 0.5 } })
      await room.join()
      await room.advance({ seconds: 2 })
      const agrees = () => new Set(room.clients.map((client) => JSON.stringify(drawnBy(client)))).size === 1
      // A peer whose first request was lost, or a client that is over its rate, takes longer.
      await room.advanceUntil(agrees).catch(() => {})
      const [expected, ...others] = room.clients.map(drawnBy)
      room.dispose()
      others.forEach((drawn, i) =>
        expect({ seed, client: i + 1, drawn }).toEqual({ seed, client: i + 1, drawn: expected })
      )
    }
  },
  TIMEOUT_MS
)
