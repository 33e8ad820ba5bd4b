/** The files that authors and editors save. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { readComposites, readJson, readSceneJson } from '@diorama/build'
import { Composite, Engine } from '@diorama/ecs'
import { guestIdentity, parseRecording, Playthrough, Simulation, toJson } from '@diorama/host'
import { World } from '@diorama/world'
import type { Mutator } from './mutator.js'
import { randomFrame } from './room-targets.js'
import { expectSameBytes, orRefused, type Session, type Target } from './target.js'

function fileSession<T>(
  name: string,
  sample: (mutator: Mutator) => unknown,
  read: (dir: string) => T,
  use: (result: T) => unknown = () => {}
): Session {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-fuzz-'))
  return {
    makeInput: (mutator) => mutator.json(sample(mutator)),
    feed(input) {
      writeFileSync(join(dir, name), input)
      let result: T
      try {
        result = read(dir)
      } catch (error) {
        // A complaint about a file says which.
        if (!/^(\S+:\d+: |The script )/.test((error as Error).message)) throw error
        return orRefused(() => {
          throw error
        })
      }
      return use(result)
    },
    close: () => rmSync(dir, { recursive: true })
  }
}

const POINT = { x: 8, y: 0, z: 8 }
const SCENE_JSON = {
  main: 'bin/index.js',
  scene: { base: '0,0', parcels: ['0,0', '-1, 0'] },
  spawnPoints: [{ default: true, position: { ...POINT, x: [1, 2] }, cameraTarget: POINT }],
  authoritativeMultiplayer: true,
  logsPermissions: ['0xa'],
  serverInstances: { players: 4, max: 2 },
  serverMovement: { maxSpeed: 5, walls: true }
}

/** What is accepted must make a world in which the player is somewhere. */
export const sceneJson: Target = () =>
  fileSession(
    'scene.json',
    () => SCENE_JSON,
    readSceneJson,
    async (layout) => {
      const world = await World.create({ user: guestIdentity(1), layout })
      world.step(0)
      if (!Object.values(world.players.local.position).every(Number.isFinite)) throw new Error('The player is nowhere.')
    }
  )

const typed = (serializationType: string, more?: object): object => ({ serializationType, ...more })
const LOCK_SCHEMA = typed('map', {
  properties: {
    key: typed('optional', { optionalJsonSchema: typed('entity') }),
    codes: typed('array', { items: typed('enum-int', { enumObject: { A: 1 }, default: 1 }) }),
    kind: typed('one-of', { properties: { name: typed('utf8-string'), spot: typed('vector3') } })
  }
})
const COMPONENTS = [
  { name: 'core::Transform', data: { 512: { json: { position: POINT, parent: 513 } } } },
  {
    name: 'core::MeshRenderer',
    data: { 512: { json: { mesh: { $case: 'box', box: { uvs: [1] } } } }, 513: { binary: 'CgA=' } }
  },
  {
    name: 'game::Lock',
    jsonSchema: LOCK_SCHEMA,
    data: { 513: { json: { key: 512, codes: [1], kind: { $case: 'name', value: 'a' } } } }
  },
  { name: 'composite::root', data: { 514: { json: { src: 'main.composite', entities: [] } } } }
]

export const composites: Target = () =>
  fileSession('main.composite', (mutator) => ({ version: 1, components: [mutator.pick(COMPONENTS)] }), readComposites)

/** A scene loads these itself. */
export const binaryComposites: Target = () => {
  const sample = Composite.toBinary(Composite.fromJson({ version: 1, components: COMPONENTS.slice(0, 3) }))
  return {
    makeInput: (mutator) => mutator.bytes(sample),
    feed(input) {
      const composite = orRefused(() => Composite.fromBinary(input))
      if (!composite) return
      const encoded = Composite.toBinary(Composite.fromBinary(Composite.toBinary(composite)))
      expectSameBytes(encoded, Composite.toBinary(Composite.fromBinary(encoded)), 'Encoding a decoded composite')
      orRefused(() => Composite.instance(Engine(), { src: 'a', composite }, { getCompositeOrNull: () => null }))
    }
  }
}

const INPUTS = [
  { type: 'press', button: 4 },
  { type: 'look', pitch: 0.1, yaw: 1 },
  { type: 'mouse', x: 3, y: 4, dx: 0, dy: 0, isLocked: false },
  { type: 'resize', width: 640, height: 400 },
  { type: 'type', entity: 512, text: 'a', submits: true },
  { type: 'magnify', zoom: 2 },
  { type: 'hold', entity: 512, isDown: true },
  { type: 'scrollBy', entity: 512, dx: 0, dy: 9 },
  { type: 'place', position: POINT },
  { type: 'camera', position: POINT, target: { x: 1, y: 1, z: 1 } },
  { type: 'video', entity: 512, state: 4, seconds: 1, length: 2 },
  { type: 'answer', call: 1, value: {} },
  { type: 'closed' }
]

/** What is accepted must play. Its messages are a server's frames. */
export const recordings: Target = async () => {
  const start = { user: guestIdentity(1), seed: 1, startTimeMs: 0, isAuthoritative: true }
  const idle = { ended: false, tick: async () => {}, dispose() {} }
  const play = await Playthrough.start(start, {}, (given) =>
    Simulation.start({ ...given, sceneJson: '{}' }, async () => idle)
  )
  const sample = (mutator: Mutator): object => {
    const inputs = [mutator.pick(INPUTS), JSON.parse(toJson({ type: 'message', data: randomFrame(mutator) }))]
    return {
      format: 'diorama-recording',
      version: 1,
      ...start,
      ticks: 9,
      digest: '',
      inputs: inputs.map((input, tick) => ({ tick, ...input }))
    }
  }
  const read = (dir: string): ReturnType<typeof parseRecording> => {
    const { value, refuse } = readJson(join(dir, 'play.json'), 'play.json')
    return parseRecording(value, refuse)
  }
  return fileSession('play.json', sample, read, ({ inputs }) => {
    for (const input of inputs) play.give(input)
    return play.tick()
  })
}
