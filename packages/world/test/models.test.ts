import { ColliderLayer, LoadingState } from '@diorama/ecs'
import { Document, NodeIO } from '@gltf-transform/core'
import { EXTMeshoptCompression, KHRDracoMeshCompression, KHRMaterialsUnlit } from '@gltf-transform/extensions'
import draco from 'draco3dgltf'
import { MeshoptEncoder } from 'meshoptimizer'
import { at, createStage, near, turn } from './harness.js'

const NORTH = at(0, 0, 1)

/** Upright squares of 2 m, in glTF's own coordinates: a visible one at z = 0 and a collider at z = 1, both about x = 3. */
function createModel() {
  const document = new Document()
  const buffer = document.createBuffer()
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer)
  const material = document
    .createMaterial()
    .setExtension('KHR_materials_unlit', document.createExtension(KHRMaterialsUnlit).setRequired(true).createUnlit())
  const square = () =>
    document.createMesh().addPrimitive(
      document
        .createPrimitive()
        .setMaterial(material)
        .setAttribute('POSITION', accessor('VEC3', Float32Array.of(-1, 0, 0, 1, 0, 0, 1, 2, 0, -1, 2, 0)))
        .setIndices(accessor('SCALAR', Uint16Array.of(0, 1, 2, 0, 2, 3)))
    )
  const hidden = document
    .createNode('Gate_COLLIDER')
    .setTranslation([0, 0, 1])
    .addChild(document.createNode('bars').setMesh(square()))
  document
    .createScene()
    .addChild(document.createNode('gate').setTranslation([3, 0, 0]).setMesh(square()).addChild(hidden))
  return document
}

const io = new NodeIO().registerExtensions([KHRMaterialsUnlit, KHRDracoMeshCompression, EXTMeshoptCompression])
const glb = (change?) => {
  const document = createModel()
  change?.(document)
  return io.writeBinary(document)
}

async function withModel(files, container = {}, transform = {}) {
  const stage = await createStage({
    files: { readFile: async (path) => files[path], loadDraco: () => draco.createDecoderModule() }
  })
  const entity = stage.add(
    { position: at(8, 0, 3), ...transform },
    { GltfContainer: { src: Object.keys(files)[0] ?? 'gone.glb', ...container } }
  )
  await stage.step()
  return {
    ...stage,
    entity,
    state: () => stage.GltfContainerLoadingState.get(entity).currentState,
    hit: (layers?) => stage.world.pick(at(5, 1, 0), NORTH, { layers })
  }
}

it('collides only with _collider meshes by default, mirrored in X, and names the mesh', async () => {
  const { world, entity, state, hit } = await withModel({ 'gate.glb': await glb() })
  expect([state(), hit()]).toMatchObject([
    LoadingState.FINISHED,
    near({ entity, distance: 4, meshName: 'bars', normal: at(0, 0, -1) })
  ])
  expect(world.pick(at(11, 1, 0), NORTH)).toBeUndefined()
  expect(world.extentsOf(entity)).toEqual(near({ min: at(4, 0, 3), max: at(6, 2, 4) }))
})

it('takes each mask for its own meshes, and follows a change of them', async () => {
  const { entity, hit, step, GltfContainer } = await withModel(
    { 'gate.glb': await glb() },
    { visibleMeshesCollisionMask: ColliderLayer.CL_POINTER }
  )
  expect([hit(ColliderLayer.CL_POINTER).meshName, hit(ColliderLayer.CL_PHYSICS).meshName]).toEqual(['gate', 'bars'])
  GltfContainer.getMutable(entity).invisibleMeshesCollisionMask = 0
  await step()
  expect(hit(ColliderLayer.CL_PHYSICS)).toBeUndefined()
})

it('collides with a skinned mesh in its bind pose', async () => {
  const skinned = (document) =>
    document
      .getRoot()
      .listNodes()
      .find((node) => node.getName() === 'bars')
      .setSkin(document.createSkin().addJoint(document.createNode()))
  expect((await withModel({ 'gate.glb': await glb(skinned) })).hit().distance).toEqual(near(4))
})

it('stops a player and sets off a trigger, scaled and turned', async () => {
  const { world, entity, player, add, step } = await withModel(
    { 'gate.glb': await glb() },
    {},
    { position: at(10, 0, 2), rotation: turn('y', 90), scale: at(2, 1, 2) }
  )
  const areas = [12, 13].map((x) =>
    add({ position: at(x, 1, 9) }, { TriggerArea: { collisionMask: ColliderLayer.CL_PHYSICS } })
  )
  player.walkTo(at(15, 0, 8))
  await step(40)
  expect([player.position.x, areas.map((area) => world.occupantsOf(area))]).toEqual([near(11.7, 1), [[entity], []]])
})

it.each([
  [
    'a .gltf with its buffer beside it',
    async () => {
      const { json, resources } = await io.writeJSON(createModel(), { basename: 'my gate' })
      json.buffers[0].uri = 'my%20gate.bin'
      json.images = [{ uri: 'bars.png' }]
      return {
        'models/gate.gltf': Buffer.from(`\ufeff${JSON.stringify(json)}`),
        'models/my gate.bin': Object.values(resources)[0],
        'models/bars.png': new Uint8Array()
      }
    }
  ],
  [
    'a .gltf with a data URI',
    async () => {
      const { json, resources } = await io.writeJSON(createModel())
      json.buffers[0].uri = `data:application/octet-stream;base64,${Buffer.from(Object.values(resources)[0]).toString('base64')}`
      return { 'gate.gltf': Buffer.from(JSON.stringify(json)) }
    }
  ],
  [
    'Draco compression',
    async () => {
      io.registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() })
      return {
        'gate.glb': await glb((document) => document.createExtension(KHRDracoMeshCompression).setRequired(true))
      }
    }
  ],
  [
    'meshopt compression',
    async () => {
      await MeshoptEncoder.ready
      io.registerDependencies({ 'meshopt.encoder': MeshoptEncoder })
      return { 'gate.glb': await glb((document) => document.createExtension(EXTMeshoptCompression).setRequired(true)) }
    }
  ]
])('reads %s', async (_, createFiles) => {
  const { diagnostics, hit } = await withModel(await createFiles())
  expect([diagnostics, hit()]).toMatchObject([[], near({ distance: 4 }, 2)])
})

const spoil = (index, at, value) => (document) => (document.getRoot().listAccessors()[index].getArray()[at] = value)

it.each([
  ['is missing', async () => ({}), LoadingState.FINISHED_WITH_ERROR],
  ['is empty', async () => ({ 'a.glb': new Uint8Array() }), LoadingState.FINISHED_WITH_ERROR],
  ['is a web page', async () => ({ 'a.glb': Buffer.from('<html>') }), LoadingState.FINISHED_WITH_ERROR],
  ['is cut short', async () => ({ 'a.glb': (await glb()).slice(0, -40) }), LoadingState.FINISHED_WITH_ERROR],
  ['has a NaN vertex', async () => ({ 'a.glb': await glb(spoil(0, 4, NaN)) }), LoadingState.FINISHED_WITH_ERROR],
  [
    'has an index out of range',
    async () => ({ 'a.glb': await glb(spoil(1, 2, 99)) }),
    LoadingState.FINISHED_WITH_ERROR
  ],
  [
    'declares a billion vertices',
    async () => ({
      'a.gltf': Buffer.from(
        '{"asset":{"version":"2.0"},"accessors":[{"count":1e9,"type":"VEC3","componentType":5126}]}'
      )
    }),
    LoadingState.FINISHED_WITH_ERROR
  ]
])('fails only the entity whose model %s', async (_, createFiles, expected) => {
  const files = await createFiles()
  const { entity, diagnostics, add, step, state, hit } = await withModel(files)
  files['good.glb'] = await glb()
  const good = add({ position: at(8, 0, 3) }, { GltfContainer: { src: 'good.glb' } })
  await step()
  expect([state(), hit().entity]).toEqual([expected, good])
  expect(diagnostics).toEqual([
    expect.objectContaining({ entity, message: expect.stringMatching(/^Entity 512 has the model "(a|gone)\.gl/) })
  ])
})

it('says LOADING until the file is there, and forgets a model that is taken away', async () => {
  let deliver
  const { world, engine, add, step, GltfContainer, GltfContainerLoadingState } = await createStage({
    files: { readFile: () => new Promise((resolve) => (deliver = resolve)) }
  })
  const entity = add({ position: at(8, 0, 3) }, { GltfContainer: { src: 'slow.glb' } })
  await engine.update(0)
  world.step(0)
  expect([...world.state.get(entity, GltfContainerLoadingState.componentId)]).toEqual([8, LoadingState.LOADING])
  deliver(await glb())
  await step()
  expect(world.collidersOf(entity)).toHaveLength(1)
  GltfContainer.deleteFrom(entity)
  await step()
  expect([world.collidersOf(entity), GltfContainerLoadingState.has(entity)]).toEqual([[], false])
})
