/**
 * Lets one scene's storage calls use only a few of a node's connections. Otherwise the rooms of a scene whose rows
 * somebody has locked would wait on all of them, and no other scene could store anything.
 */
import type { StorageError } from '@diorama/server/storage'
import pLimit, { type LimitFunction } from 'p-limit'
import { UNREACHABLE } from './database.js'

const CONNECTIONS_PER_SCENE = 2

interface Lane {
  readonly limit: LimitFunction
  unfinishedCalls: number
  lastOutage: StorageError | undefined
}

export class SceneCalls {
  private readonly lanes = new Map<string, Lane>()

  /** Runs a call once `after` has settled. Calls that waited behind one that timed out fail with it, and do not each wait as long again. */
  async run<T>(scene: string, after: Promise<unknown>, call: () => Promise<T>): Promise<T> {
    const lane = this.lanes.get(scene) ?? {
      limit: pLimit(CONNECTIONS_PER_SCENE),
      unfinishedCalls: 0,
      lastOutage: undefined
    }
    const outageBefore = lane.lastOutage
    this.lanes.set(scene, lane)
    lane.unfinishedCalls++
    try {
      await after
      return await lane.limit(async () => {
        if (lane.lastOutage !== outageBefore) throw lane.lastOutage
        return call().catch((error: StorageError) => {
          if (error.status === UNREACHABLE) lane.lastOutage = error
          throw error
        })
      })
    } finally {
      if (--lane.unfinishedCalls === 0) this.lanes.delete(scene)
    }
  }
}
