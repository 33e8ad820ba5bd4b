/**
 * `npm run soak`: a calm scene and its players share one server with misbehaving scenes and players, slow readers, a locked
 * file, `kill -9`, and a card game whose rule must keep its secrets. It prints a report as JSON, and exits with 1 if a
 * promise of docs/limits.md was broken.
 */
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { parseArgs } from 'node:util'
import { seededRandom } from '@diorama/host'
import { SqliteStore } from '@diorama/server/storage'
import { freePort } from '../cluster-services.js'
import { CardPlayer } from './card-player.js'
import { HonestPlayer } from './honest-player.js'
import { type Act, OF_OTHERS, OF_SCENES, type Stage } from './mischief.js'
import { SoakServer, writeScenes } from './server.js'

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    seconds: { type: 'string', default: '600' },
    'cap-mb': { type: 'string', default: '2048' },
    /** For a machine that is busy with other work: the rate of ticks is reported, and not judged. */
    untimed: { type: 'boolean', default: false },
    /** Different scenes share a thread. They then have no time of their own, so the rate of ticks is not judged. */
    'shared-threads': { type: 'boolean', default: false }
  }
})
const [seed, seconds, capMb] = [values.seed, values.seconds, values['cap-mb']].map(Number)
if (!(Number.isInteger(seed) && seconds > 0 && capMb > 0))
  throw new Error('--seed, --seconds and --cap-mb take numbers.')
const sharesThreads = values['shared-threads']

const MEGABYTE = 1024 * 1024
const LEAST_TICKS_PER_SECOND = 29.5
const SAMPLE_MS = 5000
const CALM_ENTITIES = 110

const folder = mkdtempSync(join(tmpdir(), 'diorama-soak-'))
const server = new SoakServer(folder, await freePort(), capMb * MEGABYTE, sharesThreads)
const end = new AbortController()
const acts: Record<string, number> = {}
const sleep = (milliseconds: number): Promise<void> => setTimeout(milliseconds, undefined, end).catch(() => {})

/** Goes through all of the acts in a seeded order, again and again. One that meets a server that is down fails, and does not count. */
async function keepActing(list: [string, Act][], stage: Stage): Promise<void> {
  while (!end.signal.aborted) {
    const shuffled = list.map((entry) => ({ entry, rank: stage.random() })).sort((a, b) => a.rank - b.rank)
    for (const {
      entry: [name, act]
    } of shuffled) {
      if (end.signal.aborted) return
      await act(stage).then(
        () => (acts[name] = (acts[name] ?? 0) + 1),
        () => sleep(1000)
      )
    }
  }
}

/** The calm scene's ticks a second until `endsAt`: over all of that time, and in its slowest five seconds. */
async function measureLife(endsAt: number): Promise<{ mean: number; least: number }> {
  const sample = async (): Promise<{ ticks: number; at: number }> => ({
    ticks: await server.ticksOf('calm'),
    at: performance.now()
  })
  const samples = [await sample()]
  do {
    await setTimeout(SAMPLE_MS)
    samples.push(await sample())
  } while (performance.now() + SAMPLE_MS < endsAt)
  const rate = (from: number, to: number): number =>
    Number((((samples[to].ticks - samples[from].ticks) * 1000) / (samples[to].at - samples[from].at)).toFixed(1))
  return { mean: rate(0, samples.length - 1), least: Math.min(...samples.slice(1).map((_, i) => rate(i, i + 1))) }
}

async function countLost(scene: string, keys: string[]): Promise<number> {
  const store = new SqliteStore(server.storagePathOf(scene))
  const stored = await Promise.all(keys.map((key) => store.get('world', key))).finally(() => store.close())
  return keys.filter((key, i) => stored[i] !== JSON.stringify(key)).length
}

async function soak(): Promise<{ faults: string[] }> {
  writeScenes(folder)
  await server.start()
  const filmPath = await server.publishFilm()
  const stageOf = (stream: number): Stage => ({ server, filmPath, random: seededRandom(seed * 10 + stream) })
  const scenes = [...Array(6).fill('calm'), 'locked']
  const players = scenes.map((scene, i) => new HonestPlayer(server.urlOf(`/scenes/${scene}`), `player ${i}`))
  const cardPlayers = Array.from({ length: 3 }, () => new CardPlayer(server.urlOf('/scenes/cards')))
  const misdeedsIn = (scene: string): [string, Act][] =>
    Object.entries(OF_SCENES).map(([name, act]) => [name, act(scene)])
  const running = Promise.all([
    ...players.map((player) => player.play(end.signal)),
    ...cardPlayers.map((player) => player.connect()),
    ...[misdeedsIn('first'), misdeedsIn('second'), Object.entries(OF_OTHERS), Object.entries(OF_OTHERS)].map(
      (list, i) => keepActing(list, stageOf(i))
    )
  ])

  const { random } = stageOf(9)
  const lives = []
  for (const endsAt = performance.now() + seconds * 1000; ; await server.kill().then(() => server.start())) {
    const lifeMs = Math.min(seconds * 400, 60_000 + random() * 60_000)
    const isLast: boolean = lives.length > 0 && performance.now() + lifeMs * 1.5 > endsAt
    lives.push(await measureLife(isLast ? endsAt : performance.now() + lifeMs))
    if (isLast) break
  }
  end.abort()
  await running
  const isBehind = (player: HonestPlayer): boolean => player.countEntities() !== CALM_ENTITIES
  for (let tries = 0; tries < 300 && players.some(isBehind); tries++) await setTimeout(100)
  const playersBehind = players.filter(isBehind).length
  await server.kill()
  for (const player of [...players, ...cardPlayers]) player.close()

  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b, 0)
  let lostWrites = 0
  for (const [i, { acknowledged }] of players.entries()) lostWrites += await countLost(scenes[i], acknowledged)
  const { deaths, deathsInSharedThreads, lastDeaths, peakBytes } = server
  const report = {
    seed,
    kills: lives.length,
    ticksPerSecond: lives,
    peakMb: Math.round(peakBytes / MEGABYTE),
    acknowledgedWrites: sum(players.map(({ acknowledged }) => acknowledged.length)),
    lostWrites,
    cardValues: sum(cardPlayers.map(({ ownValues }) => ownValues)),
    deaths,
    deathsInSharedThreads,
    lastDeaths,
    acts
  }
  const checks = {
    'The calm scene fell behind its ticks.':
      !values.untimed && !sharesThreads && !lives.every(({ mean }) => mean >= LEAST_TICKS_PER_SECOND),
    'The process passed its memory cap.': peakBytes > capMb * MEGABYTE,
    'An acknowledged write was lost.': lostWrites > 0,
    'A player never had a write acknowledged.': players.some(({ acknowledged }) => acknowledged.length === 0),
    'A broken number reached a player.': players.some(({ brokenNumbers }) => brokenNumbers > 0),
    "A player got another's card.": cardPlayers.some(({ othersValues }) => othersValues > 0),
    'A player had a face without its card.': cardPlayers.some(({ facesWithoutCard }) => facesWithoutCard > 0),
    'A player never got a card.': cardPlayers.some(({ ownValues }) => ownValues === 0),
    "A player did not end with the server's state.": playersBehind > 0,
    'No scene died in a shared thread, so the run proves nothing of those.':
      sharesThreads && deathsInSharedThreads === 0,
    'Something died that was not at fault.': Object.keys(deaths).some((name) => name !== 'first' && name !== 'second')
  }
  return { ...report, faults: Object.entries(checks).flatMap(([fault, holds]) => (holds ? fault : [])) }
}

const report = await soak().catch((error: Error) => ({
  peakMb: Math.round(server.peakBytes / MEGABYTE),
  faults: [error.message]
}))
await server.kill()
rmSync(folder, { recursive: true, force: true })
console.log(JSON.stringify(report, null, 2))
process.exit(report.faults.length > 0 ? 1 : 0)
