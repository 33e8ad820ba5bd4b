/** Paints the texture of a UiBackground. */
import { BackgroundTextureMode, type PBUiBackground } from '@diorama/ecs'
import { cssColor } from '../text-style.js'

type Pen = CanvasRenderingContext2D

const THIRDS = { left: 1 / 3, right: 1 / 3, top: 1 / 3, bottom: 1 / 3 }
const MAX_SIDE = 4096

/** `uvs` are those of the corners, clockwise from the bottom left. */
function stretch(pen: Pen, image: HTMLImageElement, width: number, height: number, uvs: number[]): void {
  const [u0, v0, u1, v1, u2, v2] = uvs.length >= 8 ? uvs : [0, 0, 0, 1, 1, 1]
  const toImage = new DOMMatrix([
    (u2 - u1) / width,
    (v1 - v2) / width,
    (u0 - u1) / height,
    (v1 - v0) / height,
    u1,
    1 - v1
  ])
  pen.save()
  pen.setTransform(pen.getTransform().multiply(toImage.inverse()))
  pen.drawImage(image, 0, 0, 1, 1)
  pen.restore()
}

/** Where the three slices along one side begin and end, in the image and on the screen. */
function cuts(source: number, target: number, before: number, after: number): [number, number][] {
  const scale = source * Math.min(1, target / (source * (before + after)))
  return [
    [0, 0],
    [source * before, scale * before],
    [source * (1 - after), target - scale * after],
    [source, target]
  ].map(([from, to]) => [from, Math.round(to)])
}

function slice(pen: Pen, image: HTMLImageElement, width: number, height: number, edges: typeof THIRDS): void {
  const columns = cuts(image.width, width, edges.left, edges.right)
  const rows = cuts(image.height, height, edges.top, edges.bottom)
  for (let i = 0; i < 9; i++) {
    const [[u, x], [nextU, nextX]] = columns.slice(i % 3)
    const [[v, y], [nextV, nextY]] = rows.slice(Math.floor(i / 3))
    // A middle of no width still fills its place, with the line at which the edges meet.
    pen.drawImage(image, u, v, Math.max(nextU - u, 0.01), Math.max(nextV - v, 0.01), x, y, nextX - x, nextY - y)
  }
}

export function paintBackdrop(
  canvas: HTMLCanvasElement,
  image: HTMLImageElement,
  { textureMode, textureSlices = THIRDS, uvs, color = { r: 1, g: 1, b: 1, a: 1 } }: PBUiBackground,
  { width, height }: { width: number; height: number }
): void {
  const scale = Math.min(devicePixelRatio, MAX_SIDE / Math.max(width, height))
  Object.assign(canvas, { width: Math.ceil(width * scale), height: Math.ceil(height * scale) })
  if (canvas.width === 0 || canvas.height === 0) return
  const [pen, mask] = [canvas, canvas.cloneNode() as HTMLCanvasElement].map((each) => each.getContext('2d')!)
  mask.scale(scale, scale)
  if (textureMode === BackgroundTextureMode.STRETCH) stretch(mask, image, width, height, uvs)
  else if (textureMode === BackgroundTextureMode.NINE_SLICES) slice(mask, image, width, height, textureSlices)
  else mask.drawImage(image, (width - image.width) / 2, (height - image.height) / 2)
  pen.drawImage(mask.canvas, 0, 0)
  canvas.style.opacity = String(color.a)
  if (Math.min(color.r, color.g, color.b) >= 1) return
  // The tint fills what was clear too, so the image's own alpha is put back.
  Object.assign(pen, { globalCompositeOperation: 'multiply', fillStyle: cssColor({ ...color, a: 1 }) })
  pen.fillRect(0, 0, canvas.width, canvas.height)
  Object.assign(pen, { globalCompositeOperation: 'destination-in' }).drawImage(mask.canvas, 0, 0)
}
