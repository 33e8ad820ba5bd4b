import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { classScene } from '../support/old-scenes.js'
import { ROOT } from '../support/scenes.js'

const near = (x, y, z) => ({ x: expect.closeTo(x), y: expect.closeTo(y), z: expect.closeTo(z) })

it('shows an entity only while it is in the engine, with its children', async () => {
  const scene = await classScene(function* () {
    const [parent, child] = [new Entity('parent'), new Entity('child')]
    parent.addComponent(at(4, 1, 4))
    child.addComponent(at(1, 0, 0))
    child.setParent(parent)
    yield
    engine.addEntity(parent)
    yield
    engine.removeEntity(parent)
    yield
    engine.addEntity(parent)
    child.setParent(Attachable.AVATAR)
  })
  const shown = () => scene.findAll({ name: /parent|child/ }).length
  expect(shown()).toBe(0)
  await scene.next()
  expect(scene.named('child')).toBeAt({ x: 5, y: 1, z: 4 })
  await scene.next()
  expect(shown()).toBe(0)
  await scene.next()
  expect(scene.named('child')).toBeAt({ x: 9, y: 0, z: 4 })
})

it('notices each kind of change in place after a long rest', async () => {
  const scene = await classScene(function* () {
    const shared = new Vector3(2, 1, 2)
    const [a, b] = ['a', 'b'].map((name) => add(name, new Transform({ position: shared })).getComponent(Transform))
    yield
    log(JSON.stringify([shared, { ...shared }]))
    shared.x += 1
    yield
    b.position = new Vector3(5, 5, 5)
    shared.addInPlace(Vector3.Up())
    yield
    a.rotate(Vector3.Up(), 90).translate(Vector3.Forward())
    b.lookAt(new Vector3(0, 5, 5))
  })
  const [a, b] = ['a', 'b'].map(scene.named)
  const rested = async () => (await scene.advance({ seconds: 2 }), scene.next())
  await rested()
  expect([a.position, b.position]).toEqual([near(3, 1, 2), near(3, 1, 2)])
  expect(scene.lines()).toEqual(['[{"x":2,"y":1,"z":2},{"x":2,"y":1,"z":2}]'])
  await rested()
  expect([a.position, b.position]).toEqual([near(3, 2, 2), near(5, 5, 5)])
  await rested()
  expect(a).toFace({ x: 9, y: 2, z: 3 })
  expect(b).toFace({ x: 0, y: 5, z: 5 })
})

it('keeps the old dimensions, which children do not inherit', async () => {
  const scene = await classScene(function* () {
    const ball = add('sphere', at(4, 2, 4), new SphereShape())
    add('moon', at(2, 0, 0), new BoxShape()).setParent(ball)
    add('cylinder', at(4, 2, 8), Object.assign(new CylinderShape(), { radiusTop: 0.5, radiusBottom: 0.5 }))
    add('cone', at(8, 2, 8), new ConeShape())
    add('plane', at(12, 2, 8), Object.assign(new PlaneShape(), { width: 3 }))
    yield
    ball.addComponentOrReplace(new BoxShape())
  })
  const sizeOf = (name) => {
    const { min, max } = scene.named(name).extents
    return ['x', 'y', 'z'].map((axis) => Math.round((max[axis] - min[axis]) * 10) / 10).join()
  }
  expect(['sphere', 'moon', 'cylinder', 'cone', 'plane'].map(sizeOf)).toEqual([
    '2,2,2',
    '1,1,1',
    '1,2,1',
    '2,2,2',
    '3,1,0'
  ])
  await scene.next()
  expect(['sphere', 'moon'].map(sizeOf)).toEqual(['1,1,1', '1,1,1'])
  expect(scene.named('moon')).toBeAt({ x: 6, y: 2, z: 4 })
})

it('turns an image on a plane upside down, but not a video, and reorders given corners', async () => {
  const scene = await classScene(() => {
    add('image', new PlaneShape())
    add(
      'video',
      new PlaneShape(),
      Object.assign(new BasicMaterial(), { texture: new VideoTexture(new VideoClip('a.mp4')) })
    )
    add('given', Object.assign(new PlaneShape(), { uvs: [0, 0, 2, 0, 2, 3, 0, 3] }))
  })
  const uvsOf = (name) => scene.named(name).get('MeshRenderer').mesh.plane.uvs.slice(0, 8).join('')
  expect(['image', 'video', 'given'].map(uvsOf)).toEqual(['11100001', '', '00032320'])
})

it('follows a component that many entities share, until one drops it', async () => {
  const scene = await classScene(function* () {
    const [shape, material] = [new BoxShape(), new Material()]
    material.albedoColor = Color3.Red()
    material.albedoTexture = new Texture('a.png', { wrap: 1, samplingMode: 0 })
    const [a] = ['a', 'b'].map((name) => add(name, at(2, 1, 2), shape, material))
    yield
    material.albedoColor.g = 1
    shape.visible = false
    yield
    a.removeComponent(Material)
    material.metallic = 1
    Object.assign(shape, { withCollisions: false, visible: true })
  })
  const [a, b] = ['a', 'b'].map(scene.named)
  await scene.next()
  for (const each of [a, b]) {
    expect(each.get('Material').material.pbr).toMatchObject({
      albedoColor: { r: 1, g: 1, b: 0, a: 1 },
      texture: { tex: { texture: { src: 'a.png', wrapMode: 0, filterMode: 0 } } }
    })
    expect([each.has('MeshRenderer'), each.get('MeshCollider').collisionMask]).toEqual([false, 2])
  }
  await scene.next()
  expect([a.has('Material'), b.get('Material').material.pbr.metallic, b.get('MeshCollider').collisionMask]).toEqual([
    false,
    1,
    1
  ])
})

it('keeps groups live, runs systems by priority, and fires events', async () => {
  const scene = await classScene(() => {
    class Mark {}
    Component('mark')(Mark)
    const group = engine.getComponentGroup(Mark, Transform)
    const { entities } = group
    const [a, b, c] = ['a', 'b', 'c'].map((name) => add(name, new Mark(), at(1, 1, 1)))
    a.removeComponent(Mark)
    engine.removeEntity(b)
    a.getComponentOrCreate(Mark)
    log(entities.map(({ name }) => name).join(), group.hasEntity(b), c.getComponentOrNull(BoxShape))
    for (const priority of [5, undefined, -1])
      engine.addSystem(
        {
          update() {
            log('system', priority)
            engine.removeSystem(this)
          }
        },
        priority
      )
    class Rang {
      constructor(times) {
        this.times = times
      }
    }
    const bell = new EventManager().addListener(Rang, null, ({ times }) => log('rang', times)).fireEvent(new Rang(2))
    bell.removeListener(null, Rang)
    bell.fireEvent(new Rang(3))
    const bus = new MessageBus()
    bus.on('hi', ({ n }) => log('bus', n))
    bus.emit('hi', { n: 1 })
    const task = executeTask(async () => 7)
    setTimeout(() => log('task', task.isComplete, task.result), 1)
  })
  expect(scene.lines()).toEqual([
    'c,a false null',
    'rang 2',
    'bus 1',
    'system -1',
    'system undefined',
    'system 5',
    'task true 7'
  ])
})

it('passes on clicks, hovering, keys and rays', async () => {
  const scene = await classScene(function* () {
    const nameOf = (id) => engine.entities[id]?.name
    const button = add(
      'button',
      at(8, 1.5, 8),
      new SphereShape(),
      new OnPointerDown(({ button, hit }) => log('down', button, nameOf(hit.entityId), hit.hitPoint.z.toFixed(0))),
      new OnPointerUp(() => log('up'), { button: ActionButton.POINTER }),
      new OnClick(() => log('click'), { button: ActionButton.POINTER }),
      new OnPointerHoverEnter(() => log('enter')),
      new OnPointerHoverExit(() => log('exit'))
    )
    Input.instance.subscribe('BUTTON_UP', ActionButton.PRIMARY, true, ({ hit }) => log('E on', nameOf(hit?.entityId)))
    yield
    const ray = PhysicsCast.instance.getRayFromPositions(new Vector3(1, 1.5, 8), new Vector3(15, 1.5, 8))
    PhysicsCast.instance.hitFirst(ray, ({ hitPoint, entity }) =>
      log('first', hitPoint.x.toFixed(0), nameOf(entity.entityId))
    )
    PhysicsCast.instance.hitAll({ ...ray, distance: 2 }, ({ didHit, entities }) => log('all', didHit, entities.length))
    const { feetPosition, worldPosition } = Camera.instance
    log(feetPosition.z, worldPosition.z, button.hasComponent(OnClick))
  })
  await scene.player.click(scene.named('button'))
  await scene.player.tap(1)
  await scene.player.tap(8)
  await scene.advance({ seconds: 1 })
  await scene.player.lookAt({ x: 0, y: 2, z: 0 })
  await scene.next()
  expect(scene.lines()).toEqual([
    'enter',
    'down POINTER button 7',
    'click',
    'up',
    'down PRIMARY button 7',
    'E on button',
    'exit',
    '4 52 true',
    'first 7 button',
    'all false 0'
  ])
})

it('maps text, clips, sound, video, areas and attachments', async () => {
  const scene = await classScene(function* () {
    const text = Object.assign(new TextShape('a'), {
      hTextAlign: 'left',
      vTextAlign: 'top',
      billboard: true,
      opacity: 0.5
    })
    const animator = new Animator()
    const sound = new AudioSource(new AudioClip('a.mp3'))
    const video = new VideoTexture(new VideoClip('a.mp4'))
    animator.getClip('walk').play()
    add(
      'all',
      at(8, 1, 8),
      new GLTFShape('a.glb'),
      text,
      animator,
      sound,
      Object.assign(new BasicMaterial(), { texture: video })
    )
    add(
      'area',
      new AvatarModifierArea({ area: { box: new Vector3(1, 2, 3) }, modifiers: [AvatarModifiers.DISABLE_PASSPORTS] })
    )
    add(
      'hat',
      new AttachToAvatar({ anchorPointId: AttachToAvatarAnchorPointId.NameTag }),
      new Billboard(false, true, false)
    )
    yield
    text.value = 7
    animator.getClip('run').play()
    sound.playOnce()
    video.play()
  })
  await scene.next()
  const all = scene.named('all')
  expect(all.components).toMatchObject({
    TextShape: { text: '7', textAlign: 0, textColor: { a: 0.5 } },
    Billboard: {},
    GltfContainer: { src: 'a.glb', visibleMeshesCollisionMask: 0, invisibleMeshesCollisionMask: 3 },
    Animator: {
      states: [
        { clip: 'walk', playing: false },
        { clip: 'run', playing: true, loop: true }
      ]
    },
    AudioSource: { audioClipUrl: 'a.mp3', playing: true, currentTime: 0 }
  })
  const { videoPlayerEntity } = all.get('Material').material.unlit.texture.tex.videoTexture
  expect(scene.entity(videoPlayerEntity).get('VideoPlayer')).toMatchObject({ src: 'a.mp4', playing: true })
  expect(scene.named('area').get('AvatarModifierArea')).toMatchObject({ area: { y: 2 }, modifiers: [1] })
  expect(scene.named('hat').components).toMatchObject({
    AvatarAttach: { anchorPointId: 1 },
    Billboard: { billboardMode: 2 }
  })
})

it('leaves a clip and a sound that have ended alone, until they are played again', async () => {
  const scene = await classScene(function* () {
    const open = new AnimationState('open', { looping: false })
    const idle = new AnimationState('idle', { layer: 1 })
    const sound = new AudioSource(new AudioClip('a.mp3'))
    add('door', new Animator().addClip(open).addClip(idle), sound)
    yield
    open.play()
    sound.playOnce()
    yield
    idle.play()
    sound.volume = 0.5
    yield
    open.play()
    sound.playOnce()
  })
  const door = scene.named('door')
  const playing = () => [...door.get('Animator').states, door.get('AudioSource')].map((each) => each.playing)
  await scene.next()
  expect(playing()).toEqual([true, false, true])
  scene.world.playback.clipEnded(door.id, 'open')
  scene.world.playback.soundEnded(door.id)
  await scene.advance({ ticks: 2 })
  await scene.next()
  expect(playing()).toEqual([false, true, false])
  await scene.next()
  expect(playing()).toEqual([true, true, true])
})

it('lays out the screen UI by anchors and stacks, cuts images, and takes clicks and text', async () => {
  const scene = await classScene(
    () => {
      const canvas = new UICanvas()
      const set = Object.assign
      const panel = set(new UIContainerRect(canvas), {
        name: 'panel',
        width: '50%',
        height: 200,
        hAlign: 'right',
        vAlign: 'bottom',
        positionX: -10,
        positionY: '20px'
      })
      const stack = set(new UIContainerStack(panel), { spacing: 5, hAlign: 'left', vAlign: 'top' })
      const label = set(new UIText(stack), { name: 'label' })
      const image = set(new UIImage(stack, new Texture('Atlas.png')), {
        name: 'image',
        sourceLeft: 64,
        sourceWidth: 64,
        sourceHeight: 128
      })
      image.onClick = new OnClick(() => (label.value += 'x'))
      set(new UIInputText(canvas), {
        name: 'field',
        onTextSubmit: new OnTextSubmit(({ text }) => (label.value += text))
      })
    },
    { 'atlas.png': readFileSync(join(ROOT, 'examples/wheels/materials/spiral.png')) }
  )
  const { width, height } = scene.entity(0).get('UiCanvasInformation')
  const [panel, image] = ['panel', 'image'].map(scene.named)
  expect(panel.rect).toEqual({ x: width / 2 - 10, y: height - 220, width: width / 2, height: 200 })
  expect(image.rect).toEqual({ x: panel.rect.x, y: panel.rect.y + 55, width: 100, height: 50 })
  expect(image.get('UiBackground').uvs).toEqual([0.25, 0.5, 0.25, 1, 0.5, 1, 0.5, 0.5])
  await scene.player.click(image)
  await scene.player.type(scene.named('field'), 'yz', { submit: true })
  await scene.advance({ ticks: 1 })
  expect(scene.named('label').get('UiText').value).toBe('xyz')
})

it('warns once of what it lacks, naming the successor, and explains mistakes', async () => {
  const scene = await classScene(() => {
    for (const name of ['a', 'b']) add(name, at(4, 2, 4), Object.assign(new CylinderShape(), { arc: 90 }))
    add('c', new OBJShape('a.obj'))
    const [parent, child] = [add('parent', new Transform()), add('child')]
    child.setParent(parent)
    const mistakes = [
      () => parent.setParent(child),
      () => parent.addComponent(new Transform()),
      () => child.getComponent(Transform),
      () => child.addComponent(new (class Plain {})())
    ]
    for (const mistake of mistakes)
      try {
        mistake()
      } catch ({ message }) {
        log(message)
      }
  })
  expect(scene.lines()).toEqual([
    'warning: OBJShape has no effect. In SDK7, export the model as glTF, and use a GltfContainer.',
    'The entity "parent" cannot be its own ancestor. Give it another parent.',
    'The entity "parent" already has a "engine.transform". Use addComponentOrReplace.',
    'The entity "child" has no such "engine.transform". Add one, or use getComponentOrNull.',
    "Plain is not a component. Give its class the decorator @Component('a name').",
    'warning: CylinderShape.arc has no effect. In SDK7, use a GltfContainer.'
  ])
})

it('reports a component that cannot be shown, and shows the others', async () => {
  const scene = await classScene(
    () => {
      add('bad', new BoxShape(), Object.assign(new Material(), { albedoTexture: 'a.png' }))
      add('good', at(4, 1, 4), new BoxShape())
    },
    {},
    { allowErrors: true }
  )
  expect(scene.errors).toMatchObject([
    { message: expect.stringContaining('a.png is not a texture. Write new Texture(') }
  ])
  expect(scene.named('good')).toHaveComponent('MeshRenderer')
})
