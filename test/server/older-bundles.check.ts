/** Real servers, and players whose bundles are of another version or release. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { freePort } from '../../scripts/cluster-services.js'
import { joinFromExplorer } from '../support/explorer-player.js'
import { createFolder, createScene, diorama, ROOT, runScene, SCENE_JSON } from '../support/scenes.js'
import { createBot, startServer, until } from '../support/servers.js'

const version = (serverUrl, fields, values) =>
  createScene(
    `import { engine, Schemas } from '@dcl/sdk/ecs'
    import { isOutdated, isServer, isStateSynchronized } from '@dcl/sdk/network'
    import { serve } from './server'
    import { Note, Wallet } from './shared'
    const values = (component) => [...engine.getEntitiesWith(component)].map(([, value]) => value)
    Object.assign(globalThis, {
      isStateSynchronized,
      seen: () => JSON.stringify({ isOutdated: isOutdated(), wallets: values(Wallet), notes: values(Note) })
    })
    if (isServer()) engine.defineComponent('Ledger', { total: Schemas.Int })
    export function main() {
      if (isServer()) serve()
    }`,
    {
      'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true, serverUrl, serverFiles: ['src/server.ts'] },
      'src/shared.ts': `import { engine, Schemas } from '@dcl/sdk/ecs'
        enum Metal { Gold, Silver }
        export const Note = engine.defineComponent('Note', { text: Schemas.String })
        export const Wallet = engine.defineComponent('Wallet', { ${fields}, metal: Schemas.EnumNumber(Metal, 0) })`,
      'src/server.ts': `import { engine, Schemas } from '@dcl/sdk/ecs'
        import { registerMessages, syncEntity } from '@dcl/sdk/network'
        import { setInterest } from '@dcl/sdk/server'
        import { Note, Wallet } from './shared'
        export function serve() {
          registerMessages({ audit: Schemas.Int })
          setInterest({ rule: () => true })
          const entity = engine.addEntity()
          Note.create(entity, { text: 'hello' })
          Wallet.create(entity, { ${values} })
          syncEntity(entity, [Note, Wallet])
        }`
    }
  )

it('keeps a production bundle in another explorer from misreading an updated server, and logs only that', async () => {
  const port = String(await freePort())
  const url = `ws://127.0.0.1:${port}`
  const first = version(url, 'coins: Schemas.Int', 'coins: 5')
  const second = version(url, 'gems: Schemas.Int, coins: Schemas.Int', 'gems: 777, coins: 5')
  const differences = ({ lines }) => lines.map(({ msg }) => msg).filter((text) => text.startsWith('The bundle of'))
  const notes = [{ text: 'hello' }]

  const server = await startServer(first, ['--port', port])
  expect(await diorama('build', '--dir', first, '--for-players', '--skip-type-check')).toMatchObject({ code: 0 })
  expect(readFileSync(join(first, 'bin/index.js'), 'utf8')).not.toContain('Ledger')
  const player = await joinFromExplorer(first)
  const seen = () => JSON.parse(player.run('seen()'))
  await until(() => seen().notes.length > 0)
  expect(seen()).toEqual({ isOutdated: false, wallets: [{ coins: 5, metal: 0 }], notes })
  await server.kill()
  expect(differences(server)).toEqual([])

  const updated = await startServer(second, ['--port', port])
  const bot = await createBot(updated.url).connect()
  await until(() => differences(updated).length > 0 && bot.texts().length > 0)
  expect(seen()).toEqual({ isOutdated: true, wallets: [], notes })
  expect(differences(updated)).toEqual([
    expect.stringContaining(`${player.address} has another schema for the synced component "Wallet"`)
  ])
  expect(player.errors).toEqual([])
})

it('lets a new bundle join a server’s bundle of version 0.1.0, which refuses nothing', async () => {
  const dir = join(ROOT, 'examples/counter')
  const code = gunzipSync(readFileSync(join(ROOT, 'test/released/counter.js.gz')))
  const bundle = join(createFolder({ 'counter.js': code }), 'counter.js')
  const server = await startServer(dir, ['--data', createFolder(), '--bundle', bundle])
  const { entities, errors } = await runScene(dir, '--server', server.url, '--ticks', '60')
  expect(errors).toEqual([])
  expect(Object.values(entities).flatMap((each) => each.TextShape?.text ?? [])).toEqual(['0'])
  expect(server.lines.filter(({ event }) => event === 'refused')).toEqual([])
})
