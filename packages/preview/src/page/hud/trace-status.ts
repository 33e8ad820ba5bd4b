import type { Trace } from '@diorama/host'

/** Says whose trace is playing, and how far it has got. */
export function traceStatus({ title, ticks, isCut }: Trace, tick: number): string {
  const player = ticks[0].viewing!.players[0].identity.displayName
  const end = `It has ended, at tick ${ticks.length}.${isCut ? ' The test went on, but the file was full.' : ''}`
  return `The trace of ${player} in "${title}". ${tick < ticks.length ? `Tick ${tick} of ${ticks.length}.` : end}`
}
