import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { Document, NodeIO } from '@gltf-transform/core'
import { EXTMeshoptCompression, KHRDracoMeshCompression, KHRMaterialsUnlit } from '@gltf-transform/extensions'
import draco from 'draco3dgltf'
import { MeshoptEncoder } from 'meshoptimizer'
import { wav } from '../support/models.js'
import { CENTRE, inBrowser, openPreview, seenAt, source, viewedScene } from '../support/browser.js'
import { diorama, writeFiles } from '../support/scenes.js'
import { until } from '../support/servers.js'

/** A green square of 1 m at x = 2 in glTF's coordinates, with a clip that lifts it by 1.5 m. */
async function flag(compress?) {
  const document = new Document()
  const buffer = document.createBuffer()
  const accessor = (type, array) => document.createAccessor().setType(type).setArray(array).setBuffer(buffer)
  const material = document.createMaterial().setBaseColorFactor([0, 1, 0, 1])
  material.setExtension('KHR_materials_unlit', document.createExtension(KHRMaterialsUnlit).createUnlit())
  const square = document
    .createPrimitive()
    .setMaterial(material)
    .setAttribute('POSITION', accessor('VEC3', Float32Array.of(1.5, -0.5, 0, 2.5, -0.5, 0, 2.5, 0.5, 0, 1.5, 0.5, 0)))
    .setIndices(accessor('SCALAR', Uint16Array.of(0, 2, 1, 0, 3, 2)))
  const node = document.createNode('cloth').setMesh(document.createMesh().addPrimitive(square))
  document.createScene().addChild(node)
  const sampler = document
    .createAnimationSampler()
    .setInput(accessor('SCALAR', Float32Array.of(0, 0.2)))
    .setOutput(accessor('VEC3', Float32Array.of(0, 0, 0, 0, 1.5, 0)))
  const channel = document.createAnimationChannel().setTargetNode(node).setTargetPath('translation').setSampler(sampler)
  document.createAnimation('hoist').addSampler(sampler).addChannel(channel)
  if (compress) document.createExtension(compress).setRequired(true)
  await MeshoptEncoder.ready
  return new NodeIO()
    .registerExtensions([KHRMaterialsUnlit, KHRDracoMeshCompression, EXTMeshoptCompression])
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule(), 'meshopt.encoder': MeshoptEncoder })
    .writeBinary(document)
}

inBrowser('draws east on the right, like shapes in few calls, what is outside in red and nothing hidden', async () => {
  const { page, sees, colourAt } = await openPreview(
    viewedScene(
      source(`box(Color4.Blue(), 10)
        ecs.VisibilityComponent.create(box(Color4.Yellow(), 6), { visible: false })
        box(Color4.Green(), 8, 1.75, 18)
        for (let i = 0; i < 300; i++) box(Color4.create(i / 300, 0, 0, 1), 8, 9, 2)`)
    )
  )
  await sees('blue', seenAt(2))
  expect(await colourAt(seenAt(-2))).not.toBe('yellow')
  const [red, green, blue] = (await colourAt()).replace('red', '255,0,0').split(',').map(Number)
  expect(red).toBeGreaterThan(3 * Math.max(green, blue))
  expect(await page.evaluate('diorama.info.render.calls')).toBeLessThan(20)
})

inBrowser('draws text and textures the right way round', async () => {
  const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64">
    <path d="M0 0h64v64H0z" fill="#00f"/><path d="M0 0h32v32H0z" fill="#0f0"/></svg>`
  const { sees, pixels } = await openPreview(
    viewedScene(
      source(`const plane = place(6, 1.75, 8)
        MeshRenderer.setPlane(plane)
        Material.setBasicMaterial(plane, { texture: Material.Texture.Common({ src: 'Images/Corner.svg' }) })
        ecs.TextShape.create(place(8, 1.75, 8), { text: 'L', fontSize: 20, textColor: Color4.Red() })`),
      { 'images/corner.svg': picture }
    )
  )
  await sees('green', seenAt(-2.25, 0.25))
  await sees('blue', seenAt(-1.75, 0.25))
  const inkOf = async (left, top) => {
    const data = await pixels(CENTRE[0] + left * 90, CENTRE[1] + top * 90, 90, 90)
    return data.filter((red, i) => i % 4 === 0 && red > 240 && data[i + 1] < 20).length > 100
  }
  expect([await inkOf(-1, -1), await inkOf(0, -1), await inkOf(-1, 0), await inkOf(0, 0)]).toEqual([
    true,
    false,
    true,
    true
  ])
})

inBrowser('draws plain, Draco and meshopt models as explorers do, with clips and node modifiers', async () => {
  const { sees, shows } = await openPreview(
    viewedScene(
      source(`function model(src: string, x: number, playing = false) {
          const entity = place(x, 1.75, 8)
          ecs.GltfContainer.create(entity, { src })
          ecs.Animator.create(entity, { states: [{ clip: 'hoist', playing, loop: false }] })
          return entity
        }
        model('draco.glb', 8)
        model('meshopt.glb', 10, true)
        model('broken.glb', 8)
        const material = { material: { $case: 'unlit' as const, unlit: { diffuseColor: Color4.Blue() } } }
        ecs.GltfNodeModifiers.create(model('plain.glb', 12), { modifiers: [{ path: 'cloth', material }] })`),
      {
        'plain.glb': await flag(),
        'draco.glb': await flag(KHRDracoMeshCompression),
        'meshopt.glb': await flag(EXTMeshoptCompression),
        'broken.glb': 'not a model'
      }
    )
  )
  await sees('green', seenAt(-2))
  await sees('green', seenAt(0, 1.5))
  await sees('blue', seenAt(2))
  await shows('console', 'Cannot load "broken.glb"')
})

inBrowser('plays sound and video, and tells the scene', async () => {
  const dir = viewedScene(source('box(Color4.Blue())'), { 'hum.wav': wav(2, 375) })
  const { page, sees, shows } = await openPreview(dir)
  await sees('blue')
  const film = await page.evaluate(async () => {
    const canvas = document.createElement('canvas')
    const sheet = Object.assign(canvas.getContext('2d'), { fillStyle: '#f00' })
    const recorder = new MediaRecorder(canvas.captureStream(), { mimeType: 'video/webm;codecs=vp8' })
    recorder.start()
    for (let i = 0; i < 10; i++)
      await new Promise((resolve) => requestAnimationFrame(resolve, sheet.fillRect(0, 0, 300, 150)))
    recorder.stop()
    const { data } = await new Promise((resolve) => (recorder.ondataavailable = resolve))
    return [...new Uint8Array(await data.arrayBuffer())]
  })
  writeFiles(dir, {
    'film.webm': Uint8Array.from(film),
    'src/scene.tsx': source(`const screen = box(Color4.White())
      ecs.VideoPlayer.create(screen, { src: 'film.webm', playing: true, loop: true })
      Material.setBasicMaterial(screen, { texture: Material.Texture.Video({ videoPlayerEntity: screen }) })
      ecs.videoEventsSystem.registerVideoEventsEntity(screen, ({ state }) => console.log('video', state))
      const speaker = place(8, 1, 8)
      ecs.AudioSource.create(speaker, { audioClipUrl: 'hum.wav', playing: true, loop: true })
      ecs.AudioAnalysis.createAudioAnalysis(speaker, ecs.PBAudioAnalysisMode.MODE_RAW)
      ecs.AudioAnalysis.onChange(speaker, (now) => {
        const amplitude = now?.amplitude.toFixed(2)
        console.log('amplitude', amplitude)
        // The page measures only when it draws, and a slow one draws too seldom for a sound that plays once.
        if (amplitude === '0.35') ecs.AudioSource.getMutable(speaker).loop = false
      })
      engine.addSystem(() => void (ecs.AudioSource.get(speaker).playing || console.log('sound over')))`)
  })
  await sees('red')
  await shows('console', 'video 4')
  await shows('console', 'amplitude 0.35')
  await shows('console', 'sound over')
})

inBrowser('looks through a virtual camera, and outlines colliders on request', async () => {
  const { page, sees } = await openPreview(
    viewedScene(
      source(`box(Color4.Blue(), 2, 5, 8)
        const camera = place(2, 5, 4)
        ecs.VirtualCamera.create(camera, {})
        ecs.MainCamera.createOrReplace(engine.CameraEntity, { virtualCameraEntity: camera })`)
    )
  )
  await sees('blue')
  const lines = () => page.evaluate('diorama.info.render.lines')
  const before = await lines()
  await page.keyboard.press('i')
  await page.check('#colliders')
  await until(async () => (await lines()) === before + 12)
})

inBrowser('takes a screenshot of the size asked for, and fails for a scene that throws', async () => {
  const dir = viewedScene(source("box(Color4.Blue()); throw new Error('boom')"))
  const out = join(dir, 'shot.png')
  const result = await diorama('screenshot', '--dir', dir, '--out', out, '--size', '320x200', '--ticks', '3')
  expect(result).toMatchObject({ code: 1, stderr: expect.stringMatching(/boom[^]*src\/scene.tsx/) })
  const png = readFileSync(out)
  expect([png.toString('latin1', 1, 4), png.readUInt32BE(16), png.readUInt32BE(20)]).toEqual(['PNG', 320, 200])
})
