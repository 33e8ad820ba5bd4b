/** What `serve` does alike for a single server and for a node of a cluster. */
import { ProjectError } from '@diorama/build'
import { type ServerOptions, type RunningServer, serve, type SceneServer } from '@diorama/server/serve'
import { STOP_SIGNALS } from '../stop-signals.js'
import { adminToken } from '../usage-error.js'
import { limitsOf, type SceneFlags } from './scene-flags.js'

export interface ServeFlags extends SceneFlags {
  port: number
  host: string
  publicAddress?: string[]
  watch?: boolean
  optimise: boolean
  realm?: string
  maxPlayers?: number
  maxEntities?: number
  rateLimit?: number
  storageQuota?: number
  redis?: string
  postgres?: string
  idleSeconds?: number
  spareThreads?: number
  roomsPerThread?: number
  scenesPerThread?: number
  rpcUrl?: string
  trustRealm?: string[]
  contentServer?: string
}

const MEGABYTE = 1024 * 1024

export async function listen<S extends SceneServer>(
  flags: ServeFlags,
  create: (address: string, options: ServerOptions) => S,
  prepare: (sceneServer: S) => Promise<void>
): Promise<RunningServer<S>> {
  const { host, port, rateLimit, storageQuota, maxEntities } = flags
  const options = {
    publicAddresses: flags.publicAddress,
    adminToken: adminToken(),
    isPreview: flags.watch || flags.realm !== undefined,
    rpcUrl: flags.rpcUrl,
    trustedRealms: flags.trustRealm,
    contentServer: flags.contentServer,
    engine: flags.engine,
    spareThreads: flags.spareThreads,
    roomsPerThread: flags.roomsPerThread,
    scenesPerThread: flags.scenesPerThread,
    limits: limitsOf(flags),
    allowedHosts: !flags.offline && (flags.allowHost ?? []),
    connectionLimits: { maxPlayers: flags.maxPlayers, packetsPerSecond: rateLimit },
    creationLimits: maxEntities === undefined ? {} : { entitiesPerPlayer: maxEntities },
    storageQuotaBytes: storageQuota && storageQuota * MEGABYTE
  }
  try {
    const server = await serve(flags, (address, output) => create(address, { ...options, output }), prepare)
    if (flags.engine === 'v8')
      server.sceneServer.logger.warn('V8 is no sandbox: these scenes can do all that this process can.')
    return server
  } catch (error) {
    const { syscall, code } = error as NodeJS.ErrnoException
    if (syscall !== 'listen' && syscall !== 'getaddrinfo') throw error
    throw new ProjectError(`Cannot listen on ${host}:${port} (${code}). Choose another with --port or --host.`)
  }
}

/** Returns a function that tells whether a signal has come. */
export function stopOnSignal({ logger }: SceneServer, stop: () => Promise<void>): () => boolean {
  let isStopping = false
  for (const signal of STOP_SIGNALS)
    process.on(signal, async () => {
      if (isStopping) return
      isStopping = true
      logger.info({ event: 'stopping', signal }, 'Stopping.')
      await stop()
      logger.info({ event: 'stopped' }, 'Stopped.')
    })
  return () => isStopping
}
