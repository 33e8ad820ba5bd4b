import { createRequire } from 'node:module'
import { ProjectError } from '@diorama/build'
import type * as Cluster from '@diorama/cluster'
import { PAGE_FOLDER } from '@diorama/preview/page-folder'
import { UsageError } from '../usage-error.js'
import { listen, type ServeFlags, stopOnSignal } from './listen.js'

const DEFAULT_IDLE_SECONDS = 60
const LAST_LINES_MS = 200

/** Its libraries are installed only by those who run a cluster. */
function loadCluster(): Promise<typeof Cluster> {
  return import('@diorama/cluster').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error
    const { peerDependencies } = createRequire(import.meta.url)('@diorama/cluster/package.json')
    const packages = Object.entries<string>(peerDependencies).map(([name, range]) => `"${name}@${range}"`)
    throw new ProjectError(
      `A cluster needs more packages. Install them beside Diorama:\n\n  npm install ${packages.join(' ')}`
    )
  })
}

export async function serveCluster(folders: string[], flags: ServeFlags): Promise<void> {
  const {
    redis: redisUrl,
    postgres: postgresUrl,
    publicAddress: publicAddresses,
    idleSeconds = DEFAULT_IDLE_SECONDS
  } = flags
  if (!redisUrl || !postgresUrl || !publicAddresses)
    throw new UsageError('A node of a cluster needs all of --redis, --postgres and --public-address.')
  // These may hold passwords, so neither is repeated.
  if (!/^rediss?:\/\//.test(redisUrl) || !URL.canParse(redisUrl))
    throw new UsageError('Write --redis as redis://HOST:PORT, or rediss:// for TLS.')
  if (!/^postgres(ql)?:\/\//.test(postgresUrl))
    throw new UsageError('Write --postgres as postgres://USER@HOST:PORT/DATABASE.')
  if (folders.length > 0 || [flags.watch, flags.realm, flags.bundle, flags.data].some(Boolean))
    throw new UsageError(
      'A cluster runs what "diorama publish" has sent it. Leave out folders, --watch, --realm, --bundle and --data.'
    )
  const { ClusterNode } = await loadCluster()
  const cluster = { redisUrl, postgresUrl, publicAddresses, idleSeconds, pageFolder: PAGE_FOLDER }
  const { sceneServer, stop } = await listen(
    flags,
    (address, options) => new ClusterNode(address, { ...options, ...cluster }),
    (node) => node.start()
  )
  stopOnSignal(sceneServer, async () => {
    await stop()
    // With Redis down, Colyseus never gets to clear its timers.
    setTimeout(() => process.exit(), LAST_LINES_MS).unref()
  })
  sceneServer.logger.info(
    { event: 'listening', url: `ws://${sceneServer.address}` },
    'Joined the cluster as %s.',
    publicAddresses[0]
  )
}
