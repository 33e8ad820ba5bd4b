/** What the bundler does for speed and size must change nothing that a scene can see. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { loadScene } from '@diorama/testing'
import { buildSync } from 'esbuild'
import fc from 'fast-check'
import * as Color4 from '../../packages/sdk/src/fast-math/Color4.js'
import * as Quaternion from '../../packages/sdk/src/fast-math/Quaternion.js'
import * as Vector3 from '../../packages/sdk/src/fast-math/Vector3.js'
import { movementRulesOf } from '../../packages/server/src/scene-source.js'
import { createScene, diorama, ROOT, runScene, SCENE_JSON } from '../support/scenes.js'

async function bundleOf(dir, ...flags) {
  expect(await diorama('build', '--dir', dir, '--skip-type-check', ...flags)).toMatchObject({ code: 0 })
  return readFileSync(join(dir, 'bin/index.js'), 'utf8')
}

const UI = `import ReactEcs, { Button, Input, Label as Text, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
  import { Color4 } from '@dcl/sdk/math'
  let tick = 0
  const order = []
  const said = (value) => (order.push(value), value)
  const held = { width: 1, margin: { top: 1 } }
  const fixed = <Text value="made once" uiTransform={held} />
  const Wide = ({ children }) => ((children.props.uiTransform.width = tick >> 1), children)
  const Keyed = ({ children }) => ({ ...children, key: tick >> 2 })
  const Other = ({ children }) => ({ ...children, props: { value: 'other ' + (tick >> 1) } })
  const Slot = ({ content }) => content
  function Counter() {
    const [first] = ReactEcs.useState(tick)
    return <Text value={'since ' + first} />
  }
  function ui() {
    const now = ++tick
    if (tick % 3 === 0) held.margin.top++
    console.log(order.splice(0).join())
    return (
      <UiEntity uiTransform={{ width: said(100), 'height': said(-tick >> 1), margin: { top: -2 } }} key={said('root')}>
        {/* A comment, and then two with nothing between them. */}
        <Text value='a &amp; b' /><Text value="c" color={Color4.create(tick & 2, 0, 0)} uiBackground={{ color: Color4.fromHexString('#102030') }} />
        {fixed}
        {tick & 2 ? <Text value="one" fontSize={9} /> : tick & 1 ? <Text value="two" /> : <Text {...{ value: 'spread' }} />}
        {[1, 2, 3].map((n) => (n + tick) % 4).map((n) => <UiEntity key={n} uiTransform={{ width: n }}><Counter /></UiEntity>)}
        <Wide><UiEntity uiTransform={{ width: 5 }} /></Wide>
        <Keyed><UiEntity uiTransform={{ ...held, height: 5 }}><Counter /></UiEntity></Keyed>
        <Other><Text value="replaced" /></Other>
        <Slot content=<Text value={tick & 4 ? undefined : 'attribute'} /> />
        <UiEntity children={<Text value="a prop" />} />
        <Input disabled placeholder="line" />
        <Button value="press" uiTransform={{ width: 50, height: 20 }} onMouseDown={() => console.log('pressed', now)} />
      </UiEntity>
    )
  }
  export const main = () => ReactEcsRenderer.setUiRenderer(ui)`

async function play(dir) {
  const scene = await loadScene(dir, { bundle: 'bin/index.js' })
  const snapshots = []
  for (let tick = 0; tick < 12; tick++) {
    await scene.advance({ ticks: 1 })
    snapshots.push(scene.snapshot())
  }
  await scene.player.click(scene.find({ text: 'press' }))
  return { snapshots, lines: scene.logs.map(({ text }) => text) }
}

it('gives compiled elements the entities, keys, order and handlers of plain ones', async () => {
  const [plain, compiled] = [1, 2].map(() => createScene("export * from './ui'", { 'src/ui.tsx': UI }))
  expect(await bundleOf(plain)).toContain('createElement(UiEntity')
  expect((await bundleOf(compiled, '--production')).match(/\.createElement\(/g)).toHaveLength(9)
  const expected = await play(plain)
  expect(expected.lines).toContainEqual(expect.stringMatching(/^pressed \d\d/))
  expect(await play(compiled)).toEqual(expected)
})

it('leaves JSX to a createElement that the scene has replaced', async () => {
  const dir = createScene("import './patch'\nimport './ui'", {
    'src/patch.ts': "import ReactEcs from '@dcl/sdk/react-ecs'\nReactEcs.createElement = () => 'replaced'",
    'src/ui.tsx': "import ReactEcs, { Label } from '@dcl/sdk/react-ecs'\nconsole.log(<Label value='a' />)"
  })
  await bundleOf(dir, '--production')
  expect((await runScene(dir, '--bundle', 'bin/index.js')).lines).toEqual(['replaced'])
})

it.each([
  ['// engine.getComponent\nconsole.log("engine.getComponent(1)"); type Add = typeof engine["addTransport"]', false],
  ['const { getComponentOrNull } = engine; console.log(getComponentOrNull)', true],
  ['console.log(engine["getComponent"])', true]
])('bundles every component only for code that looks one up: %s', async (code, hasAll) => {
  const bundle = await bundleOf(createScene(`import { engine } from '@dcl/sdk/ecs'\n${code}`), '--production')
  expect(bundle.includes('albedoColor')).toBe(hasAll)
})

it.each([
  ['console.log({ /* movePlayerTo */ hint: "Never movePlayerTo, or Physics.applyForceToPlayer." })', false, 0],
  ["import { movePlayerTo as move } from '~system/RestrictedActions'; move({})", true, 0],
  [
    "import { Physics } from '@dcl/sdk/ecs'; const { applyImpulseToPlayer } = Physics; applyImpulseToPlayer()",
    false,
    50
  ]
])('trusts players with the moves that the code makes: %s', async (source, clientTeleports, maxPush) => {
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true }
  const code = await bundleOf(createScene(`import '@dcl/sdk/network'\n${source}`, { 'scene.json': sceneJson }))
  expect(movementRulesOf({ sceneJson, bundle: { code } })).toMatchObject({ clientTeleports, maxPush })
})

describe('the maths written for an interpreter', () => {
  const module = { exports: {} }
  const entryPoints = [createRequire(join(ROOT, 'package.json')).resolve('@dcl/ecs-math')]
  new Function('module', buildSync({ entryPoints, bundle: true, write: false, format: 'cjs' }).outputFiles[0].text)(
    module
  )

  const ordinary = fc.integer().map((n) => n / 7e6)
  const numbers = [ordinary, fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, -1, undefined))]
  const SHAPES = { scale: 'on', lerp: 'oon', fromEulerDegrees: 'nnn', fromAngleAxis: 'no' }
  const members = Object.entries({ Vector3, Quaternion, Color4 }).flatMap(([space, functions]) =>
    Object.entries(functions).map(([name, fast]) => [space, name, fast])
  )
  const fieldsOf = (result) => (typeof result === 'object' ? Object.entries(result) : result)

  it.each(members)('gives the bits of %s.%s', (space, name, fast) => {
    for (const number of numbers) {
      const object = fc.record(Object.fromEntries([...'xyzwrgba'].map((key) => [key, number])))
      const parameters = fc.tuple(...[...(SHAPES[name] ?? 'oo')].map((kind) => (kind === 'o' ? object : number)))
      fc.assert(
        fc.property(parameters, (given) => {
          expect(fieldsOf(fast(...given))).toEqual(fieldsOf(module.exports[space][name](...given)))
        }),
        { numRuns: 400 }
      )
    }
  })
})
