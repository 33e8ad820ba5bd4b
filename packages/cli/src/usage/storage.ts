import { Argument, type Command } from 'commander'
import { addCommand, dataOption } from './shared-flags.js'

/** Adds the commands that read and change what a server stores. */
export function addStorageCommands(program: Command): void {
  const placed = (stored: Command): Command =>
    stored
      .addOption(dataOption())
      .option('-t, --target <url>', 'a scene on a running server; needs DIORAMA_ADMIN_TOKEN')

  const storage = program.command('storage').description("read and change a server's stored values and variables")
  const SCOPES = { scene: "the scene's own values", player: "one player's values", env: 'variables' } as const
  for (const [scope, description] of Object.entries(SCOPES)) {
    placed(addCommand(storage, scope, description))
      .addArgument(
        new Argument('<action>').choices([...(scope === 'env' ? [] : ['get']), 'list', 'set', 'delete', 'clear'])
      )
      .argument('[key]', 'for list, the start of the keys')
      .option('-v, --value <text>', 'what to set')
      .option('--json', 'the value is JSON, not text')
      .option('-a, --address <address>', 'the player')
      .option('-c, --confirm', 'go ahead with clear')
      .action(async (action, key, options) =>
        (await import('../commands/storage.js')).storage(scope as keyof typeof SCOPES, action, key, options)
      )
  }
  placed(addCommand(storage, 'import', "take over the official SDK's server-storage.json"))
    .argument('[file]', "by default, the one in the scene's node_modules")
    .option('--overwrite', 'replace stored values that differ')
    .action(async (file, options) => (await import('../commands/storage.js')).importStorage(file, options))

  addCommand(storage, 'migrate', 'copy a SQLite storage to a scene on a cluster, or on another server')
    .argument('[file]', "by default, the scene's own")
    .addOption(dataOption())
    .requiredOption('-t, --target <url>', 'the scene; needs DIORAMA_ADMIN_TOKEN')
    .option('--overwrite', 'replace stored values that differ')
    .action(async (file, options) => (await import('../commands/storage.js')).migrateStorage(file, options))

  placed(addCommand(program, 'deploy-env', "set or delete one of a server's variables"))
    .argument('<name>')
    .option('-v, --value <text>', 'what to set')
    .option('-d, --delete', 'delete it')
    .action(async (name, options) => (await import('../commands/storage.js')).deployEnv(name, options))
}
