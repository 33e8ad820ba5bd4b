/** The `diorama` command. */
import './esbuild-without-thread.js'
import { ProjectError } from '@diorama/build'
import { CommanderError } from 'commander'
import { withInspectPorts } from './inspect-flags.js'
import { respelt } from './official-spellings.js'
import { program } from './program.js'
import { UsageError } from './usage-error.js'

const EXIT_SCENE_FAULT = 1
const EXIT_USAGE = 2
/** They are known by name, so that a command that needs no server does not load one. */
const SERVER_ERRORS = ['HttpError', 'StorageError']

// A reader such as `head` may leave before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error
  process.exit()
})

try {
  await program.parseAsync(respelt(program, withInspectPorts(process.argv.slice(2))), { from: 'user' })
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_USAGE
  } else {
    const isExplained =
      error instanceof ProjectError || error instanceof UsageError || SERVER_ERRORS.includes((error as Error).name)
    console.error(isExplained ? (error as Error).message : error)
    process.exitCode = error instanceof UsageError ? EXIT_USAGE : EXIT_SCENE_FAULT
  }
}
