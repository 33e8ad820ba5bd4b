/** Textures with more pixels than the desktop explorer's converter keeps. */
import { formatBytes } from '../../deploy/terminal.js'
import type { Image } from '../assets.js'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { listed, quoted } from '../words.js'

const LONGEST_SIDE = 1024

const isLarge = ({ width, height }: Image): boolean => Math.max(width, height) > LONGEST_SIDE

const sizeOf = ({ width, height }: Image): string => `${width} by ${height}`

export function* largeTextures({ assets, project, download }: Evidence): Iterable<Finding> {
  // Maps and websites show these pictures, and no explorer makes a texture of them.
  const { navmapThumbnail, favicon } = Object(project.sceneJson.display)
  const pictures = [navmapThumbnail, favicon].map((path) => download.index.find(String(path)))
  const byFile = new Map<string, Image[]>()
  for (const image of assets.images.filter(isLarge).sort((a, b) => b.byteCount - a.byteCount))
    if (!pictures.includes(image.file)) byFile.set(image.file, [...(byFile.get(image.file) ?? []), image])
  for (const [file, images] of byFile) {
    const bytes = formatBytes(images.reduce((sum, { byteCount }) => sum + byteCount, 0))
    const fact =
      images[0].nameInModel === undefined
        ? `has ${sizeOf(images[0])} pixels, in ${bytes}`
        : `holds ${listed(images.map((image) => `${quoted(image.nameInModel!)} (${sizeOf(image)})`))}, in ${bytes}`
    yield {
      code: 'large-texture',
      severity: 'warning',
      file,
      message: `${file} ${fact}. The desktop explorer keeps ${LONGEST_SIDE} pixels a side, so the rest only costs download.`,
      remedy: `Scale it down to ${LONGEST_SIDE} pixels or fewer.`
    }
  }
}
