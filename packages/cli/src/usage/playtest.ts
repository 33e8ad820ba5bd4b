import type { Command } from 'commander'
import { wholeNumber } from '../flag-values.js'
import { addCommand } from './shared-flags.js'

/** Adds the command that looks for bugs by playing. */
export function addPlaytestCommand(program: Command): void {
  addCommand(program, 'playtest', 'let seeded players look for bugs, and write a failing test for each')
    .option('--seconds <count>', 'how long to play, in real time (default: 60)', wholeNumber(1, 86_400))
    .option('--actions <count>', 'stop after so many; without --seconds, the run repeats exactly', wholeNumber(1, 1e9))
    .option('--seed <number>', "the seed of the players' choices", wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--players <count>', 'the most who are in the scene at once', wholeNumber(1, 16), 3)
    .option('--json', 'print the report as JSON, and everything else to stderr')
    .action(async (options) => (await import('../commands/playtest.js')).playtest(options))
}
