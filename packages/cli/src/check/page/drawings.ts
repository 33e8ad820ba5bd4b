/** The pictures that need no browser: the scene from above, a phone's screen, and the textures that are too large. */
import { core, FIRST_SCENE_ENTITY, type Rect } from '@diorama/world'
import { PARCEL_METRES, parcelsOf } from '@diorama/world/internal'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { coversOf } from '../phone-screen.js'
import { type Markup, markup } from './markup.js'

const MOST_SHAPES = 3000
const MOST_TEXTURES = 12
const LARGEST_TEXTURE_BYTES = 1_000_000
const MARGIN_METRES = 3
const SMALLEST_METRES = 0.3
const SHOWN_FORMATS = ['png', 'jpg', 'webp', 'gif']

const box = ({ x, y, width, height }: Rect, kind: string, title: string): Markup => {
  const [left, top, across, down] = [x, y, width, height].map((value) => value.toFixed(2))
  return markup`<rect class="${kind}" x="${left}" y="${top}" width="${across}" height="${down}"><title>${title}</title></rect>`
}

const figure = (picture: Markup, caption: string): Markup =>
  markup`<figure>${picture}<figcaption>${caption}</figcaption></figure>`

export const embedded = (bytes: Buffer, format: string, caption: string): Markup =>
  figure(markup`<img alt="${caption}" src="data:image/${format};base64,${bytes.toString('base64')}">`, caption)

/** North is up, so Z runs against the drawing's Y. */
function planOf({ project, visit: { world } }: Evidence, faulty: Set<number | undefined>): Markup {
  const parcels = parcelsOf(project.sceneJson).map(([east, north]) => ({
    x: east * PARCEL_METRES,
    y: -(north + 1) * PARCEL_METRES,
    width: PARCEL_METRES,
    height: PARCEL_METRES
  }))
  const [[left, width], [top, height]] = (['x', 'y'] as const).map((axis) => {
    const sorted = parcels.map((parcel) => parcel[axis]).sort((a, b) => a - b)
    return [sorted[0] - MARGIN_METRES, sorted.at(-1)! - sorted[0] + PARCEL_METRES + 2 * MARGIN_METRES]
  })
  const things = world.state
    .entities()
    .filter((entity) => (entity & 0xffff) >= FIRST_SCENE_ENTITY && !world.read(entity, core.UiTransform))
    .filter((entity) => faulty.has(entity) || world.isVisible(entity))
    .sort((a, b) => Number(faulty.has(a)) - Number(faulty.has(b)))
    .slice(-MOST_SHAPES)
    .map((entity) => {
      const { min, max } = world.extentsOf(entity)
      const [across, down] = [max.x - min.x, max.z - min.z].map((metres) => Math.max(metres, SMALLEST_METRES))
      const rect = { x: min.x, y: -max.z, width: across, height: down }
      return box(rect, faulty.has(entity) ? 'faulty' : 'thing', world.describe(entity))
    })
  const { x, z } = world.spawnPosition
  return figure(
    markup`<svg role="img" viewBox="${left} ${top} ${width} ${height}">${parcels.map((parcel) => box(parcel, 'ground', 'A parcel'))}${things}<circle cx="${x}" cy="${-z}" r="${Math.max(width, height) / 70}"/></svg>`,
    'From above, with north at the top. The dot is the spawn point, and entities with a finding are red.'
  )
}

function phoneScreenOf({ phone }: Evidence, faulty: Set<number | undefined>): Markup | undefined {
  if (phone.world.screen.elements.length === 0) return
  const { screen } = phone.world
  const { width, height } = screen.size
  const elements = screen.elements
    .filter(({ entity }) => screen.textOf(entity) || screen.stopsPointer(entity) || screen.hasBackground(entity))
    .slice(0, MOST_SHAPES)
    .map(({ entity, rect }) => {
      const text = screen.textOf(entity)?.value.slice(0, 40) ?? ''
      const label = text && markup`<text x="${rect.x + 4}" y="${rect.y + rect.height / 2 + 7}">${text}</text>`
      return markup`${box(rect, faulty.has(entity) ? 'faulty' : 'thing', `Entity ${entity}`)}${label}`
    })
  const covers = coversOf(phone.world).map(({ name, rect }) => box(rect, 'cover', name))
  return figure(
    markup`<svg role="img" viewBox="-80 -80 ${width + 160} ${height + 160}">${box({ x: 0, y: 0, width, height }, 'ground', 'The screen')}${covers}${elements}</svg>`,
    "A phone's screen. Its controls and its notch are dark, and elements with a finding are red."
  )
}

async function texturesOf({ assets, download }: Evidence, findings: Finding[]): Promise<Markup[]> {
  const large = new Set(findings.flatMap(({ code, file }) => (code === 'large-texture' ? file : [])))
  const shown = assets.images
    .filter(({ file, nameInModel, format }) => large.has(file) && !nameInModel && SHOWN_FORMATS.includes(format))
    .filter(({ byteCount }) => byteCount <= LARGEST_TEXTURE_BYTES)
    .slice(0, MOST_TEXTURES)
  return Promise.all(
    shown.map(async ({ file, format, width, height }) =>
      embedded((await download.read(file))!, format.replace('jpg', 'jpeg'), `${file}, of ${width} by ${height} pixels`)
    )
  )
}

export async function drawingsOf(evidence: Evidence, findings: Finding[]): Promise<Markup[]> {
  const entitiesOf = (isUi: boolean): Set<number | undefined> =>
    new Set(findings.filter(({ code }) => code.startsWith('ui-') === isUi).map(({ entity }) => entity))
  const screen = phoneScreenOf(evidence, entitiesOf(true))
  return [planOf(evidence, entitiesOf(false)), ...(screen ? [screen] : []), ...(await texturesOf(evidence, findings))]
}
