/** Counts that pass the limits of the scene's parcels, or those of the mobile app. */
import { type Budget, formatAmount } from '../budgets.js'
import type { Finding } from '../finding.js'
import { listed } from '../words.js'

const REMEDIES: Record<Budget['kind'], string> = {
  triangles: 'Simplify the heaviest models, or show fewer at once.',
  entities: 'Merge things that never move into one model, and remove entities that are no longer needed.',
  meshes: 'Join the meshes of each model, or show fewer at once.',
  geometries: 'Use copies of the same few models in place of many different ones.',
  materials: 'Give shapes the same few materials, and merge those inside models.',
  textures: 'Put small textures together in one atlas.',
  colliders: 'Give models a few simple collider meshes, and take colliders off what nobody touches.',
  download: 'Shrink the largest files, and list those that the scene does not need in .dclignore.'
}

function findingFor(budget: Budget, used: number, limit: string): Omit<Finding, 'code' | 'severity'> {
  const { kind, heaviest } = budget
  const shares = heaviest.slice(0, 3).map(({ name, used }) => `${name} (${formatAmount(budget, used)})`)
  const amount = `${formatAmount(budget, used)} ${kind === 'download' ? 'of files' : kind}`
  return {
    message: `The scene has ${amount}, and ${limit}.${shares.length > 0 ? ` The heaviest: ${listed(shares)}.` : ''}`,
    remedy: REMEDIES[kind],
    file: heaviest[0]?.isFile ? heaviest[0].name : 'scene.json'
  }
}

export function* overBudget({ budgets }: { budgets: Budget[] }): Iterable<Finding> {
  for (const budget of budgets) {
    const { kind, used, usedOnPhone, parcelLimit = Infinity, mobileSoftLimit, mobileHardLimit } = budget
    if (used > parcelLimit)
      yield {
        code: 'parcel-budget',
        // Servers refuse too large a deployment. The other limits are advice.
        severity: kind === 'download' ? 'error' : 'warning',
        ...findingFor(budget, used, `the limit of its parcels is ${formatAmount(budget, parcelLimit)}`)
      }
    if (usedOnPhone <= mobileSoftLimit) continue
    const [severity, name, limit] =
      usedOnPhone > mobileHardLimit
        ? (['error', 'hard', mobileHardLimit] as const)
        : (['warning', 'soft', mobileSoftLimit] as const)
    yield {
      code: 'mobile-budget',
      severity,
      ...findingFor(budget, usedOnPhone, `the mobile app's ${name} limit is ${formatAmount(budget, limit)}`)
    }
  }
}
