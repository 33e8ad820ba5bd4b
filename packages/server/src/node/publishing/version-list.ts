import { HttpError } from '../../http.js'
import type { Publisher, RunningRoom } from './publisher.js'
import { neverPublished } from './take-over.js'
import { type VersionList, versionIdOf } from './version-store.js'

/** An operator needs the list most when something is down, so it is given also while the rooms are not known. */
export async function listVersions(publisher: Publisher, name: string): Promise<VersionList> {
  const history = await publisher.versions.history(name)
  if (history.length === 0) throw neverPublished(name)
  const times = await publisher.versions.publishedTimes(name)
  const rooms: RunningRoom[] | undefined = await publisher
    .runningRooms(name)
    .catch((error: Error) => (error instanceof HttpError ? undefined : Promise.reject(error)))
  rooms?.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }))
  return {
    versions: history.map((manifestId, i) => ({
      id: versionIdOf(manifestId),
      publishedAt: times.get(manifestId) ?? null,
      isCurrent: i === 0,
      rooms:
        rooms
          ?.filter(({ version }) => version === versionIdOf(manifestId))
          .map(({ name, players, state }) => ({ name, players, state })) ?? null
    }))
  }
}
