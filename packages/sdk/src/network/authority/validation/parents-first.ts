import { keyOf, type NetworkIdentity } from '../../packets.js'
import type { Proposal } from './proposals.js'

/**
 * Orders a packet's proposals so that a parent comes before its children, whose validators can then be told of it. Those
 * about one entity keep their order.
 */
export function parentsFirst(
  proposals: Proposal[],
  parentOf: (proposal: Proposal) => NetworkIdentity | undefined
): Proposal[] {
  if (proposals.length < 2 || !proposals.some(parentOf)) return proposals
  const firstByKey = new Map(proposals.map((proposal) => [keyOf(proposal), proposal] as const).reverse())
  const ordered = new Set<Proposal>()
  for (const proposal of proposals) {
    const ancestry = new Set<Proposal>()
    for (let next: Proposal | undefined = proposal; next && !ordered.has(next) && !ancestry.has(next);) {
      ancestry.add(next)
      const parent = parentOf(next)
      next = parent && firstByKey.get(keyOf(parent))
    }
    for (const each of [...ancestry].reverse()) ordered.add(each)
  }
  return [...ordered]
}
