/** The world's own diagnostics, less those that a scene often causes on purpose. */
import { core, type Diagnostic, type World } from '@diorama/world'
import type { Evidence } from '../evidence.js'
import { type FileIndex, isAddress, remedyForFormat } from '../file-index.js'
import { type Finding, splitRemedy } from '../finding.js'
import { describeEntity } from '../words.js'

/** Scenes keep spare things far away or underground. Only what is this near the parcels seems meant to be seen. */
const NEAR_METRES = 8

function isLostToBounds(world: World, entity: number): boolean {
  if (world.state.isDeleted(entity) || world.isOn(entity) || world.isHidden(entity)) return false
  const { min, max } = world.extentsOf(entity)
  const along = (from: number, to: number): number[] => [
    from - NEAR_METRES,
    from,
    (from + to) / 2,
    to,
    to + NEAR_METRES
  ]
  return max.y > 0 && along(min.x, max.x).some((x) => along(min.z, max.z).some((z) => world.contains({ x, y: 0, z })))
}

/** The first quote of a complaint about a file is its path, unless the entity has a name. */
const pathIn = (message: string): string | undefined => / the (?:model|sound|video) "(.*?)", which /.exec(message)?.[1]

function isWorthSaying({ code, entity, message }: Diagnostic, world: World, index: FileIndex): boolean {
  const path = pathIn(message) ?? ''
  // `missing-files` reports paths, with the nearest name. No explorer loads a model from an address.
  if (code === 'model-not-found') return isAddress(path)
  if (code === 'model-invalid') return !message.includes('it needs ')
  if (code === 'media-unplayable') return index.find(path) === path
  if (code === 'out-of-bounds') return isLostToBounds(world, entity!)
  return code !== 'path-spelling' && code !== 'zero-scale'
}

export function* worldFaults({ visit: { world, diagnostics }, download }: Evidence): Iterable<Finding> {
  const seen = new Set<string>()
  for (const diagnostic of diagnostics) {
    const { code, entity, message } = diagnostic
    // Many entities may show the same broken file.
    const complaint = message.replace(/^.*?entity \d+\)? /i, '')
    if (!isWorthSaying(diagnostic, world, download.index) || seen.size === seen.add(complaint).size) continue
    const file = pathIn(message) ?? (entity === undefined ? undefined : world.read(entity, core.GltfContainer)?.src)
    const isAboutBounds = code === 'out-of-bounds'
    const words = splitRemedy(isAboutBounds ? `${describeEntity(world, entity!)} ${complaint}` : message, 'Correct it.')
    yield {
      code,
      severity: ['model-invalid', 'model-not-found'].includes(code) ? 'error' : 'warning',
      entity,
      file,
      ...words,
      remedy: (code === 'model-invalid' && remedyForFormat(file ?? '')) || words.remedy,
      ...(isAboutBounds && { remedy: 'Explorers may hide it. Move it inside, make it smaller, or add parcels.' })
    }
  }
}
