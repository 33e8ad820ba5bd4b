import type { Command } from 'commander'
import { wholeNumber } from '../flag-values.js'
import { addCommand } from './shared-flags.js'

/** Adds the commands that read a server's log. */
export function addLogCommands(program: Command): void {
  addCommand(program, 'logs', "follow a scene's log on a running server, as the address of DCL_PRIVATE_KEY")
    .alias('sdk-server-logs')
    .option('-t, --target <url>', 'the scene', 'http://127.0.0.1:8100')
    .option('--retry-seconds <count>', 'how long to try again after losing the server', wholeNumber(0, 1e9), 120)
    .action(async (options) => (await import('../commands/logs.js')).logs(options))
}
