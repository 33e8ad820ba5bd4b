import { encodeMessages } from '@diorama/crdt'
import { build } from 'esbuild'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createFolder, createScene, diorama, ROOT, runScene } from '../support/scenes.js'

const ECS = "import { engine, MeshRenderer, Name, Schemas, Transform } from '@dcl/sdk/ecs'"

it('runs main once before the systems, with dt 0 and then 1/30, and prints the state', async () => {
  const { code, lines, entities } = await runScene(
    createScene(`${ECS}
      const Score = engine.defineComponent('game::Score', { points: Schemas.Int })
      console.log('load')
      engine.addSystem((dt) => console.log('early', Math.round(dt * 3000)))
      export function main() {
        const entity = engine.addEntity()
        Name.create(entity, { value: 'ñ' })
        Score.create(entity)
        MeshRenderer.setBox(entity)
        console.log('main', Transform.has(engine.PlayerEntity), { list: [1, 'a'] })
        engine.addSystem(() => Score.getMutable(entity).points++)
      }`),
    '--ticks',
    '3'
  )
  expect([code, lines]).toEqual([0, ['load', 'main true { list: [1, "a"] }', 'early 0', 'early 100', 'early 100']])
  expect(entities[512]).toEqual({
    Name: { value: 'ñ' },
    'game::Score': { points: 3 },
    MeshRenderer: { mesh: { $case: 'box', box: { uvs: [] } } }
  })
})

it('gives timers, Date and Math.random a virtual clock and a seed', async () => {
  const dir = createScene(`export function main() {
    const start = Date.now()
    setTimeout(() => console.log(Math.round((new Date().getTime() - start) / 100), Math.random()), 1990)
  }`)
  const [first, second, reseeded] = [
    await runScene(dir, '--ticks', '62'),
    await runScene(dir, '--ticks', '62'),
    await runScene(dir, '--ticks', '62', '--seed', '2')
  ]
  expect(first.lines).toEqual([expect.stringMatching(/^20 0\.\d+$/)])
  expect(second.lines).toEqual(first.lines)
  expect(reseeded.lines).not.toEqual(first.lines)
})

it("reports each uncaught error once, at the author's line, and goes on", async () => {
  const { code, errors, entities, stderr } = await runScene(
    createScene(
      `${ECS}
      import { open } from './door'
      export async function main() {
        engine.addSystem(open)
        engine.addSystem(() => void (async () => { throw new RangeError('stray') })())
        Name.create(engine.addEntity(), { value: 'still sent' })
        await null
        throw new Error('late')
      }`,
      {
        'src/door.ts': `${ECS}\nexport function open() {\n  for (const [entity] of engine.getEntitiesWith(Name)) Transform.getMutable(entity)\n}`
      }
    )
  )
  expect([code, entities[512].Name.value]).toEqual([1, 'still sent'])
  expect(errors.map(({ context, message, frames }) => [context, message.slice(0, 20), frames[0]])).toEqual([
    ['system "open"', 'Entity 512 has no co', expect.stringMatching(/^open \(src\/door.ts:3:(56|66|76)\)$/)],
    ['main()', 'late', expect.stringContaining('src/index.ts:8:')],
    ['a promise that nothing awaits', 'RangeError: stray', expect.stringContaining('src/index.ts:5:')]
  ])
  expect(stderr).toContain('Error in system "open": Entity 512 has no core::Transform')
})

it("does not fail for the scene's own console.error", async () => {
  const { code, logs } = await runScene(createScene("export function main() { console.error(new Error('handled')) }"))
  expect([code, logs]).toEqual([
    0,
    [{ level: 'error', text: expect.stringMatching(/^Error: handled\n +at .*src\/index.ts:1:/) }]
  ])
})

it.each([
  ['time', 'for (;;) {}'],
  ['stack', 'const dive = (): number => dive() + 1; dive()'],
  ['stack', 'void (async function dive() { await dive() })()'],
  ['memory', 'for (const kept = []; ; ) kept.push(new Uint8Array(1 << 20))']
])('stops a scene whose system breaks the %s limit', async (limit, fault) => {
  const dir = createScene(`${ECS}\nengine.addSystem((dt) => {\n if (dt > 0) { ${fault} }\n})`)
  const { code, ticks, errors, stderr } = await runScene(dir, '--time-limit', '1500', '--memory-limit', '32')
  expect([code, ticks, errors]).toEqual([1, 2, [expect.objectContaining({ limit, fatal: true })]])
  expect(stderr).toContain(`the ${limit} limit of`)
})

it('stops a scene that throws at load, and says how to define a component in time', async () => {
  const thrown = await runScene(createScene("\nthrow new Error('at load')\nexport {}"))
  expect([thrown.ticks, thrown.errors]).toMatchObject([
    0,
    [{ fatal: true, frames: [expect.stringContaining('src/index.ts:2:')] }]
  ])
  const late = await runScene(createScene(`${ECS}\nexport function main() { engine.defineComponent('Late', {}) }`))
  expect(late.errors[0].message).toContain('Define it at the top level of a file')
})

it('shows main.crdt to main, and gives code that runs at load other ids', async () => {
  const data = Uint8Array.of(4, 0, 0, 0, ...Buffer.from('gate'))
  const mainCrdt = encodeMessages([{ type: 1, entityId: 515, componentId: 3864921337, timestamp: 0, data }])
  const source = `${ECS}
    const early = engine.addEntity()
    export function main() { console.log(early, engine.getEntityOrNullByName('gate'), engine.getComponent('core::NftShape').componentId) }`
  expect((await runScene(createScene(source, { 'main.crdt': mainCrdt }))).lines).toEqual(['516 515 1040'])
  const damaged = await diorama('run', '--dir', createScene(source, { 'main.crdt': mainCrdt.subarray(0, 20) }))
  expect([damaged.code, damaged.stderr]).toEqual([1, expect.stringContaining('main.crdt is damaged')])
})

describe('--bundle', () => {
  const runBundle = (code) => {
    const dir = createFolder({ 'scene.js': code })
    return runScene(dir, '--bundle', join(dir, 'scene.js'), '--ticks', '4')
  }

  it('runs a bundle of the official engine to the same state as ours', async () => {
    const scene = readFileSync(join(ROOT, 'scripts/bench/workloads/fountain.ts'), 'utf8')
    const contents = `${scene}
      const api = require('~system/EngineApi')
      const transport = { filter: () => true, send: async (data) => (await api.crdtSendToRenderer({ data })).data.forEach(transport.onmessage) }
      engine.addTransport(transport)
      export const onStart = async () => ((await api.crdtGetState({})).data.forEach(transport.onmessage), main())
      export const onUpdate = (dt) => engine.update(dt).then(() => api.sendBatch({ actions: [] }))`
    const { outputFiles } = await build({
      stdin: { contents, loader: 'ts', resolveDir: ROOT },
      // Official bundles carry protobufjs 7, which needs no TextDecoder.
      alias: {
        '@dcl/sdk/ecs': 'official-ecs',
        protobufjs: join(ROOT, 'node_modules/@dcl/protocol/node_modules/protobufjs')
      },
      external: ['~system/*'],
      bundle: true,
      format: 'cjs',
      write: false
    })
    const drawn = ({ entities }) =>
      Object.values(entities).map(({ Transform, MeshRenderer, Billboard }) => [Transform, MeshRenderer, Billboard])
    const theirs = await runBundle(outputFiles[0].text)
    expect([theirs.errors, Object.keys(theirs.entities).length]).toEqual([[], 163])
    expect(drawn(theirs)).toEqual(drawn(await runScene(createScene(scene), '--ticks', '4')))
  })

  it('throws on an unknown module, and refuses malformed bytes without stopping', async () => {
    const { lines, diagnostics, ticks } = await runBundle(`
      try { require('buffer') } catch { console.log('no buffer') }
      exports.onUpdate = () => require('~system/EngineApi').crdtSendToRenderer({ data: new Uint8Array(16) })`)
    expect([lines, ticks, diagnostics]).toEqual([
      ['no buffer'],
      4,
      [expect.objectContaining({ message: expect.stringContaining('declares a length of 0') })]
    ])
  })

  it('says when a file is no scene', async () => {
    expect((await runBundle('var nothing')).errors[0].message).toContain('exports neither onStart nor onUpdate')
  })
})

it('profiles each system under its name, or else its line', async () => {
  const dir = createScene(`import { engine } from '@dcl/sdk/ecs'
    function grind() { for (let i = 0; i < 1e6; i++); }
    export function main() {
      engine.addSystem(() => {})
      engine.addSystem(grind)
    }`)
  const { profile, stderr } = await runScene(dir, '--profile', '--ticks', '5', '--skip-type-check')
  expect(profile.map(({ name }) => name).sort()).toEqual(['(sync, listeners and host)', 'grind', 'src/index.ts:4:24'])
  expect(stderr).toMatch(/ms a tick +worst +share +system\n[^]*\d+% {2}grind\n/)
})
