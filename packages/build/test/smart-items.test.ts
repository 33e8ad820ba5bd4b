/** A release leaves out what it does not need of the smart items' library, and must act as if it had all of it. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { InputAction, Schemas } from '@diorama/ecs'
import { loadScene } from '@diorama/testing'
import fc from 'fast-check'
import { createScene, ROOT, writeFiles } from '../../../test/support/scenes.js'
import { bundle, loadProject } from '../src/index.js'

const { Array: List, Int, Map: Fields, Optional, String: Text } = Schemas
const values = (data) => Object.fromEntries(Object.entries(data).map(([entity, json]) => [entity, { json }]))
const core = (name, data) => ({ name: `core::${name}`, data: values(data) })
const saved = (name, spec) => (data) => ({
  name: `asset-packs::${name}`,
  jsonSchema: Fields(spec).jsonSchema,
  data: values(data)
})
const actions = saved('Actions', { id: Int, value: List(Fields({ name: Text, type: Text, jsonPayload: Text })) })
const triggers = saved('Triggers', {
  value: List(Fields({ type: Text, actions: List(Fields({ id: Optional(Int), name: Optional(Text) })) }))
})
const counters = saved('Counter', { id: Schemas.Number, value: Int })
const EDITORS_OWN = counters({ 0: { id: 0, value: 0 } })

const editorScene = (source, ...components) =>
  createScene(source, { 'assets/scene/main.composite': { version: 1, components: [EDITORS_OWN, ...components] } })

async function libraryFilesOf(dir, options = {}) {
  const { bundled } = await bundle(loadProject(dir), { production: true, ...options })
  return bundled.flatMap((path) => /asset-packs[\\/]dist[\\/](.*)\.js$/.exec(path)?.[1] ?? [])
}

const ACTION_TYPES = Array.from(
  readFileSync(join(ROOT, 'node_modules/@dcl/asset-packs/dist/enums.js'), 'utf8').matchAll(
    /\bActionType\[.*= "(\w+)"/g
  ),
  ([, type]) => type
)
const TRIGGER_TYPES = ['on_spawn', 'on_input_action', 'on_global_primary', 'on_tick', 'on_player_enters_area']
const POINT = { x: 9, y: 1, z: 9 }
/** It has a field for every kind of action. */
const PAYLOAD = JSON.stringify({
  ...{ ...POINT, position: POINT, end: POINT, direction: POINT, type: 'move_item', duration: 0.1, speed: 1 },
  ...{ actions: ['Count'], action: 'Count', timeout: 0.1, interval: 0.1, hideAfterSeconds: 0.1, minDistance: 0 },
  ...{ text: 'Hi', message: 'Hi', animation: 'Open', emote: 'wave', url: 'https://example.com', src: 'a.mp3' },
  ...{ visible: false, counter: 5, radius: 9, anchorPointId: 1, time: 60, width: 9, height: 9, align: 0, textAlign: 0 }
})

/** One entity for each pair of an action and the trigger that runs it. */
function itemsOf(pairs) {
  const each = (valueOf) => Object.fromEntries(pairs.map((pair, i) => [512 + i, valueOf(pair, i + 1)]))
  const count = { name: 'Count', type: 'increment_counter', jsonPayload: '{}' }
  return [
    core(
      'Transform',
      each((_, id) => ({ position: { x: id, y: 0, z: 4 }, scale: { x: 30, y: 9, z: 30 } }))
    ),
    core(
      'MeshRenderer',
      each(() => ({ mesh: { $case: 'box', box: { uvs: [] } } }))
    ),
    counters(each((_, id) => ({ id, value: 0 }))),
    actions(each(([type], id) => ({ id, value: [{ name: 'Act', type, jsonPayload: PAYLOAD }, count] }))),
    triggers(each(([, type], id) => ({ value: [{ type, actions: [{ id, name: 'Act' }] }] })))
  ]
}

async function playedState(dir, optimise) {
  const scene = await loadScene(dir, { release: true, optimise, allowErrors: true })
  await scene.player.tap(InputAction.IA_PRIMARY)
  await scene.advance({ ticks: 10 })
  const { world, catalog } = scene.session.simulation
  const entities = world.state.entities().map((entity) => {
    const { 'asset-packs::ActionTypes': _, ...components } = catalog.read(world.state, entity)
    return [entity, components]
  })
  return { entities, logs: scene.logs, errors: scene.errors.length }
}

const ACTIONS_IN_A_SCENE = 8
const [shuffled] = fc.sample(fc.shuffledSubarray(ACTION_TYPES, { minLength: ACTION_TYPES.length }), 1)
const plain = shuffled.filter((type) => !/^(clone|spawn)_entity$/.test(type))
const groups = Array.from({ length: Math.ceil(plain.length / ACTIONS_IN_A_SCENE) }, (_, i) =>
  plain
    .slice(i * ACTIONS_IN_A_SCENE, (i + 1) * ACTIONS_IN_A_SCENE)
    .map((type, j) => [type, TRIGGER_TYPES[(i + (j & 1)) % TRIGGER_TYPES.length]])
)

it.each(groups.map((pairs) => [pairs.join(' '), pairs]))('runs %s as the whole library does', async (_, pairs) => {
  const dir = editorScene('export function main() {}', ...itemsOf(pairs))
  expect(await playedState(dir, true)).toEqual(await playedState(dir, false))
})

it('has only the parts that its items need', async () => {
  const files = await libraryFilesOf(editorScene('', ...itemsOf([['start_delay', 'on_spawn']])))
  expect(files).toEqual(expect.arrayContaining(['actions', 'triggers', 'timer']))
  expect(files.filter((name) => /^(admin-toolkit$|admin-toolkit-ui.index|counter-bar|transform)/.test(name))).toEqual(
    []
  )
})

it('has none of the library in a scene without items, unless it is not optimised', async () => {
  const dir = editorScene('')
  expect(await libraryFilesOf(dir)).toEqual([])
  expect(await libraryFilesOf(dir, { optimise: false })).toContain('admin-toolkit')
})

const IMPORTS = `import { engine } from '@dcl/sdk/ecs'
  import { getComponents } from '@dcl/asset-packs/dist/definitions'
`
it.each([
  ['takes its actions', `${IMPORTS} console.log(getComponents(engine).Actions)`],
  ['takes all its components', `${IMPORTS} const { States, ...rest } = getComponents(engine); console.log(rest)`],
  ['passes the function on', `${IMPORTS} console.log([engine].map(getComponents))`],
  ['imports all of it', "import * as all from '@dcl/asset-packs'; console.log(all)"],
  ['requires it', "import { Font } from '@dcl/asset-packs'; console.log(Font, require('@dcl/asset-packs'))"],
  ['exports it again', "export * from '@dcl/asset-packs'"],
  ['looks components up', "import { engine } from '@dcl/sdk/ecs'; console.log(engine.getComponent(String(Date)))"],
  ['loads composites', "import { Composite } from '@dcl/sdk/ecs'; console.log(Composite)"],
  ['has an item that clones', '', ...itemsOf([['clone_entity', 'on_spawn']])],
  ['has an item that spawns', '', ...itemsOf([['spawn_entity', 'on_spawn']])],
  ['has a component of a later version', '', saved('Novelty', { id: Int })({ 512: { id: 1 } })]
])('has the whole library if the scene %s', async (_, source, ...components) => {
  expect(await libraryFilesOf(editorScene(source, ...components))).toContain('admin-toolkit')
})

it('gives a script the states and counters, and no admin panel', async () => {
  const dir = editorScene(`${IMPORTS} export function main() {
    const { States } = getComponents(engine)
    console.log(States.has(engine.RootEntity), getComponents(engine).Counter.get(engine.RootEntity).value)
  }`)
  expect((await loadScene(dir, { release: true })).logs.map(({ text }) => text)).toEqual(['false 0'])
  expect(await libraryFilesOf(dir)).not.toContain('admin-toolkit')
})

it.each([
  ['from the editor', (...components) => editorScene('', ...components)],
  ['with a plain composite', (...components) => createScene('', { 'lift.composite': { version: 1, components } })]
])('loops a saved sequence in a scene %s, whose code names none', async (_, sceneWith) => {
  const move = { start: { x: 1, y: 0, z: 1 }, end: { x: 5, y: 0, z: 1 } }
  const dir = sceneWith(
    core('Transform', { 512: { position: move.start } }),
    core('Tween', { 512: { duration: 200, mode: { $case: 'move', move } } }),
    core('TweenSequence', { 512: { sequence: [], loop: 1 } })
  )
  const scene = await loadScene(dir, { release: true })
  const ends = new Set()
  for (let tick = 0; tick < 20; tick++) {
    await scene.advance({ ticks: 1 })
    ends.add(scene.entity(512).get('Tween').mode.move.end.x)
  }
  expect([...ends].sort()).toEqual([1, 5])
})

it('has the whole library if a data file names one of its components', async () => {
  const dir = editorScene("import names from './names.json'; console.log(names)")
  writeFiles(dir, { 'src/names.json': ['asset-packs::Triggers'] })
  expect(await libraryFilesOf(dir)).toContain('admin-toolkit')
})

it('still shows the video of a screen, and has a TextEncoder, with no library', async () => {
  const texture = { tex: { $case: 'videoTexture', videoTexture: { videoPlayerEntity: 0 } } }
  const dir = editorScene(
    'export const main = () => console.log(new TextEncoder().encode("é").length)',
    core('VideoPlayer', { 512: { src: 'https://example.com/a.mp4' } }),
    core('Material', { 512: { material: { $case: 'unlit', unlit: { texture } } } })
  )
  const scene = await loadScene(dir, { release: true })
  expect(await libraryFilesOf(dir)).toEqual([])
  expect(scene.logs.map(({ text }) => text)).toEqual(['2'])
  expect(scene.entity(512).get('Material').material.unlit.texture.tex.videoTexture.videoPlayerEntity).toBe(512)
})
