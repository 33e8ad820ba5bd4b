/** What a single server and a node of a cluster have in common: scenes in threads, behind the same routes. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { Deployments } from './players/deployments.js'
import { ContractWallets } from './contract-wallets.js'
import { HttpError, failure } from '../http.js'
import { DEPLOYED_REALM, LOCAL_REALM } from '@diorama/host'
import type { DestinationStream, Logger } from 'pino'
import type { ConnectionLimits } from '../delivery/roster.js'
import type { SceneSource } from '../scene-source.js'
import { type StorageService } from '../storage/routes.js'
import type { BulkStore } from '../storage/store.js'
import { SupervisedScene } from './scenes/supervised-scene.js'
import { handle, type Health, type HttpContext } from './http/routes.js'
import { Metrics } from './metrics.js'
import { findPlayerMap } from './publishing/player-maps.js'
import type { Publisher } from './publishing/publisher.js'
import { send } from './http/requests.js'
import type { Admission, SceneDirectory, Trust } from './players/player-transport.js'
import type { FindSourceMap } from './scenes/player-stacks.js'
import { createLogger, SceneLog } from './scenes/scene-log.js'
import type { SceneSettings } from './scenes/thread-calls.js'
import { SceneThreadPool } from './scenes/scene-thread-pool.js'
import { type TrialResult, Trials } from './trial/trials.js'

export interface ServerOptions extends Omit<SceneSettings, 'realm'> {
  /** The hosts that players dial, with any port. Without them, the Host header of each request is believed. */
  publicAddresses?: string[]
  /** Without it, nothing can be published, and the storage cannot be reached over HTTP. */
  adminToken?: string
  /** The JSON-RPC address of an Ethereum node. Without it, contract wallets are not accepted. */
  rpcUrl?: string
  /** The hosts of realms from which explorers may join, besides Decentraland's own and this server's. */
  trustedRealms?: string[]
  /** The content server that says which scene an explorer's player must be in. */
  contentServer?: string
  /** What scenes are told by `getRealm`. */
  isPreview?: boolean
  connectionLimits?: Partial<ConnectionLimits>
  storageQuotaBytes?: number
  /** How many threads are kept ready for a scene. */
  spareThreads?: number
  /** The most instances of one scene that share a thread. */
  roomsPerThread?: number
  /** The most different scenes that share a thread; 1 by default. */
  scenesPerThread?: number
  /** Takes each line of the log. */
  output: DestinationStream
}

export abstract class SceneServer implements SceneDirectory, HttpContext {
  /** The scenes that run in this process, by name. */
  readonly scenes = new Map<string, SupervisedScene>()
  readonly logger: Logger
  readonly metrics = new Metrics()
  readonly trust: Trust
  publisher: Publisher | undefined
  /** Finds the maps of players' bundles for each scene that is not published, by its name. */
  readonly folderMaps = new Map<string, FindSourceMap>()
  protected readonly trials: Trials
  private readonly threads: SceneThreadPool

  /** `address` is where the HTTP server listens. */
  constructor(
    readonly address: string,
    readonly options: ServerOptions
  ) {
    const { rpcUrl, trustedRealms, contentServer } = options
    this.trust = {
      contractWallets: rpcUrl ? new ContractWallets(rpcUrl) : undefined,
      realmHosts: trustedRealms,
      deployments: contentServer ? new Deployments(contentServer) : undefined
    }
    this.logger = createLogger(options.output)
    this.threads = new SceneThreadPool(options)
    this.trials = new Trials(this.threads, () => this.sceneSettings(), options.storageQuotaBytes)
  }

  abstract find(path: string, query: URLSearchParams): Admission | undefined
  abstract storageOf(name: string): StorageService | undefined
  abstract bulkStoreOf(name: string): BulkStore | undefined
  abstract health(): Health
  /** Sends the players away, and lets the scenes finish their writes. */
  abstract stop(): Promise<void>

  /** It runs once it has been given its source with `load`. `instanceOf` names the scene of a cluster's room. */
  createScene(name: string, storage: StorageService, instanceOf?: string): SupervisedScene {
    const { connectionLimits } = this.options
    const log = new SceneLog(name, this.options.output)
    const scene = new SupervisedScene(name, {
      settings: this.sceneSettings(),
      connectionLimits,
      storage,
      log,
      metrics: this.metrics,
      threads: this.threads,
      findSourceMap: (bundleId) => this.findSourceMap(instanceOf ?? name, bundleId),
      instanceOf
    })
    this.scenes.set(name, scene)
    return scene
  }

  /** Runs a trial of a scene's version. `storage` is only read. */
  async tryOut(scene: string, source: SceneSource, storage: StorageService): Promise<TrialResult> {
    const result = await this.trials.run(source, storage)
    const details = { scene, version: source.version }
    if (result.failure === undefined)
      this.logger.info({ event: 'trial-passed', ...details }, 'The version passed its trial.')
    else this.logger.warn({ event: 'trial-failed', ...details }, 'The version was refused. %s', result.failure)
    return result
  }

  hostsFor(request: IncomingMessage): string[] {
    return (this.options.publicAddresses ?? [request.headers.host ?? '']).map((host) => host.toLowerCase())
  }

  handle(request: IncomingMessage, response: ServerResponse): void {
    handle(this, request, response).catch((error: Error) => {
      if (error instanceof HttpError && !response.headersSent)
        return send(response, failure(error.status, error.message))
      if (!request.socket.destroyed) this.logger.error({ event: 'failed', err: error }, 'A request failed.')
      response.destroy()
    })
  }

  private async findSourceMap(scene: string, bundleId: string): Promise<string | undefined> {
    return (
      this.folderMaps.get(scene)?.(bundleId) ??
      (this.publisher && findPlayerMap(this.publisher.versions, scene, bundleId))
    )
  }

  private sceneSettings(): SceneSettings {
    const { engine, limits, creationLimits, allowedHosts, lowersPriority, isPreview = false } = this.options
    const baseUrl = `http://${this.options.publicAddresses?.[0] ?? this.address}`
    const realm = { ...(isPreview ? LOCAL_REALM : DEPLOYED_REALM), baseUrl }
    return { engine, limits, creationLimits, allowedHosts, lowersPriority, realm }
  }
}
