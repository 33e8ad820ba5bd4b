import { readFileSync } from 'node:fs'
import { LoadingState } from '@diorama/ecs'
import { ALL_EXTENSIONS } from '@gltf-transform/extensions'
import { gltf } from '../../../test/support/models.js'
import { at, createStage, near } from './harness.js'

const DOOR = [{ name: 'Door_collider', mesh: 0 }]
/** Takes the first node north by so many metres, in a second. */
const slide = (name, z, interpolation?) => [name, [0, 'translation', [0, 1], [0, 0, 0, 0, 0, z], interpolation]]

async function withModel(file, states?, options = {}) {
  const stage = await createStage({ files: { readFile: async () => file }, ...options })
  const components = { GltfContainer: { src: 'door.gltf' }, ...(states && { Animator: { states } }) }
  const entity = stage.add({ position: at(4, 1, 4) }, components)
  await stage.step()
  return {
    ...stage,
    entity,
    /** How far north of its entity the collider is. */
    shift: (x = 4, layers?) => stage.world.pick(at(x, 1, 0), at(0, 0, 1), { layers })?.position.z - 4,
    play: (...next) => stage.Animator.createOrReplace(entity, { states: next })
  }
}

const once = (clip, more = {}) => ({ clip, playing: true, loop: false, ...more })
const door = (states?, options?) =>
  withModel(gltf(DOOR, { clips: [slide('open', 2), slide('far', 6)] }), states, options)

describe('a clip', () => {
  it('moves its collider, holds it at the end, and tells the scene then', async () => {
    const { step, shift, Animator, entity, world } = await door([once('open')])
    await step(15)
    expect([shift(), world.positionOfNode(entity, 'Door_collider')]).toEqual(near([1, at(4, 1, 5)]))
    await step(14)
    expect(Animator.get(entity).states[0].playing).toBe(true)
    await step(1)
    expect(Animator.get(entity).states[0].playing).toBe(false)
    await step(10)
    expect([shift(), world.clipsOf(entity)]).toMatchObject([near(2), [{ name: 'open', isPlaying: false, seconds: 1 }]])
  })

  it.each([
    ['with no Animator, the first loops', undefined, 45, 1],
    ['at twice the speed', [once('open', { speed: 2 })], 6, 0.8],
    ['backwards from its end', [once('open', { speed: -1 })], 6, 1.6],
    ['at half weight', [once('far', { weight: 0.5 })], 15, 1.5],
    ['blended with another', [once('open', { weight: 0.5 }), once('far', { weight: 0.5 })], 15, 2],
    ['over an earlier one of the file', [once('far'), once('open')], 15, 3],
    ['at a speed that is no number', [once('open', { speed: NaN })], 15, 1],
    ['not at all', [once('open', { playing: false })], 15, 0]
  ])('plays %s', async (_, states, steps, metres) => {
    const { step, shift } = await door(states)
    await step(steps)
    expect(shift()).toEqual(near(metres))
  })

  it('pauses, resumes, resets, and starts again after its end', async () => {
    const { step, shift, play } = await door([once('open')])
    const after = async (state, steps) => (play(once('open', state)), await step(steps + 1), shift())
    await step(6)
    expect(await after({ playing: false, shouldReset: false }, 6)).toEqual(near(0.4))
    expect(await after({ shouldReset: false }, 6)).toEqual(near(0.8))
    expect(await after({ playing: false, shouldReset: true }, 6)).toEqual(near(0))
    expect(await after({}, 40)).toEqual(near(2))
    expect(await after({}, 3)).toEqual(near(0.2))
  })

  it.each([
    ['STEP', [0, 0, 0, 0, 0, 2], 0],
    // With a leaving tangent of 4, the spline is at 2 * 0.5 + 4 * 0.125 in its middle.
    ['CUBICSPLINE', [0, 0, 0, 0, 0, 0, 0, 0, 4, 0, 0, 0, 0, 0, 2, 0, 0, 0], 1.5]
  ])('follows %s keyframes', async (interpolation, values, metres) => {
    const { step, shift } = await withModel(
      gltf(DOOR, { clips: [['a', [0, 'translation', [0, 1], values, interpolation]]] })
    )
    await step(15)
    expect(shift()).toEqual(near(metres))
  })

  it('turns what hangs below its node, mirrored in X', async () => {
    const nodes = [
      { name: 'Hinge', children: [1] },
      { ...DOOR[0], translation: [1, 0, 0] }
    ]
    const turn = ['turn', [0, 'rotation', [0, 1], [0, 0, 0, 1, 0, Math.SQRT1_2, 0, Math.SQRT1_2]]]
    const { step, world, entity } = await withModel(gltf(nodes, { clips: [turn] }), [once('turn')])
    expect(world.positionOfNode(entity, 'Door_collider')).toEqual(near(at(3, 1, 4)))
    await step(30)
    expect(world.pick(at(0, 1, 3), at(1, 0, 0)).distance).toEqual(near(4))
    expect(() => world.positionOfNode(entity, 'Knob')).toThrow(
      'has no node "Knob". Its model has: Hinge, Door_collider.'
    )
  })

  it('lifts a player who stands on it', async () => {
    const floor = [{ ...DOOR[0], rotation: [Math.SQRT1_2, 0, 0, Math.SQRT1_2] }]
    const clips = [['up', [0, 'translation', [0, 1], [0, 0, 0, 1, 2, 0]]]]
    const { step, player, play } = await withModel(gltf(floor, { clips }), [])
    player.teleport(at(4, 1, 4))
    await step(2)
    play(once('up'))
    await step(35)
    expect(player.position).toEqual(near(at(3, 3, 4), 2))
  })

  it('moves colliders on a server, which says nothing of its end', async () => {
    const { step, shift, Animator, entity } = await door([once('open')], { isServer: true })
    await step(40)
    expect([shift(), Animator.get(entity).states[0].playing]).toEqual(near([2, true]))
  })

  it('is named if the model lacks it', async () => {
    const { diagnostics } = await door([once('Open')])
    expect(diagnostics).toMatchObject([{ code: 'unknown-clip', message: expect.stringContaining('has: open, far') }])
  })
})

describe('a model', () => {
  it('gives a mesh the layers of its dcl_collider_mask, whatever the container says', async () => {
    const change = (json) => (json.meshes[0].extras = { dcl_collider_mask: 256 })
    const { shift } = await withModel(gltf([{ name: 'Wall', mesh: 0 }], { change }))
    expect([shift(4, 256), shift(4, 3)]).toEqual([near(0), NaN])
  })

  it('collides at each instance of a mesh', async () => {
    const change = (json, accessor) => {
      json.extensionsUsed.push('EXT_mesh_gpu_instancing')
      const attributes = { TRANSLATION: accessor([2, 0, 1, -2, 0, 3], 3) }
      json.nodes[0].extensions = { EXT_mesh_gpu_instancing: { attributes } }
    }
    const { shift } = await withModel(gltf([{ ...DOOR[0] }], { change }))
    expect([2, 4, 6].map((x) => shift(x))).toEqual([near(1), NaN, near(3)])
  })

  it('does not count the grandchild of a collider as one', async () => {
    const nodes = [{ name: 'A_collider', children: [1] }, { children: [2] }, { name: 'Wall', mesh: 0 }]
    expect((await withModel(gltf(nodes))).shift()).toBeNaN()
  })

  const using = (names, areRequired) =>
    withModel(
      gltf(DOOR, {
        change: (json) => Object.assign(json, { extensionsUsed: names, extensionsRequired: areRequired ? names : [] })
      })
    )

  it('may require any extension that glTF Transform or three.js knows', async () => {
    const loader = readFileSync(
      new URL('../../../node_modules/three/examples/jsm/loaders/GLTFLoader.js', import.meta.url),
      'utf8'
    )
    const ofThree = /^const EXTENSIONS = {[^}]*}/m.exec(loader)[0].match(/(?<=')\w+(?=')/g)
    const names = [...ofThree, ...ALL_EXTENSIONS.map(({ EXTENSION_NAME }) => EXTENSION_NAME)]
    // Draco needs a decoder, and has a test of its own.
    const { diagnostics, shift } = await using(
      names.filter((name) => !name.includes('draco')),
      true
    )
    expect([diagnostics, shift(), ofThree.length > 20]).toEqual([[], near(0), true])
  })

  it.each([
    [false, 'model-extension', LoadingState.FINISHED],
    [true, 'model-invalid', LoadingState.FINISHED_WITH_ERROR]
  ])('names an unknown extension, which is required: %s', async (isRequired, code, currentState) => {
    const { diagnostics, GltfContainerLoadingState, entity } = await using(['ACME_sparkle'], isRequired)
    expect(diagnostics).toMatchObject([{ code, message: expect.stringContaining('unknown extension ACME_sparkle') }])
    expect(GltfContainerLoadingState.get(entity)).toMatchObject({ currentState })
  })
})
