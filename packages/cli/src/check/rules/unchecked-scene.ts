/** A run that showed little of the scene must not pass for a clean one. */
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { HOST_LACKS } from './scene-errors.js'

export function* uncheckedScene({ visit: { errors, serverErrors } }: Evidence): Iterable<Finding> {
  const stop = [...errors, ...serverErrors].find(
    ({ context, message, fatal }) => context === 'main()' && !fatal && HOST_LACKS.test(message)
  )
  if (stop)
    yield {
      code: 'scene-unchecked',
      severity: 'warning',
      message: `main() ended at a call that fails offline${stop.frames[0] ? `, at ${stop.frames[0]}` : ''}, so what it makes after that was not checked.`,
      remedy: 'Catch that failure, or build the scene first. A player whose request fails sees no more than this.'
    }
}
