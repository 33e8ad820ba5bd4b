/** Three real nodes, which stay up from test to test. */
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { freePort, startPostgres, startRedis } from '../../scripts/cluster-services.js'
import { CLI } from './scenes.js'
import { admin, servedScene, spawnCli, until } from './servers.js'

/** A node's way to a service, which a test can cut without a word to either end. */
async function createCable(service) {
  const sockets = new Set()
  let isCut = false
  const server = createServer((near) => {
    const far = connect(service.port, '127.0.0.1')
    for (const [from, to] of [
      [near, far],
      [far, near]
    ]) {
      sockets.add(from)
      from.on('data', (bytes) => to.write(bytes)).on('error', () => {})
      from.on('close', () => (sockets.delete(from), to.destroy()))
      if (isCut) from.pause()
    }
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return {
    url: service.url.replace(service.port, server.address().port),
    setCut(cut) {
      isCut = cut
      for (const socket of sockets) socket[cut ? 'pause' : 'resume']()
    }
  }
}

async function createNode(redis, postgres) {
  const host = `127.0.0.1:${await freePort()}`
  const cables = [await createCable(redis), await createCable(postgres)]
  const node = {
    host,
    urlOf: (name) => `ws://${host}/scenes/${name}`,
    health: async () => (await fetch(`http://${host}/health`)).json(),
    setCut: (isCut) => cables.forEach((cable) => cable.setCut(isCut)),
    async start() {
      const places = ['--redis', cables[0].url, '--postgres', cables[1].url, '--public-address', host]
      Object.assign(
        node,
        spawnCli(
          [
            'serve',
            '--port',
            host.split(':')[1],
            '--offline',
            '--spare-threads',
            '1',
            '--idle-seconds',
            '2',
            ...places
          ],
          {},
          CLI
        )
      )
      await node.logged(({ event }) => event === 'listening')
    }
  }
  await node.start()
  return node
}

export async function startCluster() {
  const [redis, postgres] = await Promise.all([startRedis(), startPostgres()])
  const nodes = await Promise.all([0, 1, 2].map(() => createNode(redis, postgres)))
  /** Each room of a scene, with the node that has it. */
  async function roomsOf(name, among = nodes) {
    const all = await Promise.all(
      among.map(async (node) =>
        Object.entries((await node.health()).scenes).map(([id, room]) => ({ id, node, ...room }))
      )
    )
    return all.flat().filter(({ id }) => id.split('.')[0] === name)
  }
  return {
    redis,
    postgres,
    nodes,
    roomsOf,
    healthy: () =>
      until(async () => (await Promise.all(nodes.map((node) => node.health()))).every(({ healthy }) => healthy)),
    async publish(name, more = '', settings = {}, files = {}, ...flags) {
      const dir = servedScene(more, settings, files)
      const result = await admin(
        'publish',
        '--dir',
        dir,
        '--target',
        nodes[0].urlOf(name),
        '--skip-type-check',
        '--skip-trial',
        ...flags
      )
      expect(result).toMatchObject({ code: 0 })
      return result.stdout
    },
    async stop() {
      await Promise.all(nodes.map((node) => node.kill()))
      await Promise.all([redis.remove(), postgres.remove()])
    }
  }
}
