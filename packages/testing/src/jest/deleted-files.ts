/** Jest picks tests by following changed files to those that import them, and it cannot follow a file that is gone. */
import { spawnSync } from 'node:child_process'
import { parseArgs } from 'node:util'

const NOT_IMPORTED = /\.((test|spec)\.[jt]sx?|md)$/

/** The commands with which git lists the same changes as jest would look at. There are none if jest will not look. */
function listingsFor(jestArguments: string[]): string[][] {
  const args = jestArguments.map((each) =>
    each.replace(/^--[\w-]+/, (flag) => flag.replace(/\b-(\w)/g, (_, letter: string) => letter.toUpperCase()))
  )
  const options = { onlyChanged: { type: 'boolean', short: 'o' }, changedSince: { type: 'string' } } as const
  const flags: Record<string, unknown> = parseArgs({ args, options, strict: false }).values
  const isOn = (name: string): boolean => Boolean(flags[name]) && flags[name] !== 'false'
  if (isOn('watch') || isOn('watchAll') || isOn('all')) return []
  if (isOn('lastCommit')) return [['show', '--pretty=format:', 'HEAD']]
  const since = isOn('changedFilesWithAncestor') ? 'HEAD^' : flags.changedSince
  const uncommitted = [['diff'], ['diff', '--cached']]
  if (since) return [['diff', `${since}...HEAD`], ...uncommitted]
  return isOn('onlyChanged') ? uncommitted : []
}

/**
 * A file that was deleted or renamed, among the changes that jest's arguments ask about. It is looked for in `folders`,
 * which are git's pathspecs. Outside a repository there is none, and jest says what is wrong.
 */
export function deletedFile(dir: string, folders: string[], jestArguments: string[]): string | undefined {
  const deletions = ['--name-only', '--no-renames', '--diff-filter=D', '-z', '--', ...folders]
  return listingsFor(jestArguments)
    .flatMap(
      (listing) =>
        spawnSync('git', [...listing, ...deletions], { cwd: dir })
          .stdout?.toString()
          .split('\0') ?? []
    )
    .find((path) => path && !NOT_IMPORTED.test(path))
}
