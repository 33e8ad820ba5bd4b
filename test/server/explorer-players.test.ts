/** A bundle that dials a real `diorama serve` by itself, from a host with the desktop explorer's habits. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { World } from '@diorama/world'
import { Avatars } from '../../packages/server/src/movement/avatars.js'
import { Outbox } from '../../packages/server/src/delivery/outbox.js'
import { movementRulesOf } from '../../packages/server/src/scene-source.js'
import { freePort } from '../../scripts/cluster-services.js'
import { joinFromExplorer, METADATA, sceneWithServerAt } from '../support/explorer-player.js'
import { diorama, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { createBot, startServer, until } from '../support/servers.js'

it('shares state, is held to the rules, follows corrections, and comes back after a restart', async () => {
  const port = String(await freePort())
  const spawnPoints = [{ position: { x: 2, y: 0, z: 2 } }]
  const dir = await sceneWithServerAt(
    `ws://127.0.0.1:${port}`,
    { serverStrict: true, spawnPoints },
    `share('run ' + Math.random())`
  )
  // The player is there first, so their first dial fails.
  const player = await joinFromExplorer(dir)
  const stranger = await joinFromExplorer(dir, { ...METADATA, parcel: '9,9' })
  const server = await startServer(dir, ['--port', port])
  const bot = await createBot(server.url).connect()
  await until(player.isReady)
  expect(await player.ask('[from, getPlayer({ userId: from }).name]')).toEqual([player.address, 'Ada'])
  await bot.run(`share('é'.repeat(5000))`)
  await until(() => player.texts().length === 2 && bot.texts().length === 2)
  expect(player.texts()).toEqual(bot.texts())
  await until(() => stranger.errors.length > 0)
  expect(stranger.errors).toEqual([expect.stringContaining('asked for by a scene on other parcels')])

  player.run(`for (const [entity] of engine.getEntitiesWith(Note)) Note.getMutable(entity).text = 'mine'`)
  await server.logged(({ msg }) => msg.includes('a change to Note, which no validator allows'))
  await until(() => !player.texts().includes('mine'))

  player.avatar.teleport({ x: 2, y: 0, z: 4 })
  await until(() => bot.others[0].position.z === 4)
  player.avatar.teleport({ x: 15, y: 0, z: 15 })
  await until(() => player.avatar.position.x === 2)
  expect(player.lines.at(-1)).toMatch('The server put the player back')

  const before = player.texts()
  await server.kill()
  await until(() => !player.isReady())
  await startServer(dir, ['--port', port])
  await until(player.isReady)
  expect(player.texts()).toEqual([expect.stringMatching(/^run /)])
  expect(before).not.toContain(player.texts()[0])
  expect(player.errors).toEqual([])
})

it('leaves the dialling code out of a scene that names no server, and lets neither believe a teleport for its sake', async () => {
  const dir = await sceneWithServerAt('wss://play.example.com')
  const codeOf = () => readFileSync(join(dir, 'bin/index.js'), 'utf8')
  const clientTeleports = () => movementRulesOf({ sceneJson: {}, bundle: { code: codeOf() } }).clientTeleports
  expect([codeOf().includes('getHeaders'), clientTeleports()]).toEqual([true, false])
  await diorama('build', '--dir', dir, '--production', '--skip-type-check')
  expect([codeOf().includes('getHeaders'), clientTeleports()]).toEqual([true, false])
  writeFiles(dir, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } })
  await diorama('build', '--dir', dir, '--production', '--skip-type-check')
  expect(codeOf()).not.toContain('getHeaders')
})

describe('the moves of a player who has a whole world to walk in', () => {
  const sceneJson = {
    ...SCENE_JSON,
    serverStrict: true,
    serverUrl: 'wss://play.example.com/',
    spawnPoints: [{ position: { x: [1, 3], y: [0, 0], z: [1, 3] } }]
  }

  /** Resolves to the reasons for which steps were refused, and to where the server has the player in the end. */
  async function walk(...steps) {
    const user = { userId: 'server', displayName: '', isGuest: true }
    const world = await World.create({ layout: sceneJson, user })
    const refused = []
    const movement = movementRulesOf({ sceneJson, bundle: { code: '' } })
    const players = { moveAsExplorers: true, leaveRoomOutside: false }
    const avatars = new Avatars(world, new Outbox(), {
      movement,
      players,
      onRefusal: ({ reason }) => refused.push(reason)
    })
    avatars.join(1, { ...user, userId: '0x1' })
    for (const [x, y, z] of steps) {
      avatars.advance(1 / 30)
      avatars.move(1, { epoch: refused.length, position: { x, y, z }, yaw: 0, isByScene: false })
      world.step(1 / 30)
    }
    return { refused, at: Object.values(world.players.all.at(-1).position) }
  }

  it('are taken from far away, from a roof next door, and at a spawn point', async () => {
    expect(await walk([16.2, 0, 8], [15.9, 0, 8])).toEqual({ refused: [], at: [15.9, 0, 8] })
    expect(await walk([16.2, 30, 8], [15.9, 29.9, 8])).toEqual({ refused: [], at: [15.9, 29.9, 8] })
    expect(await walk([900, 0, 900], [3, 0, 1])).toEqual({ refused: [], at: [3, 0, 1] })
  })

  it('are refused if they step out at one edge and in at another', async () => {
    expect(await walk([2, 0, 2], [-1, 0, 2], [17, 0, 15], [15, 0, 15])).toEqual({
      refused: ['a move that was too fast'],
      at: [2, 0, 2]
    })
  })

  it("may have the desktop explorer's two held jumps, and no more", async () => {
    const climb = (metres) => Array.from({ length: metres * 10 + 1 }, (_, i) => [8, i / 10, 8])
    expect((await walk(...climb(6.4))).refused).toEqual([])
    expect((await walk(...climb(8))).refused[0]).toMatch('no jump explains')
  })
})
