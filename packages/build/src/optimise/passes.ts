/**
 * Every change that a production build makes to code for the sake of speed or size. Each keeps the meaning of valid code,
 * and leaves alone whatever it cannot prove to be the SDK's. docs/performance.md has the gain of each.
 */
import type { SceneFacts } from '../analysis/scene-facts.js'
import { ProjectError } from '../project/project-error.js'
import { compileElements } from './elements.js'
import { noteAddressReads } from './interest-rules.js'
import { importMathMembers } from './math-members.js'
import { speedUpQueryLoops } from './query-loops.js'
import type { SourceEdit } from './source-edit.js'
import { keepSystemNames } from './system-names.js'
import { lowerVariables } from './variables.js'

export interface Pass {
  name: string
  /** Changes one module, of the author's or of a library. */
  source?(edit: SourceEdit, facts: SceneFacts): void
  /** Changes the minified bundle, and moves nothing in it. */
  bundle?(code: string): string
}

/** In the order in which they run. */
export const PASSES: readonly Pass[] = [
  { name: 'elements', source: compileElements },
  { name: 'query loops', source: speedUpQueryLoops },
  { name: 'maths members', source: importMathMembers },
  { name: 'system names', source: keepSystemNames },
  { name: 'interest rules', source: noteAddressReads },
  { name: 'variables', bundle: lowerVariables }
]

export const OWN_FAULT =
  'This is a fault in Diorama, and not in the scene. Please report it. Until then, add --no-optimise.'

/** A pass that fails ends the build, since leaving it out in silence would hide a fault and lose speed unnoticed. */
export function runPass<T>({ name }: Pass, label: string, run: () => T): T {
  try {
    return run()
  } catch (error) {
    throw new ProjectError(`The optimisation "${name}" failed on ${label}: ${(error as Error).message}\n${OWN_FAULT}`)
  }
}
