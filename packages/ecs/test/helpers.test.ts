import * as diorama from '@diorama/ecs'
import { brief, createRig, official } from './harness.js'

const [from, to] = [
  { x: 1, y: 2, z: 3 },
  { x: 4, y: 5, z: 6 }
]
const clips = () => ({ states: [{ clip: 'a', playing: true, shouldReset: false }, { clip: 'b' }] })
const sound = () => ({ audioClipUrl: 'x', volume: 0.5, currentTime: 4, playing: true })
const pbr = () => ({ material: { $case: 'pbr', pbr: { metallic: 1 } } })

/** A component, what to do with it, and the value that it starts with. */
const CALLS = [
  ['MeshRenderer', (C, e) => C.setBox(e)],
  ['MeshRenderer', (C, e) => C.setPlane(e, [0, 1])],
  ['MeshRenderer', (C, e) => C.setCylinder(e, 1, 2)],
  ['MeshRenderer', (C, e) => C.setSphere(e)],
  ['MeshCollider', (C, e) => C.setBox(e, [1, 256])],
  ['MeshCollider', (C, e) => C.setPlane(e, [])],
  ['MeshCollider', (C, e) => C.setCylinder(e, 1, 2, 2)],
  ['MeshCollider', (C, e) => C.setSphere(e)],
  ['TriggerArea', (C, e) => C.setBox(e)],
  ['TriggerArea', (C, e) => C.setSphere(e, [256, 512])],
  [
    'Material',
    (C, e) =>
      C.setPbrMaterial(e, { texture: C.Texture.Common({ src: 'a' }), bumpTexture: C.Texture.Avatar({ userId: 'u' }) })
  ],
  ['Material', (C, e) => C.setBasicMaterial(e, { texture: C.Texture.Video({ videoPlayerEntity: 9 }) })],
  ['Material', (C, e) => [C.getFlatOrNull(e), C.getFlatMutableOrNull(e)]],
  ['Material', (C, e) => [C.getFlat(e).metallic, C.getFlat(e).diffuseColor, C.getFlat(e).bumpTexture.src], pbr],
  [
    'Material',
    (C, e) => [(C.getFlatMutable(e).roughness = 0.2), (C.getFlatMutable(e).emissiveTexture.wrapMode = 2)],
    pbr
  ],
  ['Tween', (C, e) => C.setMove(e, from, to, 5)],
  ['Tween', (C, e) => C.setScale(e, from, to, 5, 3)],
  ['Tween', (C, e) => C.setRotate(e, from, to, 5)],
  ['Tween', (C, e) => C.setTextureMove(e, from, to, 5, undefined, 2)],
  ['Tween', (C, e) => C.setMoveContinuous(e, from, 5)],
  ['Tween', (C, e) => C.setRotateContinuous(e, from, 5, 7)],
  ['Tween', (C, e) => C.setTextureMoveContinuous(e, from, 5, 1, 7)],
  ['Tween', (C, e) => C.setMoveRotateScale(e, { duration: 3, scale: { start: from, end: to } })],
  [
    'Animator',
    (C, e) => [C.playSingleAnimation(e, 'b', false), C.playSingleAnimation(e, 'z'), C.getClipOrNull(e, 'z')],
    clips
  ],
  ['Animator', (C, e) => [C.stopAllAnimations(e, false), C.getClip(e, 'a')], clips],
  ['Animator', (C, e) => [C.stopAllAnimations(e), C.playSingleAnimation(e, 'a')]],
  ['AudioSource', (C, e) => [C.stopSound(e), C.playSound(e, 'y')]],
  ['AudioSource', (C, e) => C.playSound(e, 'y', false), sound],
  ['AudioSource', (C, e) => C.stopSound(e), sound],
  ['AudioStream', (C, e) => C.getAudioState(e)],
  [
    'AudioAnalysis',
    (C, e, view = { bands: [] }) => [
      C.tryReadIntoView(e, view),
      C.createAudioAnalysis(e, 1, 2),
      C.tryReadIntoView(e, view),
      view
    ]
  ],
  [
    'Tags',
    (C, e) => [C.remove(e, 'a'), C.add(e, 'a'), C.add(e, 'b'), C.add(e, 'a'), C.remove(e, 'a'), C.remove(e, 'z')]
  ],
  ['VirtualCamera', (C) => [C.Transition.Speed(1), C.Transition.Time(2)]],
  ['InputModifier', (C) => C.Mode.Standard({ disableAll: true })],
  ['LightSource', (C) => [C.Type.Point({}), C.Type.Spot({ innerAngle: 1 })]],
  ['ParticleSystem', (C) => Object.values(C.Shape).map((shape) => shape())],
  [
    'TouchScreenControls',
    (C) => [C.hide([4]), C.hideAll(), C.setMainAction(1), C.hideJoystick(), C.hideCrosshair(), C.get(0)]
  ],
  ['TouchScreenControls', (C) => [C.hideAll(), C.showAll(), C.showJoystick(), C.showCrosshair(), C.get(0)]]
]

it.each(CALLS)('%s helpers do what the official ones do (%#)', (name, call, ...[initial]) => {
  const outcome = (sdk) => {
    const { engine, core } = createRig(sdk)
    const [component, entity] = [core[name], engine.addEntity()]
    if (initial) component.create(entity, initial())
    return [call(component, entity), component.getOrNull(entity)]
  }
  expect(outcome(diorama)).toEqual(outcome(official))
})

it('exports every official name but those of composites', () => {
  const composites = /Composite|EntityMappingMode/
  const undeclared = ['Vector3', 'MAX_U16', 'AMOUNT_VERSION_AVAILABLE', 'MAX_ENTITY_NUMBER']
  const wanted = Object.keys(official).filter((name) => !composites.test(name) && !undeclared.includes(name))
  expect(wanted.filter((name) => !(name in diorama))).toEqual([])
  const membersLacking = wanted.flatMap((name) =>
    Object.keys(official[name]).flatMap((key) => (key in diorama[name] || key.startsWith('_') ? [] : `${name}.${key}`))
  )
  expect(membersLacking.filter((member) => !member.startsWith('components.'))).toEqual([])
})

it('writes a real 0 for CL_NONE', () => {
  const { engine, core } = createRig()
  const entity = engine.addEntity()
  for (const component of [core.MeshCollider, core.TriggerArea]) {
    component.setBox(entity, diorama.ColliderLayer.CL_NONE)
    expect(component.get(entity).collisionMask).toBe(0)
  }
})

it('sends a second playSingleAnimation of the same clip', async () => {
  const { engine, core, tick } = createRig()
  const entity = engine.addEntity()
  core.Animator.create(entity, clips())
  for (const timestamp of [1, 2]) {
    core.Animator.playSingleAnimation(entity, 'b', true)
    expect(brief(await tick())).toEqual([`PUT 512 @${timestamp}`])
  }
})

it('says why a flat material cannot take a field', () => {
  const { engine, core } = createRig()
  const entity = engine.addEntity()
  core.Material.setBasicMaterial(entity, { texture: core.Material.Texture.Video({ videoPlayerEntity: 1 }) })
  expect(() => (core.Material.getFlatMutable(entity).metallic = 1)).toThrow('Call Material.setPbrMaterial first')
  expect(() => (core.Material.getFlatMutable(entity).texture.src = 'a')).toThrow('on a videoTexture')
  expect(() => (core.Material.getFlat(entity).alphaTest = 1)).toThrow('Use getFlatMutable')
})

it('knows which parcels are connected', () => {
  const parcels = (...pairs) => pairs.map(([x, y]) => ({ x, y }))
  expect([parcels([0, 0], [1, 1], [0, 1]), parcels([0, 0], [1, 1]), []].map(diorama.areConnected)).toEqual([
    true,
    false,
    false
  ])
})
