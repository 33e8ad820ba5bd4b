import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeMessages } from '@diorama/crdt'
import * as ecs from '@diorama/ecs'
import { loadScene, matchers } from '@diorama/testing'
import fc from 'fast-check'
import { hex, official } from '../../packages/ecs/test/harness.js'
import { createFolder, createScene, diorama, runScene, SCENE_JSON, writeFiles } from '../support/scenes.js'

expect.extend(matchers)

const { Schemas } = ecs
const MAIN = 'assets/scene/main.composite'
const values = (data) => Object.fromEntries(Object.entries(data).map(([entity, json]) => [entity, { json }]))
const core = (name, data) => ({ name, data: values(data) })
const custom = (name, spec, data) => ({ name, jsonSchema: Schemas.Map(spec).jsonSchema, data: values(data) })
const composite = (...components) => ({ version: 1, components })
const at = (x, parent = 0) => ({ position: { x, y: 0, z: 8 }, parent })

const DOOR = composite(
  core('core::Transform', { 512: at(1), 600: { position: { x: 2, y: 0, z: 0 }, parent: 512 } }),
  core('core-schema::Name', { 600: { value: 'puertañ' } }),
  custom('game::Lock', { key: Schemas.Entity, code: Schemas.Int }, { 512: { key: 600, code: 7 } })
)

describe('the Composite API', () => {
  it('reads and writes JSON and binary as the official one does', () => {
    const entry = fc.oneof(
      fc.record({ json: fc.dictionary(fc.stringMatching(/^[a-z]+$/), fc.jsonValue({ maxDepth: 2 })) }),
      fc.record({ binary: fc.uint8Array({ minLength: 1 }).map((bytes) => Buffer.from(bytes).toString('base64')) })
    )
    const component = fc.record({
      name: fc.string({ minLength: 1 }),
      data: fc.dictionary(fc.nat(70_000).map(String), entry)
    })
    fc.assert(
      fc.property(fc.array(component, { maxLength: 3 }), (components) => {
        fc.pre(!JSON.stringify(components).includes('__proto__'))
        const json = JSON.parse(JSON.stringify(composite(...components)))
        const bytes = official.Composite.toBinary(official.Composite.fromJson(json))
        expect(hex(ecs.Composite.toBinary(ecs.Composite.fromJson(json)))).toBe(hex(bytes))
        expect(ecs.Composite.toJson(ecs.Composite.fromBinary(bytes))).toEqual(json)
      })
    )
  })

  it('makes the entities that the official one does', () => {
    const [ours, theirs] = [ecs, official].map((sdk) => {
      const engine = sdk.Engine()
      sdk.components.Name(engine)
      const root = sdk.Composite.instance(
        engine,
        { src: 'a', composite: sdk.Composite.fromJson(structuredClone(DOOR)) },
        {}
      )
      return [
        root,
        ...['core::Transform', 'game::Lock'].map((name) => [...engine.getEntitiesWith(engine.getComponent(name))])
      ]
    })
    expect(ours).toEqual(theirs)
  })

  it('places nested composites, and refuses one that holds itself', () => {
    const nesting = (src) =>
      composite(core('composite::root', { 513: { src, entities: [] } }), core('core::Transform', { 513: at(5) }))
    const files = { 'props/door': DOOR, 'rooms/hall': nesting('../props/door'), loop: nesting('loop') }
    const provider = { getCompositeOrNull: (src) => ({ src, composite: ecs.Composite.fromJson(files[src]) }) }
    const engine = ecs.Engine()
    ecs.Composite.instance(engine, provider.getCompositeOrNull('rooms/hall'), provider)
    expect(ecs.getWorldPosition(engine, engine.getEntityByName('puertañ')).x).toBe(8)
    expect(() => ecs.Composite.instance(engine, provider.getCompositeOrNull('loop'), provider)).toThrow(
      'loop holds loop'
    )
  })
})

describe('an editor scene', () => {
  it('starts with its entities, whose ids code at load does not take', async () => {
    const dir = createScene(
      `import { engine, Schemas } from '@dcl/sdk/ecs'
      const Lock = engine.defineComponent('game::Lock', { key: Schemas.Entity, code: Schemas.Int })
      const early = engine.addEntity()
      export const main = () => console.log(early, engine.getEntityByName<string>('puertañ'), Lock.get(512 as never).code)`,
      { [MAIN]: DOOR }
    )
    expect((await loadScene(dir)).find({ name: 'puertañ' })).toBeAt({ x: 3, y: 0, z: 8 })
    expect((await runScene(dir)).lines).toEqual(['601 600 7'])
    const { messages } = decodeMessages(readFileSync(join(dir, 'main.crdt')))
    expect(messages.map(({ type, timestamp }) => [type, timestamp])).toEqual(Array(4).fill([1, 0]))
  })

  it('gives the same main.crdt however its composite was saved', async () => {
    const text = JSON.stringify(DOOR, null, 2)
    const saved = [
      text,
      `\ufeff// Saved by hand\r\n${text.replaceAll('\n', '\r\n').replace(/]\r\n}$/, '],}')}`,
      Buffer.from(`\ufeff${text}`, 'utf16le')
    ]
    const results = []
    for (const contents of saved) {
      const dir = createScene('', { [MAIN]: contents })
      await diorama('build', '--dir', dir, '--skip-type-check')
      results.push(hex(readFileSync(join(dir, 'main.crdt'))))
    }
    expect(results).toEqual(Array(3).fill(results[0]))
  })

  it.each([
    [
      composite(core('core::Transform', { 512: { position: 'up' } })),
      /main.composite:7: core::Transform on entity 512 does not fit its schema: .*position/
    ],
    [composite(core('core::Hologram', { 512: {} })), /main.composite:4: core::Hologram is not a component of this SDK/],
    [composite(core('game::Lock', { 512: {} })), /main.composite:4: game::Lock has no "jsonSchema"/],
    [composite(core('core::Transform', { door: {} })), /main.composite:7: "door" is not an entity/],
    [
      composite({ name: 'core::Transform', data: { 512: { binary: 'AAAA' } } }),
      /main.composite:7: core::Transform on entity 512 does not fit/
    ],
    [{ components: 3 }, /main.composite:2: "components" must be a list/]
  ])('is refused at the line that is wrong, and keeps its last good files (%#)', async (broken, message) => {
    const dir = createScene('', { [MAIN]: broken, 'main.crdt': Uint8Array.of(), 'bin/index.js': 'good' })
    expect(await diorama('build', '--dir', dir)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) })
    expect(['main.crdt', 'bin/index.js'].map((path) => readFileSync(join(dir, path), 'utf8'))).toEqual(['', 'good'])
  })

  it('names the component whose schema has outgrown main.crdt', async () => {
    const source = `import { engine, Schemas } from '@dcl/sdk/ecs'
      engine.defineComponent('game::Lock', { key: Schemas.Entity, code: Schemas.Int, owner: Schemas.String })`
    // With no composite there is no saved schema, from which the value could be converted.
    const saved = createScene('', { [MAIN]: DOOR })
    await diorama('build', '--dir', saved, '--skip-type-check')
    const { errors, entities } = await runScene(
      createScene(source, { 'main.crdt': readFileSync(join(saved, 'main.crdt')) })
    )
    expect(errors).toMatchObject([
      { context: 'a received game::Lock', message: expect.stringMatching(/entity 512 was dropped.*main.crdt/) }
    ])
    expect(entities[600].Name).toEqual({ value: 'puertañ' })
  })

  it('runs its scripts, with their parameters, types and actions', async () => {
    const script = (path, params) => ({ path, priority: 0, layout: JSON.stringify({ params }) })
    const Script = Schemas.Array(
      Schemas.Map({ path: Schemas.String, priority: Schemas.Number, layout: Schemas.Optional(Schemas.String) })
    )
    const Actions = Schemas.Array(
      Schemas.Map({
        name: Schemas.String,
        type: Schemas.String,
        jsonPayload: Schemas.String,
        allowedInBasicView: Schemas.Optional(Schemas.Boolean),
        basicViewId: Schemas.Optional(Schemas.String),
        default: Schemas.Optional(Schemas.Boolean)
      })
    )
    const hide = { name: 'Hide', type: 'set_visibility', jsonPayload: '{"visible":false}' }
    const dir = createScene(
      `import type { Entity } from '@dcl/sdk/ecs'
      import { getScriptInstance } from '~sdk/script-utils'
      export const main = () => console.log('main', getScriptInstance(512 as Entity, 'assets/Bell.ts')!.pitch.toFixed(1))`,
      {
        'assets/Bell.ts': `export class Bell {
          ticks = 0
          constructor(public src: string, public entity: number, public pitch: number, public onRing: () => void) {}
          start() { console.log('bell', this.src, this.entity) }
          update() { if (++this.ticks === 3) this.onRing() }
        }`,
        'assets/lamp.ts':
          "export const start = (src: string, entity: number, color: string) => console.log('lamp', entity, color)",
        [MAIN]: composite(
          core('core::Transform', { 512: at(1), 513: at(2) }),
          custom('asset-packs::Actions', { id: Schemas.Int, value: Actions }, { 513: { id: 1, value: [hide] } }),
          custom(
            'asset-packs::Script',
            { value: Script },
            {
              512: {
                value: [
                  script('assets/Bell.ts', {
                    pitch: { type: 'number', value: 2 },
                    onRing: { type: 'action', value: { entity: 513, action: 'Hide' } }
                  })
                ]
              },
              513: { value: [script('Assets\\Lamp.ts', { color: { type: 'string', value: 'red' } })] }
            }
          )
        )
      }
    )
    const { lines, entities, errors } = await runScene(dir, '--offline')
    expect([errors, lines.filter((line) => /^(bell|lamp|main)/.test(line))]).toEqual([
      [],
      ['bell assets 512', 'lamp 513 red', 'main 2.0']
    ])
    expect(entities[513].VisibilityComponent).toMatchObject({ visible: false })
  })

  it.each([
    ['JSON', DOOR],
    [
      'JSON with comments',
      `// "A" door\n${JSON.stringify({ url: 'a//b,]', ...DOOR }).replace(/]}$/, ', /* end */ ],}')}`
    ],
    ['UTF-16', Buffer.from(`\ufeff${JSON.stringify(DOOR)}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(JSON.stringify(DOOR), 'utf16le').swap16()]
  ])('can load and place a composite in %s while it runs', async (_, contents) => {
    const scene = await loadScene(
      createScene(
        `import { Composite, engine, setCompositeProvider } from '@dcl/sdk/ecs'
        import { compositeProvider } from '@dcl/sdk/composite-provider'
        setCompositeProvider(engine, compositeProvider)
        export const main = async () => Composite.instance(engine, await compositeProvider.loadComposite!('Props/Door.composite'), compositeProvider)`,
        { 'props/door.composite': contents }
      )
    )
    await scene.advance({ ticks: 2 })
    expect(scene.findAll({ component: 'game::Lock' })).toHaveLength(2)
  })

  it.each([false, true])('can place a component that no code names, with release %s', async (release) => {
    const audio = { name: 'core::AudioStream', data: { 512: { json: { url: 'https://radio.test/' } } } }
    const dir = createScene(
      `import { Composite, engine } from '@dcl/sdk/ecs'
      import { compositeProvider } from '@dcl/sdk/composite-provider'
      export const main = async () => Composite.instance(engine, await compositeProvider.loadComposite!('radio.composite'), compositeProvider)`,
      { 'radio.composite': { version: 1, components: [audio] } }
    )
    const scene = await loadScene(dir, { release })
    await scene.advance({ ticks: 2 })
    expect(scene.findAll({ component: 'AudioStream' })).toHaveLength(2)
  })

  it('makes the entities of a root main.composite on a host that has no main.crdt', async () => {
    const dir = createScene('', { 'main.composite': DOOR })
    await diorama('build', '--dir', dir, '--skip-type-check')
    const bare = createScene('')
    expect((await loadScene(bare, { bundle: join(dir, 'bin/index.js') })).find({ name: 'puertañ' }).id).toBe(600)
  })
})

it('takes the official build flags', async () => {
  const dir = createScene('export const answer = 42', {
    [MAIN]: '{ broken',
    'src/tool.ts': "console.log('tool')\nexport {}"
  })
  expect(await diorama('build', '--dir', dir, '--ignoreComposite', '--emitDeclaration')).toMatchObject({ code: 0 })
  expect(readFileSync(join(dir, 'bin/index.d.ts'), 'utf8')).toContain('answer = 42')
  expect(await diorama('build', '--dir', dir, '--ignoreComposite', '--single', 'src/tool.ts')).toMatchObject({
    code: 0
  })
  expect([(await runScene(dir, '--bundle', 'src/tool.js')).lines, existsSync(join(dir, 'main.crdt'))]).toEqual([
    ['tool'],
    false
  ])
})

it('builds each scene of a workspace, and names a wrong folder', async () => {
  const scene = (name) => ({ [`${name}/scene.json`]: SCENE_JSON, [`${name}/src/index.ts`]: `console.log('${name}')` })
  const workspace = (...paths) => ({ 'dcl-workspace.json': { folders: paths.map((path) => ({ path })) } })
  const dir = createFolder({ ...scene('a'), ...scene('b/c'), ...workspace('a', 'b\\c') })
  expect((await diorama('build', '--dir', dir)).stdout).toMatch(/^a:\nBuilt .*\nb\/c:\nBuilt /)
  expect((await diorama('run', '--dir', dir)).stdout).toMatch(/^a\nRan .*\nb\/c\nRan /)
  writeFiles(dir, { 'a/src/a.test.ts': "it('counts', () => expect(1 + 1).toBe(2))" })
  expect(await diorama('test', '--dir', dir)).toMatchObject({ code: 0, stderr: expect.stringContaining('1 passed') })
  writeFiles(dir, workspace('a', 'd'))
  expect(await diorama('build', '--dir', dir)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('dcl-workspace.json:7: there is no scene.json in "d"')
  })
})
