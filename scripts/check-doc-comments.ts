/** Fails if a part of the API that authors import has no doc comment, or has an example that does not compile. */
import { relative } from 'node:path'
import { ENTRIES, ROOT } from './reference/entries.js'
import { errorsInExamples, examplesOf } from './reference/examples.js'
import { packedProgram } from './reference/packed-program.js'
import { type Part, survey } from './reference/undocumented.js'

function complaint({ name, declaration }: Part): string {
  const source = relative(ROOT, declaration.getSourceFile().fileName).replace(/dist(.*)\.d\.ts$/, 'src$1.ts')
  const place = source.includes('generated') ? 'scripts/codegen/descriptions' : source
  return `${name} has no doc comment. Write one in ${place}, and build again.`
}

const entries = Object.values(ENTRIES)
const { parts, undocumented } = survey(packedProgram(entries), entries)
const problems = [...undocumented.map(complaint), ...errorsInExamples(examplesOf(parts))]
if (problems.length > 0) {
  console.error(problems.join('\n'))
  process.exitCode = 1
}
