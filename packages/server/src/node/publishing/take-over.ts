/**
 * Makes a version the current one, if it passes its trial.
 *
 * A version enters its scene's history only after the trial, so no room can start it and no restore can find it before.
 * The store is not locked meanwhile, since a trial takes seconds. So whatever was checked before it is checked again.
 */
import pLimit, { type LimitFunction } from 'p-limit'
import { HttpError } from '../../http.js'
import type { TrialResult } from '../trial/trials.js'
import { removeUnused } from './prune.js'
import type { Publisher } from './publisher.js'
import {
  contentIdOf,
  contentIdsOf,
  type Manifest,
  manifestOf,
  sourceOf,
  versionIdOf,
  type VersionStore
} from './version-store.js'

export interface Change {
  name: string
  skipsTrial: boolean
  /** Whether rooms that have players change too. */
  restarts: boolean
}

/** With a `trial` that has a failure, the version was refused. */
export interface Outcome {
  version: string
  trial: TrialResult | undefined
}

const VERSIONS_IN_ERROR = 10

const queues = new WeakMap<Publisher, Map<string, LimitFunction>>()

/** One scene's changes take effect in the order in which they reached this server, however long their trials take. */
function inTurn<T>(publisher: Publisher, name: string, change: () => Promise<T>): Promise<T> {
  const byName = queues.get(publisher) ?? new Map<string, LimitFunction>()
  const queue = byName.get(name) ?? pLimit(1)
  queues.set(publisher, byName.set(name, queue))
  return queue(change)
}

async function tryOut(
  publisher: Publisher,
  { name, skipsTrial }: Change,
  manifestId: string,
  manifest: Manifest
): Promise<Outcome> {
  const version = versionIdOf(manifestId)
  if (skipsTrial) return { version, trial: undefined }
  const source = await sourceOf(publisher.versions, { ...manifest, id: version })
  return { version, trial: await publisher.tryOut(name, { ...source, version }) }
}

/** `bytes` are those of the manifest. If the store lacks some of its files, nothing happens, and they are named. */
export function publishVersion(
  publisher: Publisher,
  change: Change,
  manifest: Manifest,
  bytes: Uint8Array
): Promise<Outcome | { missing: string[] }> {
  const ids = contentIdsOf(manifest)
  const manifestId = contentIdOf(bytes)
  return inTurn(publisher, change.name, async () => {
    const missing = await publisher.versions.missing(ids)
    if (missing.length > 0) return { missing }
    const outcome = await tryOut(publisher, change, manifestId, manifest).catch((error: Error) => error)
    const result = await publisher.versions.exclusively(async (versions) => {
      // A prune, or another version's refusal, may have taken files from under the trial.
      const lost = await versions.missing(ids)
      if (lost.length > 0) return { missing: lost }
      if (outcome instanceof Error || outcome.trial?.failure !== undefined) {
        await removeUnused(versions, ids)
      } else {
        await versions.addContent(manifestId, bytes)
        await versions.makeCurrent(change.name, manifestId)
      }
      return outcome
    })
    if (result instanceof Error) throw result
    if ('version' in result && result.trial?.failure === undefined)
      await publisher.changed(change.name, change.restarts)
    return result
  })
}

/** Finds a version's manifest. With no `version`, it finds the one that was current before the current one. */
async function findManifest(versions: VersionStore, name: string, version: string | undefined): Promise<string> {
  const history = await versions.history(name)
  const found = version === undefined ? history[1] : history.find((id) => versionIdOf(id) === version)
  if (found) return found
  if (version === undefined) throw new HttpError(409, `"${name}" has no earlier version to restore.`)
  if (history.length === 0) throw neverPublished(name)
  const more = history.length > VERSIONS_IN_ERROR ? ', and more that "diorama versions" lists' : ''
  const known = history.slice(0, VERSIONS_IN_ERROR).map(versionIdOf).join(', ') + more
  throw new HttpError(
    404,
    `"${name}" has no version ${version}: it was never published, was refused, or was deleted by --keep. It has ${known}.`
  )
}

export const neverPublished = (name: string): HttpError =>
  new HttpError(404, `Nothing has been published as "${name}". Check --name and --target.`)

/** A version that once started may not start on today's stored values, so it has a trial too. */
export function restoreVersion(publisher: Publisher, change: Change, version: string | undefined): Promise<Outcome> {
  const { name } = change
  return inTurn(publisher, name, async () => {
    const manifestId = await findManifest(publisher.versions, name, version)
    const outcome = await tryOut(publisher, change, manifestId, await manifestOf(publisher.versions, manifestId))
    if (outcome.trial?.failure !== undefined) return outcome
    await publisher.versions.exclusively(async (versions) =>
      versions.makeCurrent(name, await findManifest(versions, name, outcome.version))
    )
    await publisher.changed(name, change.restarts)
    return outcome
  })
}
