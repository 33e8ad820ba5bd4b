/** The picture: a renderer, and all that it draws. */
import type { SceneLayout, Vector } from '@diorama/world'
import { add, subtract } from '@diorama/world/internal'
import * as three from 'three'
import type { DrawFrame } from '../../frames.js'
import { CameraRig } from './camera-rig.js'
import { Ground } from './ground.js'
import { toPoint } from './handedness.js'
import { disposeModel } from './model-files.js'
import { Pool } from './pool.js'
import { Sky } from './sky.js'
import type { Workshop } from './entity-view.js'
import { EntityViews } from './entity-views.js'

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

/** One scene's share of the picture. */
export interface Plot {
  entities: EntityViews
  /** Its base parcel's corner, counted from that of parcel 0,0. */
  corner: Vector
}

export class Stage {
  readonly renderer: three.WebGLRenderer
  readonly rig = new CameraRig()
  readonly plots: Plot[] = []
  /** That of the scene which the player is in. The camera and the outlines are in its coordinates. */
  current!: Plot
  private readonly scene = Object.assign(new three.Scene(), { matrixAutoUpdate: false })
  private readonly sky = new Sky(this.scene)
  private readonly ground = new Ground()
  private readonly outlines = { colliders: createLines('#3dff8a'), areas: createLines('#ffb020') }
  private readonly selection = new three.Box3Helper(new three.Box3(), '#ffe14d')
  private readonly lights: Workshop['lights'] = new Set()
  private origin: Vector = ZERO

  constructor(canvas: HTMLCanvasElement) {
    const { scene, ground, outlines, selection } = this
    this.renderer = new three.WebGLRenderer({ canvas, antialias: true })
    this.renderer.shadowMap.enabled = true
    this.renderer.toneMapping = three.NeutralToneMapping
    Object.assign(selection.material, { depthTest: false, transparent: true })
    scene.add(ground, outlines.colliders, outlines.areas, selection)
    this.select(undefined)
  }

  addPlot(own: Pick<Workshop, 'assets' | 'tell' | 'pictureOfNft'>): Plot {
    const { renderer, lights } = this
    // Each scene has a root of its own, by which a pick knows whose entity it has hit.
    const scene = Object.assign(new three.Scene(), { matrixAutoUpdate: false })
    this.scene.add(scene)
    const workshop: Workshop = {
      ...own,
      scene,
      renderer,
      lights,
      camera: this.rig.camera,
      seconds: 0,
      origin: ZERO,
      showsPlayers: false,
      geometries: new Pool((geometry) => geometry.dispose()),
      batches: new Pool((batch) => batch.dispose()),
      models: new Pool((model) => void model.then(disposeModel))
    }
    const { batches, geometries, models, assets } = workshop
    setInterval(
      () => [batches, geometries, models, assets.images, assets.videos].forEach((pool) => pool.sweep()),
      SWEEP_MS
    )
    const plot = { entities: new EntityViews(workshop), corner: ZERO }
    this.plots.push(plot)
    return plot
  }

  /** `layout` has the base of the plot's scene, and the parcels of all scenes. */
  enter(plot: Plot, layout: SceneLayout): void {
    this.current = plot
    for (const each of this.plots) each.entities.workshop.showsPlayers = each === plot
    this.ground.lay(layout)
  }

  /** Takes a frame of the scene that the player is in. */
  follow(frame: DrawFrame, now: number): void {
    this.origin = frame.origin
    this.ground.position.copy(toPoint(ZERO, frame.origin))
    this.sky.setTime(frame.secondsOfDay)
    this.rig.apply(frame, now)
  }

  /** `seconds` is the time since the last frame. */
  render(now: number, seconds: number): void {
    const { camera } = this.rig
    this.rig.move(now)
    for (const plot of this.plots) {
      const { entities } = plot
      entities.move(now, this.originIn(plot))
      entities.animate(seconds)
      for (const batch of entities.workshop.batches.values()) batch.flush()
    }
    this.sky.follow(camera)
    this.ground.follow(camera)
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

  select(extents: { min: Vector; max: Vector } | undefined, plot = this.current): void {
    this.selection.visible = extents !== undefined
    if (extents)
      this.selection.box
        .setFromPoints([extents.min, extents.max].map((corner) => toPoint(corner, this.originIn(plot))))
        .expandByScalar(0.03)
  }

  /** The entity that is drawn at a point, whose coordinates go from -1 to 1. */
  pick(x: number, y: number): { plot: Plot; entity: number } | undefined {
    for (const { mesh } of this.plots.flatMap(({ entities }) => [...entities.workshop.batches.values()]))
      mesh.computeBoundingSphere()
    const meshes: three.Object3D[] = []
    this.scene.traverseVisible((node) => 'isMesh' in node && meshes.push(node))
    const caster = new three.Raycaster()
    caster.setFromCamera(new three.Vector2(x, y), this.rig.camera)
    const [hit] = caster.intersectObjects(meshes, false)
    let entity: number | undefined = hit?.object.userData.instances?.[hit.instanceId!].entity
    let plot: Plot | undefined
    hit?.object.traverseAncestors((node) => {
      entity ??= node.userData.entity
      plot ??= this.plots.find(({ entities }) => entities.workshop.scene === node)
    })
    return plot && entity !== undefined ? { plot, entity } : undefined
  }

  /** The point that all is drawn from, in a scene's own coordinates. */
  private originIn({ corner }: Plot): Vector {
    return add(this.origin, subtract(this.current.corner, corner))
  }
}
