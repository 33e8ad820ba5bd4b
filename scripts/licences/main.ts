/** Fails when a library that reaches users has no allowed licence or lacks its text, or when NOTICE is out of step. */
import { readFileSync } from 'node:fs'
import { build } from 'esbuild'
import { PREVIEW_BUILD } from '../preview-build.js'
import { copiedLibraries, previewLibraries, sceneLibraries } from './included.js'
import { installedLibraries } from './lockfile.js'
import { licenceProblems } from './rules.js'

// The preview is bundled afresh, since the last build may be older than its sources.
const { metafile } = await build({ ...PREVIEW_BUILD, write: false })

const problems = licenceProblems({
  included: {
    'in the preview': previewLibraries(metafile),
    'copied into the package': copiedLibraries(),
    "in scenes' bundles": sceneLibraries()
  },
  installed: installedLibraries('.'),
  notice: readFileSync(process.argv[2] ?? 'NOTICE', 'utf8')
})
for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0
