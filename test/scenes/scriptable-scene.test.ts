import { decodeMessages } from '@diorama/crdt'
import { loadOld, OLD_SCENE_JSON } from '../support/old-scenes.js'
import { createFolder } from '../support/scenes.js'

const sceneOf = (body, options?) =>
  loadOld(
    createFolder({
      'scene.json': OLD_SCENE_JSON,
      'tsconfig.json': { compilerOptions: { jsx: 'react', jsxFactory: 'DCL.createElement' } },
      'scene.tsx': `import * as DCL from 'decentraland-api'
        const at = (x, y = 1.5, z = 8) => ({ x, y, z })
        export default class extends DCL.ScriptableScene { ${body} }`
    }),
    options
  )

it('writes only what a render changed, and follows keys through a new order', async () => {
  const scene = await sceneOf(`
    state = { order: ['a', 'b', 'c'], lift: at(8) }
    async render() {
      const Item = ({ name }) => <box id={name} color="#f80" position={at(name.charCodeAt(0) - 95)} />
      const change = () => { this.state.lift.y++; this.setState({ order: ['c', 'a', 'd'] }) }
      return <scene>{this.state.order.map((name) => <Item key={name} name={name} />)}{false}
        <sphere id="lift" scale={0.5} position={this.state.lift} onClick={change} /></scene>
    }`)
  const [a, b, c, lift] = ['a', 'b', 'c', 'lift'].map(scene.named)
  expect(a.get('Material').material.pbr.albedoColor).toEqual({ r: 1, g: expect.closeTo(0x88 / 255), b: 0, a: 1 })
  const written = new Set()
  const { world } = scene
  const receive = world.receive.bind(world)
  world.receive = (batch) => (
    decodeMessages(batch).messages.forEach(({ entityId }) => written.add(entityId)),
    receive(batch)
  )
  await scene.player.click(lift)
  await scene.advance({ ticks: 2 })
  expect([a.exists, b.exists, c.exists]).toEqual([true, false, true])
  expect(written).toEqual(new Set([b.id, scene.named('d').id, lift.id]))
  expect(lift).toBeAt({ x: 8, y: 2.5, z: 8 })
})

it('calls the hooks in order, joins changes into one render, and skips one on request', async () => {
  const scene = await sceneOf(`
    state = { n: 0 }
    sceneDidMount() {
      console.log('mounted')
      this.setState({ n: 1 })
      this.setState(({ n }) => ({ n: n + 1 }))
      setTimeout(() => this.setState({ n: 13 }), 500)
      setTimeout(() => this.forceUpdate(), 1000)
    }
    shouldSceneUpdate(_, next) { console.log('from', this.state.n, 'to', next.n); return next.n !== 13 }
    sceneDidUpdate(_, before) { console.log('updated from', before.n) }
    async render(_, { n }) {
      await new Promise((resolve) => setTimeout(resolve, 50))
      console.log('render', n)
      return <scene />
    }`)
  await scene.advance({ seconds: 2 })
  expect(scene.lines()).toEqual([
    'render 0',
    'mounted',
    'from 0 to 2',
    'render 2',
    'updated from 0',
    'from 2 to 13',
    'render 13',
    'updated from 2'
  ])
})

it.each([
  ['linear', 0.25],
  ['ease-in', 0.0625],
  ['cubic-out', 0.578],
  ['quadratic-inout', 0.125]
])('moves and turns together with the timing %s, after its delay', async (timing, share) => {
  const scene = await sceneOf(`
    state = { far: false }
    sceneDidMount() { this.eventSubscriber.on('group_click', ({ data }) => { console.log(data.elementId); this.setState({ far: true }) }) }
    async render() {
      const how = { duration: 4000, delay: 1000, timing: '${timing}' }
      return <scene><entity id="group" position={at(8)}><box /></entity>
        <box id="box" position={at(this.state.far ? 12 : 2)} rotation={{ x: 0, y: this.state.far ? 360 : 0, z: 0 }} transition={{ position: how, rotation: how }} /></scene>
    }`)
  const box = scene.named('box')
  await scene.player.click(scene.findAll({ component: 'MeshRenderer' }).find(({ id }) => id !== box.id))
  await scene.advanceUntil(() => box.position.x > 2)
  await scene.advance({ ticks: 29 })
  const done = (box.position.x - 2) / 10
  expect(done).toBeCloseTo(share, 1)
  expect(box).toFace({ x: box.position.x + Math.sin(done * 2 * Math.PI), y: 1.5, z: 8 + Math.cos(done * 2 * Math.PI) })
  await scene.advance({ seconds: 3.2 })
  expect([box.position.x, scene.lines()]).toEqual([12, ['group']])
})

it("tells the player's position in the scene and in the world, when it changes", async () => {
  const scene = await sceneOf(`
    sceneDidMount() { this.subscribeTo('positionChanged', ({ position, cameraPosition }) => console.log(position.x, cameraPosition.x, cameraPosition.z)) }
    async render() { return <scene /> }`)
  await scene.advance({ ticks: 5 })
  await scene.player.teleportTo({ x: 1, y: 0, z: 2 })
  await scene.advance({ ticks: 5 })
  expect(scene.lines()).toEqual(['8 40 52', '1 33 50'])
})

it('shares a material, hides a whole branch, and outlives a bad render', async () => {
  const scene = await sceneOf(
    `state = { step: 0 }
    sceneDidMount() { setInterval(() => this.setState({ step: this.state.step + 1 }), 1000) }
    async render() {
      const { step } = this.state
      return <scene><cone id="cone" position={at(4)} material="#m" color={step === 1 ? 'reddish' : undefined} />
        <entity visible={step < 2}><text id="text" value="<hi>" position={at(8)} /></entity><obj-model src="a.obj" />
        <material id="m" albedoColor="#0000ff" alpha={step < 2 ? 0.5 : 0.25} /></scene>
    }`,
    { allowErrors: true }
  )
  const color = () => scene.named('cone').get('Material').material.pbr.albedoColor
  expect([color(), scene.named('text').get('TextShape').text]).toEqual([{ r: 0, g: 0, b: 1, a: 0.5 }, '<hi>'])
  await scene.advance({ seconds: 2.5 })
  expect([color().a, scene.named('text').has('TextShape')]).toEqual([0.25, false])
  expect(scene.errors).toMatchObject([
    { message: expect.stringContaining('<cone id="cone">: "reddish" is not a colour') }
  ])
  expect(scene).toHaveLogged('<obj-model> has no effect. In SDK7, export the model as glTF')
})
