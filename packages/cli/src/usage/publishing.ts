import type { Command } from 'commander'
import { wholeNumber } from '../flag-values.js'
import { addCommand, withOptimiseFlag } from './shared-flags.js'

/** Adds the commands that show and change which version of a scene a server runs. */
export function addPublishingCommands(program: Command): void {
  withOptimiseFlag(
    addCommand(program, 'publish', 'build the scene, and send it to a server or a cluster; needs DIORAMA_ADMIN_TOKEN')
  )
    .requiredOption('-t, --target <url>', 'the server, or any node')
    .option('--name <name>', "what it is served as (default: its folder's)")
    .option('--restore [version]', 'send nothing, and go back to this version (default: the one before)')
    .option('--skip-trial', 'let the version take over without trying its start first')
    .option('--keep <count>', 'then delete all but this many of the newest versions', wholeNumber(1, 1e6))
    .option('--restart', 'restart the rooms that have players, too')
    .option('--skip-type-check', 'do not check types')
    .action(async (options) => (await import('../commands/publish.js')).publish(options))

  addCommand(
    program,
    'versions',
    "list a published scene's versions, and the rooms that run them; needs DIORAMA_ADMIN_TOKEN"
  )
    .requiredOption('-t, --target <url>', 'the server, or any node')
    .option('--name <name>', "what it is served as (default: its folder's)")
    .option('--json', 'print JSON, not a table')
    .action(async (options) => (await import('../commands/versions.js')).listVersions(options))
}
