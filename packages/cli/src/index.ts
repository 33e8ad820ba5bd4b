/** The `diorama` command. Each subcommand is loaded when it runs, so that a build does not wait for QuickJS. */
import { createRequire } from 'node:module'
import { ProjectError } from '@diorama/build'
import { Command, CommanderError, InvalidArgumentError } from 'commander'

const EXIT_SCENE_FAULT = 1
const EXIT_USAGE = 2

function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`)
  }
}

const program = new Command('diorama')
  .description('Builds, runs and tests Decentraland SDK7 scenes.')
  .version(createRequire(import.meta.url)('../package.json').version)
  .showHelpAfterError('Add --help to see the usage.')
  .exitOverride()

const command = (name: string, description: string): Command =>
  program.command(name).description(description).option('--dir <folder>', "the scene's folder", '.')

command('init', 'write a starter scene')
  .option('-y, --yes', 'write into a folder that is not empty; no file is ever replaced')
  .option('--skip-install', 'has no effect: nothing is installed')
  .action(async (options) => (await import('./commands/init.js')).init(options))

command('build', 'bundle the scene to the "main" of its scene.json, and check its types')
  .option('-p, --production', 'minify, and leave the source map out')
  .option('-w, --watch', 'build again on every change')
  .option('--skip-type-check', 'do not check types')
  .option('--customEntryPoint', 'the entry file exports onStart and onUpdate itself')
  .option('--single <file>', 'build this file in place of src/index.ts, to a .js file beside it')
  .option('--emitDeclaration', 'write .d.ts files beside the bundle')
  .option('--ignoreComposite', 'leave composites unread, and main.crdt as it is')
  .option('--skip-install', 'has no effect: nothing is installed')
  .action(async (options) => (await import('./commands/build.js')).build(options))

command('run', 'build the scene, and run it with no screen on a virtual clock')
  .option('--ticks <count>', 'how many ticks to run, at 30 a second', wholeNumber(0, 1e9), 30)
  .option('--json', 'print the final state as JSON, and everything else to stderr')
  .option('--bundle <file>', 'run this bundle instead of building')
  .option('--skip-type-check', 'do not check types')
  .option('--seed <number>', 'the seed of Math.random', wholeNumber(0, 2 ** 32 - 1), 1)
  .option('--memory-limit <MB>', "the limit of the scene's heap (default: 256)", wholeNumber(11, 2000))
  .option('--time-limit <ms>', 'the limit of one tick (default: 5000)', wholeNumber(1, 3_600_000))
  .option('--players <count>', 'how many clients to run, joined by a simulated network', wholeNumber(1, 100), 1)
  .option('--delay <ms>', 'how long a packet between them takes, give or take half', wholeNumber(0, 60_000), 50)
  .option('--drop-outs <count>', 'how often a minute each loses its connection, for two seconds', wholeNumber(0, 60), 0)
  .option('--offline', 'fail every request and socket')
  .option('--allow-host <hosts...>', 'let the scene reach these private hosts, such as localhost')
  .action(async (options) => (await import('./commands/run.js')).run(options))

command('test', "run the scene's tests against the mock renderer")
  .argument('[jest arguments...]', 'passed on to jest, such as a file name, -t, -u or --watchAll')
  .allowUnknownOption()
  .action(async (jestArguments, { dir }) => (await import('./commands/test.js')).test(dir, jestArguments))

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit()
})

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE
  } else {
    console.error(error instanceof ProjectError ? error.message : error)
    process.exitCode = EXIT_SCENE_FAULT
  }
}
