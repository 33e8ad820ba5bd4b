/** The published scenes of a single server. Each always runs, and takes a new version once it has no players. */
import { join } from 'node:path'
import { HttpError } from '../../http.js'
import type { SupervisedScene } from '../scenes/supervised-scene.js'
import { FolderVersionStore } from './folder-version-store.js'
import type { Publisher } from './routes.js'
import { sourceOf, versionOf } from './version-store.js'

const CHECK_MS = 1000

interface Host {
  readonly scenes: ReadonlyMap<string, SupervisedScene>
  add(name: string, storagePath: string): Promise<SupervisedScene>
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

  changed(name: string, restarts: boolean): Promise<void> {
    const done = this.turn.then(() => this.update(name, restarts))
    this.turn = done.catch(() => {})
    return done
  }

  async runningVersions(name: string): Promise<string[]> {
    await this.turn
    return [this.host.scenes.get(name)?.source?.version ?? []].flat()
  }

  stop(): Promise<void> {
    clearInterval(this.timer)
    return this.turn
  }

  private async update(name: string, restarts: boolean): Promise<void> {
    const { versions, host } = this
    this.names.add(name)
    const scene = host.scenes.get(name) ?? (await host.add(name, join(versions.folder, `${name}.sqlite`)))
    if (scene.players > 0 && !restarts) return void this.outdated.add(name)
    this.outdated.delete(name)
    const version = (await versionOf(versions, name))!
    await scene.load({ ...(await sourceOf(versions, version)), version: version.id })
  }

  private updateEmpty(): void {
    for (const name of this.outdated) {
      const scene = this.host.scenes.get(name)!
      if (scene.players > 0) continue
      this.outdated.delete(name)
      this.changed(name, false).catch((error: Error) =>
        scene.log.logger.error({ event: 'failed' }, '%s', error.message)
      )
    }
  }
}
