/** What the build warns of, and what in scene.json would stop a deployment or strand a player. */
import { deployProblems } from '@diorama/build'
import type { Evidence } from '../evidence.js'
import { type Code, type Finding, type Severity, splitRemedy } from '../finding.js'

/** The build writes its warnings for a terminal, and the bundler quotes the line after a blank one. */
function findingFrom(code: Code, severity: Severity, printed: string): Finding {
  const [text] = printed.replace(/^(warning:|▲ \[WARNING]) /, '').split('\n')
  const [, file, line] = /([^\s"]+\.\w+):(\d+)/.exec(printed) ?? []
  const message = file && !text.includes(file) ? `${file}:${line}: ${text}` : text
  return { code, severity, file, line: line ? Number(line) : undefined, ...splitRemedy(message, 'Correct that line.') }
}

export function* sceneSettings({ project, release }: Evidence): Iterable<Finding> {
  const { errors, warnings } = deployProblems(project, [])
  for (const text of errors) yield findingFrom('scene-settings', 'error', text)
  for (const text of warnings) yield findingFrom('scene-settings', 'warning', text)
  for (const text of release.warnings) yield findingFrom('build-warning', 'warning', text)
}
