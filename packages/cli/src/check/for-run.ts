/** The findings that `diorama run` adds to the world's own diagnostics. They need no release and no second run. */
import { folderOptions } from '@diorama/build'
import type { World } from '@diorama/world'
import { countUsage } from '@diorama/world/internal'
import { countBudgets } from './budgets.js'
import { FileIndex } from './file-index.js'
import type { Finding } from './finding.js'
import { judge, referenceBy } from './rules/missing-files.js'
import { overBudget } from './rules/over-budget.js'

/** The world loads these components' files, and says itself if one is missing. */
const LOADED = ['GltfContainer', 'AudioSource', 'VideoPlayer']

function missingIn(dir: string, world: World): Finding[] {
  const named = [...world.paths.named].filter(([, { component = '' }]) => !LOADED.includes(component))
  const files = named.length > 0 && folderOptions(dir).files
  if (!files) return []
  const index = new FileIndex(files.list(), files)
  return named.flatMap(([path, naming]) => (index.find(path) ? [] : judge(referenceBy(world, path, naming), index)))
}

export function findingsOfRun(dir: string, world: World): Finding[] {
  const budgets = countBudgets(world.parcelCount, countUsage(world))
  return [...missingIn(dir, world), ...overBudget({ budgets })].map((finding) => ({ ...finding, severity: 'warning' }))
}
