import { brokenEntities } from './broken-entity.js'
import { brokenRules } from './broken-rule.js'
import { brokenTexts } from './broken-text.js'
import { disagreements } from './disagreement.js'
import { errors } from './error.js'
import type { FindingKind } from './finding.js'
import { growth } from './growth.js'
import { missedByJoiners } from './missed-by-joiner.js'
import { refusals } from './refusal.js'
import { unreachables } from './unreachable.js'

export const FINDING_KINDS: FindingKind[] = [
  errors,
  brokenRules,
  brokenTexts,
  brokenEntities,
  refusals,
  missedByJoiners,
  disagreements,
  growth,
  unreachables
]
