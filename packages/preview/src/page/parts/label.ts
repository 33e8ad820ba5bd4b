import type { PBTextShape } from '@diorama/ecs'
import { CanvasTexture, DoubleSide, Mesh, MeshBasicMaterial, PlaneGeometry, SRGBColorSpace } from 'three'
import type { Looks } from '../../frames.js'
import type { Part, EntityView } from '../stage/entity-view.js'
import { drawText } from './text-canvas.js'

/** The plane faces -Z, from where its text is read. */
const PLANE = new PlaneGeometry().rotateY(Math.PI)

/** Text on a flat rectangle in the world. */
export class TextPlane extends Mesh<PlaneGeometry, MeshBasicMaterial> {
  constructor() {
    const settings = {
      transparent: true,
      depthWrite: false,
      side: DoubleSide,
      forceSinglePass: true,
      toneMapped: false
    }
    super(PLANE, new MeshBasicMaterial({ ...settings, polygonOffset: true, polygonOffsetFactor: -1 }))
  }

  write(shape: PBTextShape): void {
    const { canvas, width, height, x, y } = drawText(shape)
    this.material.map?.dispose()
    this.material.map = Object.assign(new CanvasTexture(canvas), { colorSpace: SRGBColorSpace, anisotropy: 4 })
    this.material.opacity = shape.textColor?.a ?? 1
    this.position.set(-x, y, 0)
    this.scale.set(width, height, 1)
  }

  override dispose(): void {
    this.removeFromParent()
    this.material.map?.dispose()
    this.material.dispose()
  }
}

/** A TextShape. */
export class Label implements Part {
  private readonly textPlane = new TextPlane()
  private isStale = true

  constructor(private readonly view: EntityView) {
    view.group.add(this.textPlane)
  }

  update(written: Looks): void {
    this.isStale ||= 'TextShape' in written
    this.textPlane.material.color.set(this.view.status.isOutOfBounds ? 'red' : 'white')
  }

  /** The text is set once a frame at most, and not while it is hidden. */
  animate(): void {
    if (!this.isStale || this.view.status.isHidden) return
    this.isStale = false
    this.textPlane.write(this.view.looks.TextShape!)
  }

  dispose(): void {
    this.textPlane.dispose()
  }
}
