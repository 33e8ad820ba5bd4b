import { type Command, InvalidArgumentError, Option } from 'commander'
import { wholeNumber } from '../flag-values.js'
import { addCommand, withOptimiseFlag } from './shared-flags.js'

/** From the least grave to the most. */
export const LOG_LEVELS = ['info', 'warn', 'error']

function playerAddress(text: string): string {
  if (/^0x[0-9a-f]{40}$/i.test(text.trim())) return text.trim().toLowerCase()
  throw new InvalidArgumentError("Give the player's address: 0x and 40 hexadecimal digits.")
}

/** Adds the commands that read a server's log, and the stacks in it. */
export function addLogCommands(program: Command): void {
  addCommand(program, 'logs', "follow a scene's log on a running server; needs DIORAMA_ADMIN_TOKEN or DCL_PRIVATE_KEY")
    .alias('sdk-server-logs')
    .option('-t, --target <url>', 'the scene', 'http://127.0.0.1:8100')
    .option('--player <address>', 'show only the lines about this player', playerAddress)
    .addOption(new Option('--level <level>', 'show only the lines of this level and graver ones').choices(LOG_LEVELS))
    .option('--retry-seconds <count>', 'how long to try again after losing the server', wholeNumber(0, 1e9), 120)
    .action(async (options) => (await import('../commands/logs.js')).logs(options))

  withOptimiseFlag(
    addCommand(program, 'stack', 'turn the stack of an error in a production bundle into your own files and lines')
  )
    .argument('[file]', 'any text with the stack in it (default: standard input)')
    .option('--map <file>', 'the source map to use (default: the one that fits, of those kept and of a new build)')
    .action(async (file, options) => (await import('../commands/stack.js')).stack(file, options))
}
