/** The published scenes of a single server. Each always runs, and takes a new version once it has no players, or if its start has failed. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { HttpError } from '../../http.js'
import type { SceneSource } from '../../scene-source.js'
import { MemoryStore } from '../../storage/memory.js'
import { createStorageService, type StorageService } from '../../storage/routes.js'
import type { SupervisedScene } from '../scenes/supervised-scene.js'
import { StorageThread } from '../storage-thread.js'
import type { TrialResult } from '../trial/trials.js'
import { FolderVersionStore } from './folder-version-store.js'
import type { Publisher, RunningRoom } from './publisher.js'
import { sourceOf, versionOf } from './version-store.js'

const CHECK_MS = 1000

interface Host {
  readonly scenes: ReadonlyMap<string, SupervisedScene>
  add(name: string, storagePath: string): Promise<SupervisedScene>
  tryOut(name: string, source: SceneSource, storage: StorageService): Promise<TrialResult>
}

export class LocalPublisher implements Publisher {
  readonly versions: FolderVersionStore
  private readonly names = new Set<string>()
  private readonly outdated = new Set<string>()
  private readonly timer = setInterval(() => this.updateEmpty(), CHECK_MS).unref()
  /** Two requests for a new name must not add two scenes. */
  private turn = Promise.resolve()

  constructor(
    folder: string,
    readonly pageFolder: string,
    private readonly host: Host
  ) {
    this.versions = new FolderVersionStore(folder)
  }

  /** A scene that is served from a folder keeps its name. */
  async start(): Promise<void> {
    for (const name of await this.versions.names()) if (!this.host.scenes.has(name)) await this.changed(name, true)
  }

  checkName(name: string): void {
    if (this.host.scenes.has(name) && !this.names.has(name))
      throw new HttpError(409, `This server runs "${name}" from a folder. Publish it under another name.`)
  }

  /** A scene's first version may find a file that was put in place for it. If it finds none, its trial makes none. */
  async tryOut(name: string, source: SceneSource): Promise<TrialResult> {
    const { host } = this
    const scene = host.scenes.get(name)
    if (scene) return host.tryOut(name, source, scene.storage)
    const path = this.storagePathOf(name)
    if (!existsSync(path)) return host.tryOut(name, source, createStorageService(new MemoryStore()))
    const thread = new StorageThread()
    try {
      return await host.tryOut(name, source, await thread.open(path, undefined))
    } finally {
      await thread.close()
    }
  }

  changed(name: string, restarts: boolean): Promise<void> {
    const done = this.turn.then(() => this.update(name, restarts))
    this.turn = done.catch(() => {})
    return done
  }

  async runningRooms(name: string): Promise<RunningRoom[]> {
    await this.turn
    const scene = this.host.scenes.get(name)
    const version = scene?.source?.version
    return scene && version ? [{ name, version, players: scene.players, state: scene.shownState }] : []
  }

  stop(): Promise<void> {
    clearInterval(this.timer)
    return this.turn
  }

  private storagePathOf(name: string): string {
    return join(this.versions.folder, `${name}.sqlite`)
  }

  private async update(name: string, restarts: boolean): Promise<void> {
    const { versions, host } = this
    this.names.add(name)
    const scene = host.scenes.get(name) ?? (await host.add(name, this.storagePathOf(name)))
    if (scene.players > 0 && !restarts && !scene.hasStartFailed) return void this.outdated.add(name)
    this.outdated.delete(name)
    const version = (await versionOf(versions, name))!
    await scene.load({ ...(await sourceOf(versions, version)), version: version.id })
  }

  private updateEmpty(): void {
    for (const name of this.outdated) {
      const scene = this.host.scenes.get(name)!
      if (scene.players > 0 && !scene.hasStartFailed) continue
      this.outdated.delete(name)
      this.changed(name, false).catch((error: Error) =>
        scene.log.logger.error({ event: 'failed' }, '%s', error.message)
      )
    }
  }
}
