/** What goes wrong during a soak. Each act takes a few seconds, and touches only the soak's own server and files. */
import { once } from 'node:events'
import { connect } from 'node:net'
import { setTimeout } from 'node:timers/promises'
import { type WireFrame, joinText, PROTOCOL } from '@diorama/crdt'
import { components, Schemas } from '@diorama/ecs'
import { encodeFrames } from '@diorama/host'
import { Bot } from '@diorama/server/bot'
import { createSigner } from '@diorama/server/keys'
import Database from 'libsql'
import { WebSocket } from 'ws'
import type { SoakServer } from './server.js'

export interface Stage {
  server: SoakServer
  filmPath: string
  random(): number
}

export type Act = (stage: Stage) => Promise<unknown>

const ACT_MS = 3000
const STATE_REQUEST: WireFrame = { type: 'binary', data: Uint8Array.of(8) }
const BROKEN_NUMBERS = [NaN, Infinity, -Infinity, 1e20, 3e38]
const MISDEEDS = 'logs errors components reads lists writes addresses broadcasts crumbs copies files heap loop'.split(
  ' '
)

async function asBot(url: string, act: (bot: Bot) => unknown): Promise<void> {
  const bot = new Bot(url, { reconnects: false })
  try {
    await act(bot)
    await setTimeout(ACT_MS)
  } finally {
    bot.close()
  }
}

/** A player of the calm scene who says whatever `speak` makes, thirty times a second. */
const rawPlayer =
  (speak: (stage: Stage, socket: WebSocket) => unknown): Act =>
  async (stage) => {
    const url = new URL(stage.server.urlOf('/scenes/calm'))
    const socket = new WebSocket(url, PROTOCOL).on('error', () => {})
    const signal = AbortSignal.timeout(ACT_MS * 3)
    try {
      const { nonce } = JSON.parse((await once(socket, 'message', { signal }))[0])
      socket.send(JSON.stringify({ authChain: createSigner().sign(joinText(url.host, url.pathname, nonce)) }))
      await once(socket, 'message', { signal })
      for (let tick = 0; tick < 90 && socket.readyState === socket.OPEN; tick++) {
        speak(stage, socket)
        await setTimeout(33)
      }
    } finally {
      socket.terminate()
    }
  }

const pick = <T>(list: T[], random: () => number): T => list[Math.floor(random() * list.length)]

async function writeBadValues(bot: Bot, { random }: Stage): Promise<void> {
  const Note = bot.engine.defineComponent('Note', { text: Schemas.String })
  const Transform = components.Transform(bot.engine)
  await bot.connect()
  for (const [entity] of [...bot.engine.getEntitiesWith(Note)].slice(0, 20)) {
    Transform.getMutable(entity).position.y = pick(BROKEN_NUMBERS, random)
    Note.getMutable(entity).text = 'y'.repeat(12_000)
  }
}

/** Opens connections that ask for a large file and read none of it. */
const stalledDownloads =
  (connections: number, requestsEach: number): Act =>
  async ({ server, filmPath }) => {
    const sockets = Array.from({ length: connections }, () => connect(server.port, '127.0.0.1').on('error', () => {}))
    for (const socket of sockets) socket.write(`GET ${filmPath} HTTP/1.1\r\nhost: soak\r\n\r\n`.repeat(requestsEach))
    await setTimeout(ACT_MS)
    for (const socket of sockets) socket.destroy()
  }

async function lockStorage({ server }: Stage): Promise<void> {
  const database = new Database(server.storagePathOf('locked'))
  database.exec('PRAGMA busy_timeout = 200; BEGIN IMMEDIATE')
  await setTimeout(ACT_MS * 2)
  database.exec('ROLLBACK')
  database.close()
}

export const OF_SCENES: Record<string, (scene: string) => Act> = Object.fromEntries(
  MISDEEDS.map((name) => [
    name,
    (scene: string): Act =>
      ({ server }) =>
        asBot(server.urlOf(`/scenes/${scene}`), async (bot) => {
          const room = bot.network.registerMessages({ misbehave: Schemas.String })
          await bot.connect({ timeoutMs: ACT_MS })
          await room.send('misbehave', name)
        })
  ])
)

export const OF_OTHERS: Record<string, Act> = {
  'broken moves': rawPlayer(({ random }, socket) => {
    const position = { x: 8, y: random() < 0.5 ? pick(BROKEN_NUMBERS, random) : 0, z: 8 }
    const move: WireFrame = {
      type: 'move',
      epoch: Math.floor(random() * 3),
      isByScene: true,
      position,
      yaw: pick(BROKEN_NUMBERS, random)
    }
    socket.send(encodeFrames([move]))
  }),
  'broken values': (stage) => asBot(stage.server.urlOf('/scenes/calm'), (bot) => writeBadValues(bot, stage)),
  garbage: rawPlayer(({ random }, socket) =>
    socket.send(
      encodeFrames([{ type: 'binary', data: Uint8Array.from({ length: 200 }, (_, i) => random() * (i ? 256 : 14)) }])
    )
  ),
  flood: rawPlayer((_, socket) =>
    socket.send(encodeFrames(Array(90).fill({ type: 'text', packet: { bus: 'text', message: 'x'.repeat(400) } })))
  ),
  'asking again': rawPlayer((_, socket) => socket.send(encodeFrames([STATE_REQUEST]))),
  'not reading': rawPlayer((_, socket) => socket.send(encodeFrames([STATE_REQUEST]), () => socket.pause())),
  'stalled downloads': stalledDownloads(50, 1),
  'requests sent ahead': stalledDownloads(5, 200),
  'a locked file': lockStorage
}
