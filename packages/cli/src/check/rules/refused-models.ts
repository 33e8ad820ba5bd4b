/** Models in which the Khronos glTF validator finds an error. One explorer may show such a model, and another not. */
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'

/** Exporters leave sums such as 1.000001, which no player can see. */
const ROUNDING = 'ACCESSOR_WEIGHTS_NON_NORMALIZED'

export function* refusedModels({ modelErrors }: Evidence): Iterable<Finding> {
  for (const [file, errors] of modelErrors) {
    if (errors.length === 0) continue
    const { code, message, pointer } = errors.find((each) => each.code !== ROUNDING) ?? errors[0]
    const more = errors.length > 1 ? `, and ${errors.length - 1} more` : ''
    yield {
      code: 'model-refused',
      severity: code === ROUNDING ? 'note' : 'warning',
      file,
      message: `The Khronos validator refuses ${file}: ${message.replace(/\.$/, '')} (${code}${pointer ? ` at ${pointer}` : ''})${more}.`,
      remedy: 'Import it into a modelling program, and export it again as glTF 2.0.'
    }
  }
}
