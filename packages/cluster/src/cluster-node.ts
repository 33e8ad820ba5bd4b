/** One process of a cluster. It runs the rooms that Colyseus places on it, for as long as it holds their leases. */
import { setTimeout } from 'node:timers/promises'
import {
  type Admission,
  type Health,
  type RunningRoom,
  type ServerOptions,
  locate,
  SCENE_NAME,
  SceneServer,
  versionOf
} from '@diorama/server/serve'
import { type BulkStore, createStorageService, HttpError, type StorageService } from '@diorama/server/storage'
import { type AdmissionContext, ClusterAdmission } from './cluster-admission.js'
import { ClusterInstance } from './cluster-instance.js'
import { ClusterModeration } from './cluster-moderation.js'
import { type InstanceOpener, Placement, type InstanceName } from './placement.js'
import { PostgresBulkStore } from './postgres/bulk-store.js'
import { Database } from './postgres/database.js'
import { Leases } from './postgres/leases.js'
import { SceneCalls } from './postgres/scene-calls.js'
import { PostgresVersionStore } from './postgres/version-store.js'
import { PostgresStore } from './postgres/store.js'
import { RedisConnection } from './redis-connection.js'

export interface ClusterOptions extends ServerOptions {
  redisUrl: string
  postgresUrl: string
  /** The first is this node's own. */
  publicAddresses: string[]
  pageFolder: string
  /** A room closes when it has been empty for this long. */
  idleSeconds: number
}

const ROUND_MS = 1000
/** This many database connections serve the files that rooms read, and as many again serve downloads. */
const FILE_CONNECTIONS = 3
const RESTARTS = 'diorama:restarts'
/** The channel for a change of version that lets the players of working rooms finish. */
const UPDATES = 'diorama:updates'
/** How long a stopping node waits to say that it leaves, since Redis may be down. */
const LEAVE_TIMEOUT_MS = 2000

export class ClusterNode extends SceneServer implements AdmissionContext, InstanceOpener {
  declare readonly options: ClusterOptions
  /** The instances on this node, by the id of their Colyseus room. */
  readonly instances = new Map<string, ClusterInstance>()
  readonly placement: Placement
  readonly versions: PostgresVersionStore
  private readonly redis: RedisConnection
  private readonly database: Database
  /** With connections of its own, so that busy scenes cannot cost a room its lease. */
  private readonly leaseDatabase: Database
  /** With connections of its own too, so that reading files cannot starve the storage. */
  private readonly fileDatabase: Database
  /** Exports and imports hold a connection for minutes, so they have their own as well. */
  private readonly bulkDatabase: Database
  private readonly moderation: ClusterModeration
  private readonly calls = new SceneCalls()
  private readonly leases: Leases
  private readonly faults: { redis?: string; postgres?: string } = {}
  private readonly stopped = new AbortController()
  private isDraining = false

  constructor(address: string, options: ClusterOptions) {
    super(address, { ...options, lowersPriority: true })
    this.redis = new RedisConnection(options.redisUrl)
    this.database = new Database(options.postgresUrl)
    this.leaseDatabase = new Database(options.postgresUrl, { connections: 4, queryMs: 3000 })
    this.leases = new Leases(this.leaseDatabase)
    this.fileDatabase = new Database(options.postgresUrl, { connections: 2 * FILE_CONNECTIONS })
    this.versions = PostgresVersionStore.on(this.fileDatabase, FILE_CONNECTIONS)
    this.placement = new Placement(this.redis, options.publicAddresses[0])
    this.bulkDatabase = new Database(options.postgresUrl, { connections: 2, queryMs: 600_000 })
    this.moderation = new ClusterModeration({
      redis: this.redis,
      address: options.publicAddresses[0],
      nodes: () => (this.faults.redis ? undefined : this.placement.addresses),
      storageOf: (scene) => createStorageService(this.storeOf(scene))
    })
    const changed = async (name: string, restarts: boolean): Promise<void> =>
      void this.redis.presence.publish(restarts ? RESTARTS : UPDATES, name)
    this.publisher = {
      versions: PostgresVersionStore.on(this.fileDatabase, FILE_CONNECTIONS),
      pageFolder: options.pageFolder,
      changed,
      tryOut: (name, source) => this.tryOut(name, source, createStorageService(this.storeOf(name))),
      runningRooms: (name) => this.runningRooms(name)
    }
  }

  async start(): Promise<void> {
    await this.database.migrate()
    await this.redis.connected()
    await this.redis.presence.subscribe(RESTARTS, (name: string) => {
      for (const instance of this.instances.values())
        if (instance.options.scene === name) void instance.close('a restart was asked for')
    })
    await this.redis.presence.subscribe(UPDATES, (name: string) => {
      for (const instance of this.instances.values()) if (instance.options.scene === name) instance.isOutdated = true
      this.closeUnneededRooms()
    })
    await this.moderation.start()
    await this.placement.join(this)
    void this.repeat(() => this.renewLeases())
    void this.repeat(() => this.tendRooms())
  }

  find(path: string, query: URLSearchParams): Admission | undefined {
    const { name, rest } = locate(path)
    return SCENE_NAME.test(name) && (rest === '' || rest === '/') ? new ClusterAdmission(this, name, query) : undefined
  }

  /** A scene that is not published yet has a storage too, so that its values can be put in place first. */
  storageOf(name: string): StorageService | undefined {
    if (SCENE_NAME.test(name)) return this.moderation.moderated(name, createStorageService(this.storeOf(name)))
  }

  bulkStoreOf(name: string): BulkStore | undefined {
    if (SCENE_NAME.test(name)) return new PostgresBulkStore(this.bulkDatabase, name, this.options.storageQuotaBytes)
  }

  /** A scene that cannot start fails on every node. If that made them unhealthy, a load balancer would cut off all scenes. */
  health(): Health {
    const fault =
      [this.faults.redis, this.faults.postgres, this.isDraining && 'The node is draining.'].filter(Boolean).join(' ') ||
      undefined
    const failedStarts = [...this.scenes.values()].flatMap(({ name, hasStartFailed }) => (hasStartFailed ? name : []))
    return { healthy: !fault, fault, ...(failedStarts.length > 0 && { failedStarts }) }
  }

  placementFault(): string | undefined {
    if (this.isDraining) return 'the node is draining'
    return this.faults.redis && 'Redis is out of reach'
  }

  open(roomId: string, name: InstanceName): Promise<ClusterInstance> {
    return this.claim(roomId, name).catch((error: Error) => {
      this.logger.info({ event: 'not-opened', ...name }, '%s', error.message)
      throw error
    })
  }

  private async claim(roomId: string, { scene, number }: InstanceName): Promise<ClusterInstance> {
    const version = await versionOf(this.versions, scene)
    if (!version || !(await this.leases.claim(scene, number, roomId))) throw new Error('Another room has the lease.')
    const onClosed = async (): Promise<void> => {
      this.instances.delete(roomId)
      // Ignore a failed release: the lease expires by itself.
      await this.leases.release(roomId).catch(() => {})
      this.placement.unlist(roomId)
    }
    if (this.isDraining) return onClosed().then(() => Promise.reject(new Error('The node is draining.')))
    const store = this.storeOf(scene, roomId)
    const instance = new ClusterInstance({
      scene,
      number,
      version,
      store,
      versions: this.versions,
      server: this,
      moderation: this.moderation,
      onClosed
    })
    this.instances.set(roomId, instance)
    return instance
  }

  async stop(): Promise<void> {
    this.isDraining = true
    this.trials.stop()
    const left = this.placement.leave()
    await Promise.all(Array.from(this.instances.values(), (instance) => instance.close('the node is draining')))
    this.stopped.abort()
    await Promise.race([left, setTimeout(LEAVE_TIMEOUT_MS, undefined, { ref: false })])
    this.redis.close()
    await Promise.all(
      [this.database, this.leaseDatabase, this.fileDatabase, this.bulkDatabase].map((database) => database.close())
    )
  }

  private storeOf(scene: string, room?: string): PostgresStore {
    return new PostgresStore(this.database, scene, {
      room,
      calls: this.calls,
      quotaBytes: this.options.storageQuotaBytes
    })
  }

  private async runningRooms(scene: string): Promise<RunningRoom[]> {
    const rooms = this.faults.redis ? undefined : await this.placement.roomsOf(scene)
    if (rooms) return rooms
    throw new HttpError(503, 'Not every room says which version it runs, so nothing was deleted. Try again.')
  }

  private async repeat(round: () => Promise<void>): Promise<void> {
    const { signal } = this.stopped
    while (!signal.aborted) {
      await round().catch(
        (error: Error) =>
          signal.aborted || this.logger.error({ event: 'failed', err: error }, 'A round of upkeep failed.')
      )
      await setTimeout(ROUND_MS, undefined, { signal }).catch(() => {})
    }
  }

  /** With PostgreSQL down the rooms go on: no other node can take their leases either. */
  private async renewLeases(): Promise<void> {
    const held = [...this.instances]
    try {
      const kept = await this.leases.renew(held.map(([roomId]) => roomId))
      this.note('postgres', undefined)
      for (const [roomId, instance] of held)
        if (!kept.has(roomId)) void instance.close('another room has taken its place')
    } catch (error) {
      this.note('postgres', (error as Error).message)
    }
  }

  /** An outdated room does not wait out its idle time, since each joiner would get its version and start that time anew. */
  private closeUnneededRooms(): void {
    for (const instance of this.instances.values()) {
      if (instance.isOutdated && instance.supervised.hasStartFailed)
        void instance.close('its start failed, and a version has been published since')
      else if (instance.isOutdated && instance.isEmpty)
        void instance.close('it is empty, and a version has been published since')
      else if (instance.idleMs > this.options.idleSeconds * 1000) void instance.close('it is empty')
    }
  }

  private async tendRooms(): Promise<void> {
    this.closeUnneededRooms()
    this.note('redis', await this.redis.fault())
    if (this.faults.redis) return
    for (const [roomId, { isFull }] of this.instances) this.placement.setFull(roomId, isFull)
    await Promise.race([this.placement.announce(), setTimeout(ROUND_MS, undefined, { ref: false })])
  }

  private note(service: 'redis' | 'postgres', fault: string | undefined): void {
    if (fault && !this.faults[service]) this.logger.error({ event: 'outage', service }, '%s', fault)
    if (!fault && this.faults[service]) this.logger.info({ event: 'recovered', service }, 'It answers again.')
    this.faults[service] = fault
  }
}
