import { setTimeout } from 'node:timers/promises'
import { bundle, loadProject, folderOptions } from '@diorama/build'
import { guestIdentity, PlayerSession, TICK_SECONDS, UNCONNECTED_REALM } from '@diorama/host'
import { startSceneInNode } from '@diorama/host/node'
import { Bot } from '@diorama/server/bot'
import { dial } from '@diorama/server/connect'
import { createSigner } from '@diorama/server/keys'
import { median, printTable, printTarget, rounded } from '../report.js'
import { withServer } from './process.js'

const JOINS = 10_000
const AT_ONCE = 25
const READINGS = 5
const GIVE_UP_MS = 20_000

/** From dialling until a scene in QuickJS, and its world, have the state. */
async function timeScene(dir: string, code: string, url: string): Promise<number> {
  const signer = createSigner()
  const user = { ...guestIdentity(1), userId: signer.address }
  const session = new PlayerSession(UNCONNECTED_REALM)
  let said: string | undefined
  const { simulation } = await startSceneInNode({
    ...folderOptions(dir),
    ...{ user, comms: session, realm: UNCONNECTED_REALM, seed: 1, startTimeMs: Date.now() },
    bundle: { code, path: 'bin/index.js' },
    onLog: ({ text }) => (said = text),
    onError: ({ message }) => (said = message)
  })
  session.attach(simulation.world)
  const from = performance.now()
  const wire = dial(new URL(url), {
    ...user,
    signer,
    onMessage: (bytes) => session.onMessage(bytes),
    onClose: () => session.onClose()
  })
  while (said === undefined && performance.now() - from < GIVE_UP_MS) {
    await setTimeout(TICK_SECONDS * 1000)
    await session.tick(simulation, wire)
  }
  const milliseconds = performance.now() - from
  wire.close()
  simulation.dispose()
  if (said !== '5000') throw new Error(`The joiner should have 5000 entities, but says: ${said}`)
  return milliseconds
}

async function timeBot(url: string): Promise<number> {
  const from = performance.now()
  const bot = await new Bot(url).connect()
  bot.close()
  return performance.now() - from
}

export function benchJoin(): Promise<void> {
  return withServer('warehouse', [], async ({ dir, url }) => {
    const { code } = await bundle(loadProject(dir), { production: true })
    const [sceneMs, botMs]: number[][] = [[], []]
    for (let i = 0; i < 7; i++) {
      sceneMs.push(await timeScene(dir, code, url))
      botMs.push(await timeBot(url))
    }
    printTable(
      ['Joiner', 'First, ms', 'Median of 7, ms'],
      Object.entries({ 'A scene in QuickJS': sceneMs, 'A bot': botMs }).map(([name, all]) => [
        name,
        rounded(all[0]),
        rounded(median(all))
      ])
    )
    printTarget('Time for a scene to get 5,000 synced entities, ms', median(sceneMs), { atMost: 1000 })
  })
}

export function benchChurn(): Promise<void> {
  return withServer('crowd', [], async ({ url, read }) => {
    const rows: number[][] = []
    let begun = 0
    for (let reading = 1; reading <= READINGS; reading++) {
      const visit = async (): Promise<void> => {
        while (begun < (JOINS * reading) / READINGS) {
          begun++
          const bot = await new Bot(url, { keepsState: false }).connect()
          bot.moveTo({ x: 9, y: 0, z: 8 })
          bot.close()
        }
      }
      await Promise.all(Array.from({ length: AT_ONCE }, visit))
      await setTimeout(500)
      const { get } = await read()
      rows.push([
        get('diorama_joins_total'),
        get('diorama_scene_heap_bytes') / 1000,
        get('process_resident_memory_bytes') / 1e6
      ])
    }
    printTable(
      ['Joins and leaves', "Scene's heap, KB", 'Process, MB'],
      rows.map(([joins, ...sizes]) => [String(joins), ...sizes.map(rounded)])
    )
    const [first, last] = [rows[0], rows.at(-1)!]
    printTarget("The scene's heap at the end, over that at the first reading", last[1] / first[1], { atMost: 1.1 })
    printTarget('The same of the process', last[2] / first[2], { atMost: 1.2 })
  })
}
