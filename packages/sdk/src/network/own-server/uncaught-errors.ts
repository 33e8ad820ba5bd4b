/** Gathers a player's uncaught errors in someone else's explorer, which does not do so as Diorama's hosts do. */
import { ErrorOutbox } from '@diorama/crdt'
import type { Faults } from '@diorama/ecs/internal'
import { hooks } from '../../hooks.js'
import { encodeUtf8 } from '../../internal/utf8.js'

/** The bundler adds it at the end of the bundle. `probe` is made on `line`, and shows how far the host has moved the code. */
declare const dioramaBundle: (() => { name: string; line: number; probe: Error }) | undefined
declare const addEventListener: ((type: string, listener: (event: { reason: unknown }) => void) => void) | undefined

/** The end of a frame, as each engine writes it: the last word of the script's name, a line and a column. */
const PLACE = /([^\s(@]*):(\d+):(\d+)\)?$/
const MAX_FRAME_LENGTH = 300

const placesIn = (stack: unknown): string[][] =>
  String(stack)
    .split('\n')
    .map((frame) => PLACE.exec(frame.slice(-MAX_FRAME_LENGTH))?.slice(1))
    .filter((place) => place !== undefined)

function framesOf(error: unknown): string[] {
  if (!(error instanceof Error) || typeof dioramaBundle !== 'function') return []
  const { name, line, probe } = dioramaBundle()
  const [[ownScript, probeLine] = []] = placesIn(probe.stack)
  return placesIn(error.stack)
    .filter(([script]) => script === ownScript)
    .map(([, at, column]) => `${name}:${Number(at) - Number(probeLine) + line}:${column}`)
}

function messageOf(error: unknown): string {
  try {
    if (error instanceof Error) return error.name === 'Error' ? String(error.message) : String(error)
    return String(typeof error === 'object' ? JSON.stringify(error) : error)
  } catch {
    return 'a value that cannot be shown'
  }
}

/** `onFatal` is called if the scene fails to start, after which no tick will come. */
export function gatherErrors(faults: Faults, onFatal: () => void): ErrorOutbox {
  const outbox = new ErrorOutbox({ encode: encodeUtf8 })
  const add = (error: unknown, context: string, fatal = false): void =>
    outbox.add({ context, message: messageOf(error), frames: framesOf(error), fatal })
  faults.onUncaught = add
  hooks.onLoadFailed = (error) => {
    add(error, 'its top-level code', true)
    onFatal()
  }
  // Only an explorer that runs in a browser tells of a promise that the SDK was never given.
  if (typeof addEventListener === 'function')
    addEventListener('unhandledrejection', ({ reason }) => add(reason, 'a promise that nothing awaits'))
  return outbox
}
