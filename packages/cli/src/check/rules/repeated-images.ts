/** The same image inside several models, each of which downloads its own copy. */
import { formatBytes } from '../../deploy/terminal.js'
import type { Image } from '../assets.js'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { listed, quoted } from '../words.js'

/** Copies that take less than this are worth a note, and only if there are many of them. */
const NOTICEABLE_BYTES = 100_000
const MANY_MODELS = 3

export function* repeatedImages({ assets }: Evidence): Iterable<Finding> {
  const holders = new Map<string, Map<string, Image>>()
  for (const image of assets.images)
    if (image.nameInModel !== undefined)
      holders.set(image.digest, (holders.get(image.digest) ?? new Map<string, Image>()).set(image.file, image))

  // Models that share one image often share several, and those are mended together.
  const groups = new Map<string, { files: string[]; names: string[]; wastedBytes: number }>()
  for (const copies of holders.values()) {
    const [files, [{ nameInModel, byteCount }]] = [[...copies.keys()], copies.values()]
    const group = groups.get(String(files)) ?? { files, names: [], wastedBytes: 0 }
    groups.set(String(files), group)
    group.names.push(quoted(nameInModel!))
    group.wastedBytes += byteCount * (files.length - 1)
  }

  for (const { files, names, wastedBytes } of [...groups.values()].sort((a, b) => b.wastedBytes - a.wastedBytes)) {
    if (wastedBytes < NOTICEABLE_BYTES && files.length < MANY_MODELS) continue
    const images = names.length === 1 ? `The same image, ${names[0]}, is` : `The same images, ${listed(names)}, are`
    yield {
      code: 'repeated-image',
      severity: wastedBytes < NOTICEABLE_BYTES ? 'note' : 'warning',
      file: files[0],
      message: `${images} inside ${files.length} models: ${listed(files)}. The copies take ${formatBytes(wastedBytes)}.`,
      remedy: 'Export the models with their textures as separate files, in one folder.'
    }
  }
}
