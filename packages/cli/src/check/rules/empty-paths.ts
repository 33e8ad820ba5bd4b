/** Components whose path is still empty when the run ends. Scenes often start with an empty one, and fill it in later. */
import { core, type World } from '@diorama/world'
import { forEachPath, NAMING_FILES } from '@diorama/world/internal'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'

/** An empty texture stands for none, and a silent sound or video may be waiting for its file. */
function isMissed(world: World, entity: number, component: unknown): boolean {
  if (component === core.AudioSource) return world.read(entity, core.AudioSource)!.playing === true
  if (component === core.VideoPlayer) return world.read(entity, core.VideoPlayer)!.playing === true
  return component === core.GltfContainer
}

export function* emptyPaths({ visit: { world } }: Evidence): Iterable<Finding> {
  for (const entity of world.state.entities())
    for (const component of NAMING_FILES) {
      let isEmpty = false
      forEachPath(world.read(entity, component), (path) => (isEmpty ||= !path.trim()))
      if (!isEmpty) continue
      yield {
        code: 'empty-path',
        severity: isMissed(world, entity, component) ? 'warning' : 'note',
        entity,
        message: `The ${component.componentName.replace('core::', '')} of ${world.describe(entity)} has an empty path, which names no file.`,
        remedy: "Give a file's path from the scene's folder, or leave it out until there is one."
      }
    }
}
