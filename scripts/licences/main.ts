/** Fails when a library that reaches users has no allowed licence or lacks its text, or when NOTICE is out of step. */
import { readFileSync } from 'node:fs'
import { packageContents } from '../packing/contents.js'
import { packagedLibraries, sceneLibraries } from './included.js'
import { installedLibraries } from './lockfile.js'
import { licenceProblems } from './rules.js'

const problems = licenceProblems({
  included: { ...(await packagedLibraries(await packageContents())), "in scenes' bundles": sceneLibraries() },
  installed: installedLibraries('.'),
  notice: readFileSync(process.argv[2] ?? 'NOTICE', 'utf8')
})
for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0
