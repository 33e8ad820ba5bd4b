import { resolve } from 'node:path'
import { readJson, folderOptions } from '@diorama/build'
import { digestOf, parseRecording, Playthrough, Tracer } from '@diorama/host'
import { startSceneInNode } from '@diorama/host/node'
import { codeOf, type LoadOptions, startOptions } from './load.js'
import { checkOptions } from './options.js'
import { Session } from './session.js'
import { TestScene } from './test-scene.js'
import { watchers } from './watchers.js'

/** How `replay` builds the scene. The player, the seed, the clock and the explorer come from the recording. */
export interface ReplayOptions extends Pick<
  LoadOptions,
  'allowErrors' | 'bundle' | 'release' | 'optimise' | 'limits' | 'fetch' | 'stubs'
> {
  /** Stops after this many, in place of the recording's end. */
  ticks?: number
}

/** A scene at the end of a replay, from where the test can play on. */
export interface ReplayedScene extends TestScene {
  /** Whether the whole state was, at the end, what it was when the recording was saved. */
  readonly endedAsRecorded: boolean
}

/**
 * Plays a recording from the preview against the scene's present code. What the internet, a server and other players
 * said comes from the file. The test can then go on with the scene.
 */
export async function replay(dir: string, file: string, options: ReplayOptions = {}): Promise<ReplayedScene> {
  checkOptions(options, ['allowErrors', 'bundle', 'release', 'optimise', 'limits', 'fetch', 'stubs', 'ticks'])
  const { value, refuse } = readJson(resolve(dir, file), file)
  const {
    user,
    seed,
    startTimeMs,
    isAuthoritative,
    explorer,
    isPublished,
    arrival,
    requests,
    inputs,
    digest,
    ...recording
  } = parseRecording(value, refuse)
  const { ticks = recording.ticks } = options
  if (!Number.isInteger(ticks) || ticks < 0 || ticks > recording.ticks)
    throw new Error(`${file} cannot be played for ${ticks} ticks. Give a whole number up to ${recording.ticks}.`)

  const session = new Session({ ...options, explorer, user })
  const built = await codeOf(dir, options)
  const own = startOptions(session, options)
  const awaited = inputs.filter((input) => input.type === 'answer' && input.isAwaited)
  const tracer = (session.tracer = watchers.traces && new Tracer(built.initialState, explorer))
  // The browser played the sounds and videos, and its news of them is among the inputs.
  const scene = {
    ...folderOptions(dir),
    bundle: built,
    initialState: built.initialState,
    measureMedia: undefined,
    tracer
  }
  const missing: string[] = []
  const onRequest = (name: string): void => {
    const url = /\S+:\/\/\S+/.exec(name)?.[0] ?? ''
    if (requests && (name.startsWith('socket') || !session.fetchStubs.has(url))) missing.push(name)
  }
  const play = await Playthrough.start(
    { user, seed, startTimeMs, isAuthoritative, explorer, isPublished, arrival },
    { awaited, requests, onRequest, internet: requests && { fetch: own.fetch } },
    async (given) => session.adopt(built, await startSceneInNode({ ...scene, ...own, ...given }))
  )
  session.clock.tick = () => play.tick()
  session.checkStubs()
  for (let tick = 0, next = 0; tick < ticks && !play.simulation.ended; tick++) {
    for (; inputs[next]?.tick <= tick; next++) play.give(inputs[next])
    await session.advance(1)
    if (missing.length > 0)
      throw new Error(
        `${file} has no answer to ${missing.at(-1)}, which the scene asked for by tick ${tick + 1}. Record it again, or give replay a stub in its fetch option.`
      )
  }
  await session.advance(0)
  const endedAsRecorded = digestOf(play.simulation.world) === digest
  play.driver.letGo()
  play.internet = { fetch: own.fetch }
  return Object.assign(new TestScene(session), { endedAsRecorded })
}
