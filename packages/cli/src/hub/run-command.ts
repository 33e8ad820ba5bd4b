/**
 * What the Creator Hub calls to publish. This runs inside the Hub's own process, so it imports nothing of Diorama's:
 * the work is done by a child, which can fail, be stopped and be upgraded without harm to the Hub.
 */
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

const CLI = fileURLToPath(new URL('../../bin/diorama.js', import.meta.url))
const MAX_KEPT_OUTPUT = 16_000

/** Resolves once the linker's routes listen. It rejects with the command's own message if a check fails. */
export async function runSdkCommand(command: string, args: string[]): Promise<{ stop(): Promise<void> }> {
  if (command !== 'deploy')
    throw new Error(`Diorama runs only "deploy" in this way. Start "sdk-commands ${command}" as a program.`)
  const child = fork(CLI, ['deploy', '--linker', ...args], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    execArgv: [],
    stdio: ['ignore', 'pipe', 'pipe', 'ipc']
  })
  let complaints = ''
  child.stdout!.setEncoding('utf8').on('data', (text: string) => console.log('%s', text.trimEnd()))
  child.stderr!.setEncoding('utf8').on('data', (text: string) => {
    complaints = (complaints + text).slice(-MAX_KEPT_OUTPUT)
    console.error('%s', text.trimEnd())
  })
  const closed = once(child, 'close')
  const isListening = await Promise.race([once(child, 'message').then(() => true), closed.then(() => false)])
  if (!isListening) throw new Error(complaints.trim() || 'Diorama ended before it was ready to publish.')
  return {
    async stop() {
      child.kill()
      await closed
    }
  }
}
