import { Argument, type Command } from 'commander'
import type * as Moderation from '../commands/moderation.js'
import type * as Transfers from '../commands/storage-transfer.js'
import { addCommand, dataOption } from './shared-flags.js'

const TARGET = ['-t, --target <url>', 'a scene on a running server; needs DIORAMA_ADMIN_TOKEN'] as const
const NAME = ['--name <name>', 'the name that the scene was published under'] as const

/** Adds the flags that say which storage is meant. */
const placed = (command: Command): Command =>
  command
    .addOption(dataOption())
    .option(...NAME)
    .option(...TARGET)

/** Adds those flags to a command that can make a storage. */
const placedOrNew = (command: Command): Command =>
  placed(command).option('--create', 'make a new storage if --data has none for this scene')

function addTransferCommands(storage: Command): void {
  const transfers = (): Promise<typeof Transfers> => import('../commands/storage-transfer.js')
  placed(addCommand(storage, 'export', 'write all values, variables and bans to a new text file'))
    .argument('<file>', 'or - for stdout')
    .option('--no-env', 'leave the variables out, since they may be secrets')
    .action(async (file, options) => (await transfers()).exportStorage(file, options))

  placedOrNew(addCommand(storage, 'import', "take in an export, a backup or the official SDK's server-storage.json"))
    .argument('[file]', "or - for an export on stdin; by default, the official file in the scene's node_modules")
    .option('--overwrite', 'replace stored values that differ')
    .action(async (file, options) => (await transfers()).importStorage(file, options))

  placed(addCommand(storage, 'backup', 'copy the storage to a new SQLite file, also while its server runs'))
    .argument('<file>')
    .action(async (file, options) => (await transfers()).backUpStorage(file, options))

  addCommand(storage, 'migrate', 'copy a SQLite storage to a scene on a cluster, or on another server')
    .argument('[file]', "by default, the scene's own")
    .addOption(dataOption())
    .option(...NAME)
    .requiredOption('-t, --target <url>', 'the scene; needs DIORAMA_ADMIN_TOKEN')
    .option('--overwrite', 'replace stored values that differ')
    .action(async (file, options) => (await transfers()).migrateStorage(file, options))
}

function addModerationCommands(program: Command): void {
  const moderation = (): Promise<typeof Moderation> => import('../commands/moderation.js')
  const REASON = ['-r, --reason <text>', 'what the player is told'] as const
  addCommand(program, 'kick', 'send a player away from a scene on a running server')
    .argument('<address>')
    .requiredOption(...TARGET)
    .option(...NAME)
    .option(...REASON)
    .action(async (address, options) => (await moderation()).kick(address, options))

  placedOrNew(addCommand(program, 'ban', 'send a player away, and keep their address out of the scene'))
    .argument('<address>')
    .option(...REASON)
    .action(async (address, options) => (await moderation()).ban(address, options))

  placed(addCommand(program, 'unban', 'lift the ban of an address'))
    .argument('<address>')
    .action(async (address, options) => (await moderation()).unban(address, options))

  placed(addCommand(program, 'bans', "list a scene's banned addresses")).action(async (options) =>
    (await moderation()).listBans(options)
  )
}

/** Adds the commands that read and change what a server stores, its bans among that. */
export function addStorageCommands(program: Command): void {
  const storage = program.command('storage').description("read and change a server's stored values and variables")
  const SCOPES = { scene: "the scene's own values", player: "one player's values", env: 'variables' } as const
  for (const [scope, description] of Object.entries(SCOPES)) {
    placedOrNew(addCommand(storage, scope, description))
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
  placed(addCommand(storage, 'players', 'list the players who have stored values'))
    .argument('[key]', 'only those who have this key, each with its value')
    .action(async (key, options) => (await import('../commands/storage.js')).listPlayers(key, options))
  addTransferCommands(storage)

  placedOrNew(addCommand(program, 'deploy-env', "set or delete one of a server's variables"))
    .argument('<name>')
    .option('-v, --value <text>', 'what to set')
    .option('-d, --delete', 'delete it')
    .action(async (name, options) => (await import('../commands/storage.js')).deployEnv(name, options))
  addModerationCommands(program)
}
