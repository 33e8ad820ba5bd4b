/** A player in an explorer that has no room for the scene, and signs for it as explorers do. */
import { createSigner } from '@diorama/server/keys'
import { startInForeignHost } from './foreign-host.js'
import { built, createScene, SCENE_JSON } from './scenes.js'
import { afterTest, servedSource } from './servers.js'

export const CITY = { hostname: 'realm-provider.decentraland.org', serverName: 'main' }
export const METADATA = { sceneId: 'bafyscene', parcel: '0,0', signer: 'decentraland-kernel-scene', realm: CITY }

/** What `getHeaders` gives (ADR-44, ADR-289). */
export function signedBy(signer, path, metadata = METADATA, timestamp = Date.now()) {
  const json = JSON.stringify(metadata)
  const chain = signer.sign(['get', path, timestamp, json].join(':').toLowerCase())
  return {
    ...Object.fromEntries(chain.map((link, i) => [`x-identity-auth-chain-${i}`, JSON.stringify(link)])),
    'x-identity-timestamp': String(timestamp),
    'x-identity-metadata': json
  }
}

const FOR_PLAYERS = `
  import { isStateSynchronized } from '@dcl/sdk/network'
  import { teleportPlayer } from '@dcl/sdk/server'
  Object.assign(globalThis, {
    isStateSynchronized,
    teleportPlayer,
    texts: () => JSON.stringify([...engine.getEntitiesWith(Note)].map(([, { text }]) => text).sort()),
    ask: async (code) => (await requests.request('run', { text: code })).text
  })`

/** Like `servedScene`, with a `serverUrl`, and built. */
export const sceneWithServerAt = (serverUrl, settings = {}, more = '') =>
  built(
    createScene(servedSource(more) + FOR_PLAYERS, {
      'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true, serverUrl, ...settings }
    })
  )

export async function joinFromExplorer(dir, metadata = METADATA) {
  const signer = createSigner()
  const player = await startInForeignHost(dir, {
    user: { userId: signer.address, displayName: 'Ada', isGuest: true },
    realm: {
      baseUrl: `https://${CITY.hostname}`,
      realmName: 'main',
      networkId: 1,
      commsAdapter: '',
      isPreview: false,
      isConnectedSceneRoom: false
    },
    sign: async ({ url }) => signedBy(signer, new URL(url).pathname, metadata)
  })
  let ticking = Promise.resolve()
  const timer = setInterval(() => (ticking = ticking.then(() => player.simulation.tick())), 1000 / 30)
  afterTest(() => (clearInterval(timer), ticking))
  return {
    ...player,
    address: signer.address,
    avatar: player.simulation.world.players.local,
    isReady: () => player.run('isStateSynchronized()'),
    texts: () => JSON.parse(player.run('texts()')),
    /** Has the server's scene evaluate some code. */
    ask: async (code) => JSON.parse(await player.run(`ask(${JSON.stringify(code)})`))
  }
}
