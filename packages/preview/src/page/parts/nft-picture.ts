import { NftFrameType } from '@diorama/ecs'
import * as three from 'three'
import type { Looks } from '../../frames.js'
import { toColor } from '../stage/handedness.js'
import type { Lease } from '../stage/pool.js'
import type { Part, EntityView, Workshop } from '../stage/entity-view.js'

const SIDE_METRES = 0.5
const DEPTH_METRES = 0.02
const PIXELS = 512
const USUAL_BACKGROUND = { r: 0.6404918, g: 0.611472, b: 0.8584906 }
const BAR = new three.BoxGeometry()
/** It is seen from -Z. */
const CANVAS = new three.PlaneGeometry(SIDE_METRES, SIDE_METRES).rotateY(Math.PI)

/** Explorers have a model for each style. Here its name gives the frame a colour and a width; the first match counts. */
const COLOURS: [RegExp, string][] = [
  [/GOLD|ORNAMENT/, '#c9a13b'],
  [/WOOD/, '#7a5230'],
  [/METAL|GREY|PINS/, '#9a9ea6'],
  [/WHITE|CANVAS|TAPE|MINIMAL_WIDE/, '#eeeeee']
]
const WIDTHS: [RegExp, number][] = [
  [/NONE/, 0],
  [/WIDE|ORNAMENT|CARVED|BLOCKY/, 0.07],
  [/SLIM|CANVAS|TAPE|PINS|EDGES/, 0.015]
]

/** An NftShape: its picture in a frame, or a placeholder while there is none. */
export class NftPicture implements Part {
  private readonly canvas = Object.assign(document.createElement('canvas'), { width: PIXELS, height: PIXELS })
  private readonly map = Object.assign(new three.CanvasTexture(this.canvas), { colorSpace: three.SRGBColorSpace })
  private readonly canvasPaint = new three.MeshBasicMaterial({
    map: this.map,
    side: three.DoubleSide,
    toneMapped: false
  })
  private readonly framePaint = new three.MeshStandardMaterial({ roughness: 0.5 })
  private readonly bars = [0, 1, 2, 3].map(() => new three.Mesh(BAR, this.framePaint))
  private readonly whole = new three.Group().add(new three.Mesh(CANVAS, this.canvasPaint), ...this.bars)
  private urn: string | undefined
  private lease: Lease<unknown> | undefined
  private image: HTMLImageElement | undefined

  constructor(
    private readonly view: EntityView,
    private readonly workshop: Workshop
  ) {
    view.group.add(this.whole)
  }

  update(written: Looks): void {
    const { urn, style = NftFrameType.NFT_CLASSIC } = this.view.looks.NftShape!
    const named = <T>(table: [RegExp, T][]): T | undefined =>
      table.find(([name]) => name.test(NftFrameType[style]))?.[1]
    const width = named(WIDTHS) ?? 0.04
    this.framePaint.color.set(this.view.status.isOutOfBounds ? 'red' : (named(COLOURS) ?? '#26221f'))
    for (const [i, bar] of this.bars.entries()) {
      const angle = (i * Math.PI) / 2
      bar.position.set(Math.cos(angle), Math.sin(angle), 0).multiplyScalar((SIDE_METRES + width) / 2)
      bar.rotation.z = angle
      bar.scale.set(width, SIDE_METRES + 2 * width, DEPTH_METRES)
      bar.visible = bar.castShadow = width > 0
    }
    if (urn !== this.urn) void this.workshop.assets.load(urn, this.load(urn))
    if ('NftShape' in written) this.paint()
  }

  dispose(): void {
    this.urn = undefined
    this.lease?.release()
    this.whole.removeFromParent()
    for (const each of [this.map, this.canvasPaint, this.framePaint]) each.dispose()
  }

  private async load(urn: string): Promise<void> {
    const { assets, pictureOfNft } = this.workshop
    this.urn = urn
    this.image = this.lease = void this.lease?.release()
    const url = await pictureOfNft(urn)
    if (urn !== this.urn) return
    if (!url) return assets.warn('An NFT whose picture cannot be fetched shows a placeholder.')
    const image = await (this.lease = assets.image(url)).value
    if (urn !== this.urn) return
    this.image = image as HTMLImageElement | undefined
    this.paint()
  }

  private paint(): void {
    const { image, canvas } = this
    const pen = canvas.getContext('2d')!
    pen.fillStyle = toColor(this.view.looks.NftShape!.color ?? USUAL_BACKGROUND).getStyle()
    pen.fillRect(0, 0, PIXELS, PIXELS)
    if (image) {
      const zoom = PIXELS / Math.max(image.width, image.height)
      const [width, height] = [image.width * zoom, image.height * zoom]
      pen.drawImage(image, (PIXELS - width) / 2, (PIXELS - height) / 2, width, height)
    } else {
      Object.assign(pen, { fillStyle: '#fffc', font: `bold ${PIXELS / 4}px sans-serif`, textAlign: 'center' })
      pen.fillText('NFT', PIXELS / 2, PIXELS * 0.59)
    }
    this.map.needsUpdate = true
  }
}
