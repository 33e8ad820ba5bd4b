/** A single server's scenes, with their storage in SQLite. */
import { BanWatch } from '../moderation/ban-watch.js'
import { withRemovals } from '../moderation/removals.js'
import type { StorageService } from '../storage/routes.js'
import type { BulkStore } from '../storage/store.js'
import type { SupervisedScene } from './scenes/supervised-scene.js'
import { type Health, locate } from './http/routes.js'
import { LocalPublisher } from './publishing/local-publisher.js'
import type { Admission } from './players/player-transport.js'
import { SceneServer } from './scene-server.js'
import { StorageThread } from './storage-thread.js'

export class SingleServer extends SceneServer {
  declare publisher: LocalPublisher | undefined
  private readonly storages = new Set<StorageThread>()
  private readonly byScene = new Map<string, { storage: StorageThread; bans: BanWatch }>()

  get soleScene(): string | undefined {
    return this.scenes.size === 1 ? [...this.scenes.keys()][0] : undefined
  }

  /** It is served at `/scenes/NAME`. */
  async add(name: string, storagePath: string): Promise<SupervisedScene> {
    const storage = new StorageThread()
    this.storages.add(storage)
    const service = await storage.open(storagePath, this.options.storageQuotaBytes).catch(async (error: Error) => {
      this.storages.delete(storage)
      await storage.close()
      throw error
    })
    const bans = new BanWatch(service)
    this.byScene.set(name, { storage, bans })
    const scene = this.createScene(
      name,
      withRemovals(service, (removal) => bans.apply(removal))
    )
    bans.rooms.add(scene)
    bans.startReading()
    return scene
  }

  /** Runs the scenes that have been published to `folder`, and takes more. */
  publishTo(folder: string, pageFolder: string): Promise<void> {
    return (this.publisher = new LocalPublisher(folder, pageFolder, this)).start()
  }

  find(path: string, query: URLSearchParams): Admission | undefined {
    const { name, rest } = locate(path, this.soleScene)
    const scene = rest === '' || rest === '/' ? this.scenes.get(name) : undefined
    return (
      scene && {
        sceneJson: () => scene.sceneJson(),
        admit: (socket, identity) =>
          this.byScene
            .get(name)!
            .bans.admit(socket, identity, () => scene.admit(socket, identity, query.get('version')))
      }
    )
  }

  storageOf(name: string): StorageService | undefined {
    return this.scenes.get(name)?.storage
  }

  bulkStoreOf(name: string): BulkStore | undefined {
    return this.byScene.get(name)?.storage
  }

  health(): Health {
    const fault = [...this.storages].some((storage) => storage.fault) ? 'storage' : undefined
    return { healthy: !fault && [...this.scenes.values()].every(({ shownState }) => shownState === 'running'), fault }
  }

  async stop(): Promise<void> {
    this.trials.stop()
    await this.publisher?.stop()
    await Promise.all(Array.from(this.scenes.values(), (scene) => scene.stop()))
    for (const { bans } of this.byScene.values()) bans.stopReading()
    await Promise.all(Array.from(this.storages, (storage) => storage.close()))
  }
}
