/** The picture: a renderer, and all that it draws. */
import type { Action } from '@diorama/host'
import type { Vector } from '@diorama/world'
import * as three from 'three'
import type { Build } from '../../control.js'
import type { DrawFrame } from '../../frames.js'
import type { Assets } from './assets.js'
import { CameraRig } from './camera-rig.js'
import { Ground } from './ground.js'
import { toPoint } from './handedness.js'
import { disposeModel } from './model-files.js'
import { Pool } from './pool.js'
import { Sky } from './sky.js'
import type { Workshop } from './thing.js'
import { Things } from './things.js'

const SWEEP_MS = 1000
const ZERO = { x: 0, y: 0, z: 0 }

function createLines(color: string): three.LineSegments {
  const lines = new three.LineSegments(
    undefined,
    new three.LineBasicMaterial({ color, depthTest: false, transparent: true })
  )
  lines.scale.x = -1
  return Object.assign(lines, { frustumCulled: false, renderOrder: 1 })
}

export class Stage {
  readonly renderer: three.WebGLRenderer
  readonly rig = new CameraRig()
  readonly things: Things
  private readonly scene = Object.assign(new three.Scene(), { matrixAutoUpdate: false })
  private readonly sky = new Sky(this.scene)
  private readonly ground = new Ground()
  private readonly outlines = { colliders: createLines('#3dff8a'), areas: createLines('#ffb020') }
  private readonly selection = new three.Box3Helper(new three.Box3(), '#ffe14d')
  private readonly workshop: Workshop
  private origin: Vector = ZERO

  constructor(canvas: HTMLCanvasElement, assets: Assets, tell: (action: Action) => void) {
    const { scene, ground, outlines, selection } = this
    this.renderer = new three.WebGLRenderer({ canvas, antialias: true })
    this.renderer.shadowMap.enabled = true
    this.renderer.toneMapping = three.NeutralToneMapping
    this.workshop = {
      scene,
      assets,
      tell,
      camera: this.rig.camera,
      geometries: new Pool((geometry) => geometry.dispose()),
      batches: new Pool((batch) => batch.dispose()),
      models: new Pool((model) => void model.then(disposeModel)),
      lights: new Set()
    }
    this.things = new Things(this.workshop)
    Object.assign(selection.material, { depthTest: false, transparent: true })
    scene.add(ground, outlines.colliders, outlines.areas, selection)
    this.select(undefined)
    const { batches, geometries, models } = this.workshop
    setInterval(
      () => [batches, geometries, models, assets.images, assets.videos].forEach((pool) => pool.sweep()),
      SWEEP_MS
    )
  }

  begin({ sceneJson }: Build): void {
    this.things.clear()
    this.rig.forget()
    this.ground.lay(sceneJson)
  }

  apply(frame: DrawFrame, now: number): void {
    this.origin = frame.origin
    this.ground.position.copy(toPoint(ZERO, frame.origin))
    this.sky.setTime(frame.secondsOfDay)
    this.things.apply(frame, now)
    this.rig.apply(frame, now)
  }

  /** `seconds` is how far clips go on. */
  render(now: number, seconds: number): void {
    const { camera } = this.rig
    this.rig.move(now)
    this.things.move(now)
    this.things.animate(seconds)
    this.sky.follow(camera)
    this.ground.follow(camera)
    for (const batch of this.workshop.batches.values()) batch.flush()
    this.renderer.render(this.scene, camera)
  }

  resize(width: number, height: number): void {
    this.renderer.setDrawingBufferSize(width, height, Math.min(devicePixelRatio, 2))
    Object.assign(this.rig.camera, { aspect: width / height }).updateProjectionMatrix()
  }

  outline(kind: keyof Stage['outlines'], points: Float32Array): void {
    const lines = this.outlines[kind]
    lines.geometry.dispose()
    lines.geometry = new three.BufferGeometry().setAttribute('position', new three.BufferAttribute(points, 3))
  }

  showOutlines(wanted: Record<keyof Stage['outlines'], boolean>): void {
    this.outlines.colliders.visible = wanted.colliders
    this.outlines.areas.visible = wanted.areas
  }

  select(extents: { min: Vector; max: Vector } | undefined): void {
    this.selection.visible = extents !== undefined
    if (extents)
      this.selection.box
        .setFromPoints([extents.min, extents.max].map((corner) => toPoint(corner, this.origin)))
        .expandByScalar(0.03)
  }

  /** The entity that is drawn at a point, whose coordinates go from -1 to 1. */
  pick(x: number, y: number): number | undefined {
    for (const { mesh } of this.workshop.batches.values()) mesh.computeBoundingSphere()
    const meshes: three.Object3D[] = []
    this.scene.traverseVisible((node) => 'isMesh' in node && meshes.push(node))
    const caster = new three.Raycaster()
    caster.setFromCamera(new three.Vector2(x, y), this.rig.camera)
    const [hit] = caster.intersectObjects(meshes, false)
    let entity: number | undefined = hit?.object.userData.instances?.[hit.instanceId!].entity
    hit?.object.traverseAncestors(({ userData }) => (entity ??= userData.entity))
    return entity
  }
}
