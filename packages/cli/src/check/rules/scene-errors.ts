/** Errors that the scene did not catch, on a player's machine or on its server. */
import type { SceneError } from '@diorama/host'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'

/** How the host refuses what it lacks, such as the network. An explorer would have answered. */
export const HOST_LACKS = /this host has no /
const PLACE = /([^()]+):(\d+):\d+\)?$/

export function* sceneErrors({ desktop, phone }: Evidence): Iterable<Finding> {
  const sides: [string, SceneError[]][] = [
    [' on the server', [...phone.serverErrors, ...(desktop?.serverErrors ?? [])]],
    ['', desktop?.errors ?? []],
    [desktop ? ' on a phone' : '', phone.errors]
  ]
  const seen = new Set<string>()
  for (const [side, errors] of sides)
    for (const { context, message, frames, fatal } of errors) {
      if (seen.size === seen.add(message + frames[0]).size || (HOST_LACKS.test(message) && !fatal)) continue
      const [, file, line] = PLACE.exec(frames[0] ?? '') ?? []
      const where = `${side} in ${context}${file ? `, at ${file}:${line}` : ''}`
      yield {
        code: 'scene-error',
        severity: 'error',
        file,
        line: line ? Number(line) : undefined,
        message: `The scene ${fatal ? 'stopped' : 'threw an error'}${where}: ${message.trim().replace(/\.$/, '')}.`,
        remedy: 'Correct the code there. "diorama run" prints the whole stack.'
      }
    }
}
