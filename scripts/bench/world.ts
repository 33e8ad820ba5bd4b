/** Times the world's step and the testing kit. docs/performance.md gives the method. */
import { ColliderLayer, components, Engine, type Entity, PointerEventType } from '@diorama/ecs'
import { TICK_SECONDS } from '@diorama/host'
import { loadScene } from '@diorama/testing'
import { World } from '@diorama/world'
import { type Accessor, Document, type GLTF, NodeIO } from '@gltf-transform/core'
import { BoxGeometry } from 'three'
import { median, printTable, printTarget, rounded } from './report.js'

const WARM_UP_STEPS = 60
const STEPS = 300
const PARCELS_ACROSS = 20

interface Crowd {
  still: number
  moving: number
  areas: number
  animated: number
}

/** Returns a function that moves every mover and gives the milliseconds that the world then takes, decoding included. */
async function createField({ still, moving, areas, animated }: Crowd): Promise<() => Promise<number>> {
  const parcels = Array.from(
    { length: PARCELS_ACROSS ** 2 },
    (_, i) => `${i % PARCELS_ACROSS},${Math.floor(i / PARCELS_ACROSS)}`
  )
  const world = await World.create({
    user: { userId: '0x1', displayName: 'Bench', isGuest: true },
    layout: { scene: { base: '0,0', parcels } },
    files: { readFile: createAnimatedModel }
  })
  const engine = Engine()
  const [Transform, MeshCollider, TriggerArea] = [
    components.Transform(engine),
    components.MeshCollider(engine),
    components.TriggerArea(engine)
  ]
  let spentMs = 0
  engine.addTransport({
    async send(batch) {
      const from = performance.now()
      world.receive(batch as Uint8Array)
      world.step(TICK_SECONDS)
      spentMs = performance.now() - from
      await world.modelsLoaded()
    }
  })

  /** In rows, `spacing` metres apart, from the player's corner. */
  const spread = (count: number, spacing: number, size: number): Entity[] =>
    Array.from({ length: count }, (_, i) => {
      const across = Math.ceil(Math.sqrt(count))
      const entity = engine.addEntity()
      const position = { x: 10 + (i % across) * spacing, y: 1.5, z: 10 + Math.floor(i / across) * spacing }
      Transform.create(entity, { position, scale: { x: size, y: size, z: size } })
      return entity
    })
  for (const entity of spread(still, 3, 1)) MeshCollider.setBox(entity)
  for (const entity of spread(animated, 4, 1)) components.GltfContainer(engine).create(entity, { src: 'mill.glb' })
  // The movers and the areas cover the same 64 m square.
  for (const entity of spread(areas, 64 / Math.sqrt(areas), 2)) TriggerArea.setBox(entity, ColliderLayer.CL_CUSTOM1)
  const movers = spread(moving, 64 / Math.sqrt(moving), 0.5)
  for (const entity of movers) MeshCollider.setSphere(entity, ColliderLayer.CL_CUSTOM1)
  // With a listener, the pointer's ray is cast on every step.
  components
    .PointerEvents(engine)
    .create(movers[0], { pointerEvents: [{ eventType: PointerEventType.PET_DOWN, eventInfo: {} }] })

  let seconds = 0
  return async () => {
    seconds += TICK_SECONDS
    movers.forEach((entity, i) => {
      const { position } = Transform.getMutable(entity)
      position.x += 3 * Math.cos(seconds + i) * TICK_SECONDS
      position.z += 3 * Math.sin(seconds + i) * TICK_SECONDS
    })
    await engine.update(TICK_SECONDS)
    return spentMs
  }
}

/** Two boxes that collide, on a hub that a clip turns, on a mast that it lifts. */
async function createAnimatedModel(): Promise<Uint8Array> {
  const document = new Document()
  const buffer = document.createBuffer()
  const accessor = (type: GLTF.AccessorType, array: ArrayLike<number>): Accessor =>
    document.createAccessor().setType(type).setArray(Float32Array.from(array)).setBuffer(buffer)
  const corners = new BoxGeometry().toNonIndexed().attributes.position.array
  const box = document
    .createMesh()
    .addPrimitive(document.createPrimitive().setAttribute('POSITION', accessor('VEC3', corners)))
  const hub = document.createNode('hub')
  for (const x of [-1, 1]) hub.addChild(document.createNode('blade_collider').setMesh(box).setTranslation([x, 0, 0]))
  const mast = document.createNode('mast').addChild(hub)
  document.createScene().addChild(mast)

  const times = Array.from({ length: 61 }, (_, frame) => frame / 30)
  const turns = times.flatMap((time) => [0, Math.sin((time * Math.PI) / 2), 0, Math.cos((time * Math.PI) / 2)])
  const lifts = times.flatMap((time) => [0, Math.sin(time * Math.PI), 0])
  const clip = document.createAnimation('turn')
  for (const [node, path, output] of [
    [hub, 'rotation', accessor('VEC4', turns)],
    [mast, 'translation', accessor('VEC3', lifts)]
  ] as const) {
    const sampler = document.createAnimationSampler().setInput(accessor('SCALAR', times)).setOutput(output)
    clip
      .addSampler(sampler)
      .addChannel(document.createAnimationChannel().setTargetNode(node).setTargetPath(path).setSampler(sampler))
  }
  return new NodeIO().writeBinary(document)
}

async function timed(action: () => Promise<unknown>): Promise<number> {
  const from = performance.now()
  await action()
  return performance.now() - from
}

export async function benchWorld(): Promise<void> {
  const crowds: Crowd[] = [
    { still: 1000, moving: 100, areas: 0, animated: 0 },
    { still: 10_000, moving: 100, areas: 0, animated: 0 },
    { still: 0, moving: 1000, areas: 200, animated: 0 },
    { still: 0, moving: 1, areas: 0, animated: 200 }
  ]
  const fields = await Promise.all(crowds.map(createField))
  const samples: number[][] = crowds.map(() => [])
  for (let step = 0; step < WARM_UP_STEPS + STEPS; step++) {
    for (const [i, field] of fields.entries()) samples[i].push(await field())
  }
  const stepMs = samples.map((each) => median(each.slice(WARM_UP_STEPS)))
  printTable(
    ['Still colliders', 'Moving colliders', 'Trigger areas', 'Animated models', 'Step, ms'],
    crowds.map((crowd, i) => [...Object.values(crowd).map(String), rounded(stepMs[i])])
  )
  printTarget('Step with 10,000 still colliders, over that with 1,000', stepMs[1] / stepMs[0], { atMost: 2 })
  printTarget('Step among trigger areas, as a share of a 30 Hz tick', stepMs[2] / (TICK_SECONDS * 1000), {
    atMost: 0.25
  })
  printTarget('Step with 200 animated models, as a share of that tick', stepMs[3] / (TICK_SECONDS * 1000), {
    atMost: 0.25
  })
}

export async function benchKit(): Promise<void> {
  const [startMs, playMs]: number[][] = [[], []]
  let scene = await loadScene('examples/door')
  for (let i = 0; i < 9; i++) {
    startMs.push(await timed(async () => (scene = await loadScene('examples/door'))))
    scene.player.avatar.walkTo({ x: 8, y: 0, z: 15 }, 'walk')
    playMs.push(await timed(() => scene.advance({ seconds: 10 })))
  }
  printTarget('Start of a further test of the door example, ms', median(startMs), { atMost: 100 })
  printTarget('Ten simulated seconds of it, as a share of real time', median(playMs) / 10_000, { atMost: 0.1 })
}
