/** The commands and their flags. Each command is loaded when it runs, so that a build does not wait for QuickJS. */
import { createRequire } from 'node:module'
import { Command, Option } from 'commander'
import { addInspectFlags } from './inspect-flags.js'
import { refuseDownloads, templateName, TEMPLATES } from './official-spellings.js'
import { addCheckCommand } from './usage/check.js'
import { addLogCommands } from './usage/logs.js'
import { addPlaytestCommand } from './usage/playtest.js'
import { addPublishingCommands } from './usage/publishing.js'
import { addCommand, dataOption, explorerOption, withInternetFlags, withOptimiseFlag } from './usage/shared-flags.js'
import { addStorageCommands } from './usage/storage.js'
import { UsageError } from './usage-error.js'
import { pictureSize, point, publicAddress, timestamp, webAddress, wholeNumber } from './flag-values.js'

export const program = new Command('diorama')
  .description('Builds, runs and tests Decentraland SDK7 scenes.')
  .version(createRequire(import.meta.url)('../package.json').version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride()

const command = (name: string, description: string): Command => addCommand(program, name, description)

command('init', 'write a starter scene')
  .addOption(new Option('--project <kind>').hideHelp())
  .addOption(new Option('--github-repo <url>').hideHelp())
  .hook('preAction', (init) => refuseDownloads(init.opts()))
  .addOption(
    new Option('--template <api>', 'a plain scene, a game among peers or with a server, an older API, or a library')
      .choices(TEMPLATES)
      .argParser(templateName)
      .default('sdk7')
  )
  .option('-y, --yes', 'write into a folder that is not empty; no file is ever replaced')
  .option('--skip-install', 'has no effect: nothing is installed')
  .action(async (options) => (await import('./commands/init.js')).init(options))

withOptimiseFlag(command('build', 'bundle the scene to the "main" of its scene.json, and check its types'))
  .option('-p, --production', 'minify and optimise, and write the source map beside the bundle')
  .option('--for-players', "write the production bundle that players get, without the server's code")
  .option('-w, --watch', 'build again on every change')
  .option('--skip-type-check', 'do not check types')
  .option('--customEntryPoint', 'the entry file exports onStart and onUpdate itself')
  .option('--single <file>', 'build this file in place of src/index.ts, to a .js file beside it')
  .option('--emitDeclaration', 'write .d.ts files beside the bundle')
  .option('--ignoreComposite', 'leave composites unread, and main.crdt as it is')
  .option('--skip-install', 'has no effect: nothing is installed')
  .action(async (options) => (await import('./commands/build.js')).build(options))

function sceneCommand(name: string, description: string): Command {
  return withInternetFlags(command(name, description))
    .option('--bundle <file>', 'run this bundle instead of building')
    .option('--memory-limit <MB>', "the limit of the scene's heap, in MiB (default: 256)", wholeNumber(11, 2000))
    .option('--time-limit <ms>', 'the limit of one tick (default: 5000)', wholeNumber(1, 3_600_000))
    .addOption(dataOption())
    .addOption(
      new Option('--engine <name>', "what runs the server's scene; v8 is no sandbox")
        .choices(['quickjs', 'v8'])
        .default('quickjs')
    )
}

sceneCommand('run', 'build the scene, and run it with no screen on a virtual clock')
  .option('--ticks <count>', 'how many ticks to run, at 30 a second', wholeNumber(0, 1e9), 30)
  .option('--json', 'print the final state as JSON, and everything else to stderr')
  .option('--skip-type-check', 'do not check types')
  .option('--strict', 'exit with 1 for a warning too')
  .option('--profile [file]', 'print what each system costs, or sample each function into a .cpuprofile')
  .option(
    '--seed <number>',
    "the seed of Math.random (default: 1); giving one also fixes the clock's start",
    wholeNumber(0, 2 ** 32 - 1)
  )
  .option('--players <count>', 'how many clients to run, joined by a simulated network', wholeNumber(1, 100), 1)
  .option('--delay <ms>', 'how long a packet between them takes, give or take half', wholeNumber(0, 60_000), 50)
  .option('--drop-outs <count>', 'how often a minute each loses its connection, for two seconds', wholeNumber(0, 60), 0)
  .addOption(explorerOption())
  .option('--server <url>', 'join this running server, on the real clock')
  .action(async (options) => (await import('./commands/run.js')).run(options))

addCheckCommand(program)

withOptimiseFlag(sceneCommand('serve', 'run the authoritative server of one or more scenes'))
  .argument('[folders...]', 'scenes or workspaces, in place of --dir')
  .option('-p, --port <number>', 'the port; 0 takes a free one', wholeNumber(0, 65535), 8100)
  .option('--host <address>', 'the address to listen on; 0.0.0.0 is all', '127.0.0.1')
  .option('--public-address <hosts...>', 'the HOST or HOST:PORT that players dial', publicAddress)
  .option('--trust-realm <hosts...>', "let explorers join from these realms, besides Decentraland's own", publicAddress)
  .option('--content-server <url>', 'let explorers join only from the scene that is deployed there', webAddress)
  .addOption(
    new Option('--rpc-url <url>', 'an Ethereum node, to accept contract wallets')
      .env('DIORAMA_RPC_URL')
      .argParser(webAddress)
  )
  .option('-w, --watch', 'for development: a debug build, loaded again on every change')
  .option('--realm <address>', 'take the scene from the preview that runs there, such as localhost:8000')
  .option('--max-players <count>', 'in one scene (default: 224)', wholeNumber(1, 224))
  .option(
    '--max-entities <count>',
    'how many synced entities one player may make (default: 256)',
    wholeNumber(0, 10_000)
  )
  .option('--rate-limit <count>', 'packets a second from one player (default: 300)', wholeNumber(40, 10_000))
  .option('--storage-quota <MB>', 'for each scene, in MiB (default: 64)', wholeNumber(1, 1_000_000))
  .addOption(new Option('--redis <url>', 'join a cluster; needs --postgres and --public-address').env('DIORAMA_REDIS'))
  .addOption(new Option('--postgres <url>', "the cluster's storage and published scenes").env('DIORAMA_POSTGRES'))
  .option(
    '--spare-threads <count>',
    'how many are kept ready for a room to start in (default: 0)',
    wholeNumber(0, 1000)
  )
  .option(
    '--rooms-per-thread <count>',
    'the most instances of one scene that share one (default: 20)',
    wholeNumber(1, 1000)
  )
  .option(
    '--scenes-per-thread <count>',
    'the most different scenes that share one, if all are yours (default: 1)',
    wholeNumber(1, 1000)
  )
  .option('--idle-seconds <count>', "how long a cluster's empty room lasts (default: 60)", wholeNumber(1, 1e9))
  .action(async (folders, options) => (await import('./commands/serve.js')).serve(folders, options))

withOptimiseFlag(command('deploy', 'build the scene, and send it to Genesis City or to a World'))
  .option('-t, --target <url>', 'a catalyst, for Genesis City (default: peer.decentraland.org)')
  .option('--target-content <url>', "a content server's own address, which a World needs; also -tc")
  .option('--dry-run', 'build, check and list the files, with no network')
  .option('--multi-scene', "keep the World's other scenes")
  .option('--restore <entity>', 'build nothing, and deploy again an earlier entity that the server still has')
  .option('-y, --yes', 'remove scenes from a World without asking')
  .option('--skip-build', 'send the bundle that is there')
  .option('--skip-type-check', 'do not check types')
  .option('--skip-validations', 'leave the checks to the server')
  .option('--force-upload', 'send the files that the server has, too')
  .option('-p, --port <number>', 'of the page on which a wallet signs (default: a free one)', wholeNumber(0, 65535))
  .option('-b, --no-browser', 'print the address of that page, and open nothing')
  .option('--programmatic', 'ask nothing and open nothing; needs DCL_PRIVATE_KEY')
  .addOption(new Option('--language <code>').hideHelp())
  .addOption(new Option('--linker').hideHelp())
  .option('--https', 'has no effect: browsers trust a page on this machine')
  .option('--skip-version-checks', 'has no effect: no version is checked')
  .action(async (options) => (await import('./commands/deploy.js')).deploy(options))

addPublishingCommands(program)

function previewCommand(name: string, description: string): Command {
  return withInternetFlags(command(name, description))
    .addOption(dataOption())
    .option('--skip-build', 'use the bundle that is there')
    .option('--trace <file>', 'show what a failed test saw, in place of running the scene')
}

const start = previewCommand('start', 'walk through the scene in a browser, which follows each change')
  .alias('preview')
  .argument('[explorer arguments...]', "after --, added to the explorer's link")
  .option('-p, --port <number>', 'the port (default: the first free one from 8000)', wholeNumber(0, 65535))
  .option('--host <address>', 'the address to listen on (default: 127.0.0.1)')
  .option('-b, --no-browser', 'open nothing')
  .option('-w, --no-watch', 'build once')
  .option('--skip-type-check', 'do not check types')
  .option(
    '--explorer [name]',
    'open the installed Decentraland explorer; with desktop or mobile, behave as that one in the browser'
  )
  .option('-m, --mobile', 'listen on all addresses, and open nothing')
  .action(async (extra, options) => (await import('./commands/start.js')).start(extra, options))
/** The official command's other flags, which docs/preview.md lists. */
const OFFICIAL_FLAGS = `-c, --ci | --no-client | --data-layer | --web | --bevy-web | --realm <url> | --position <x,y> | --dclenv <name>
  | --hub | --skip-auth-screen | --landscape-terrain-enabled | -n | --multi-instance | --asset-bundles | --mcp
  | --mcp-port <port> | -d, --no-debug | --debug | --web3 | --explorer-alpha | --local-scene | --skip-install`
for (const flags of OFFICIAL_FLAGS.split('|')) start.addOption(new Option(flags.trim()).hideHelp())

previewCommand('screenshot', 'draw the scene to a PNG, with an installed Chromium')
  .option('-o, --out <file>', 'where to write it', 'screenshot.png')
  .addOption(explorerOption())
  .addOption(new Option('--size <WxH>', 'in pixels').argParser(pictureSize).default([1280, 720], '1280x720'))
  .option(
    '--ticks <count>',
    'how long the scene runs first, at 30 a second (default: 30, or all of a trace)',
    wholeNumber(1, 100_000)
  )
  .option('--overview', 'look at all the parcels from above, and not from the spawn point')
  .option('--from <x,y,z>', "the camera's place", point)
  .option('--look-at <x,y,z>', 'what it looks at', point)
  .action(async (options) => (await import('./commands/screenshot.js')).screenshot(options))

command('edit', "place things in the official visual editor, in a browser; needs the project's @dcl/inspector")
  .option('-p, --port <number>', 'the port, on this machine alone (default: a free one)', wholeNumber(0, 65535))
  .option('-b, --no-browser', 'print the address, and open nothing')
  .action(async (options) => (await import('./commands/edit.js')).edit(options))

command('export-static', 'write the built scene as static content, each file under its content id')
  .requiredOption('--destination <folder>', 'where to write it')
  .option('--timestamp <date>', 'of the entity (default: now)', timestamp)
  .option('--realmName <name>', 'also write NAME/about, a realm with the scene in it')
  .option('--baseUrl <url>', 'where the destination will be served')
  .option('--commsAdapter <adapter>', "the realm's", 'offline:offline')
  .action(async (options) => (await import('./commands/export-static.js')).exportStatic(options))

withOptimiseFlag(
  command('pack-smart-wearable', 'build the scene, and write it with its wearable.json to smart-wearable.zip')
)
  .option('--skip-build', 'pack the bundle that is there')
  .option('--skip-type-check', 'do not check types')
  .option('--skip-install', 'has no effect: nothing is installed')
  .action(async (options) => (await import('./commands/pack-smart-wearable.js')).packSmartWearable(options))

command('switch', 'move a project to Diorama, so that its scripts and the Creator Hub use it')
  .option('--back', 'restore the project as it was')
  .option('--skip-install', 'change the files, and leave "npm install" to you')
  .action(async (options) => (await import('./hub/switch.js')).switchProject(options))

command('get-context-files', "copy Diorama's manual to dclcontext, for coding assistants").action(async (options) =>
  (await import('./commands/get-context-files.js')).getContextFiles(options)
)

for (const name of ['code-to-composite', 'quests'])
  program
    .command(name, { hidden: true })
    .allowUnknownOption()
    .allowExcessArguments()
    .action(() => {
      throw new UsageError(
        `Diorama has no "${name}". Run it with the official tools: npx @dcl/sdk-commands@latest ${name}`
      )
    })

addStorageCommands(program)
addLogCommands(program)
addPlaytestCommand(program)

withOptimiseFlag(command('test', "run the scene's tests in a simulated world"))
  .argument('[jest arguments...]', 'passed on to jest, such as a file name, -t, -u, --coverage or --watch')
  .option('--release', 'run the very bundles that deploy and publish send')
  .option('--type-check', 'first check the types of the scene and of its tests')
  .option('--trace', 'save a picture and a trace of each failed test in .traces')
  .allowUnknownOption()
  .action(async (jestArguments, options) => (await import('./commands/test.js')).test(jestArguments, options))

for (const each of program.commands) if (['run', 'serve', 'test'].includes(each.name())) addInspectFlags(each)
