import { type Command, InvalidArgumentError, Option } from 'commander'
import { wholeNumber } from '../flag-values.js'
import { addCommand, withOptimiseFlag } from './shared-flags.js'

/** Only a file with this ending is known for a report, and kept out of deployments. */
function pageFile(path: string): string {
  if (/\.html?$/i.test(path)) return path
  throw new InvalidArgumentError('Give a file whose name ends in .html.')
}

export function addCheckCommand(program: Command): void {
  withOptimiseFlag(addCommand(program, 'check', 'build the release, run it briefly, and say what players will suffer'))
    .option('--strict', 'exit with 1 for a warning too')
    .option('--all', 'list every finding, and not only the first five of each code')
    .option('--json', 'print the whole report as JSON, and the summary to stderr')
    .addOption(
      new Option('--html [file]', 'also write one page with pictures').preset('check.html').argParser(pageFile)
    )
    .option('--ticks <count>', 'how long the scene runs, at 30 a second', wholeNumber(1, 1e6), 60)
    // Scripts pass these to `run`, and a check always does as they ask.
    .addOption(new Option('--offline').hideHelp())
    .addOption(new Option('--skip-type-check').hideHelp())
    .action(async (options) => (await import('../commands/check.js')).check(options))
}
