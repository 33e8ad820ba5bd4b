import { HttpError } from '../../http.js'
import type { Publisher } from '../publishing/publisher.js'

export interface KnownScenes {
  readonly scenes: ReadonlyMap<string, unknown>
  readonly publisher: Publisher | undefined
}

/**
 * A cluster has a storage under any name, so that values can be put in place before a first publish. Where a mistyped name
 * would pass for success, as with a ban or an empty backup, this refuses one that is neither running nor published.
 */
export async function checkSceneExists({ scenes, publisher }: KnownScenes, name: string): Promise<void> {
  if (scenes.has(name) || !publisher) return
  const names = await publisher.versions.names()
  if (!names.includes(name))
    throw new HttpError(404, `No scene is published as "${name}". These are: ${names.join(', ') || 'none'}.`)
}
