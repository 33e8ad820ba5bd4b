/** Turns the debugger on for this process, before a command starts any scene. */
import { once } from 'node:events'
import { Session, url } from 'node:inspector'
import { type AddressInfo, createServer } from 'node:net'
import { ProjectError } from '@diorama/build'
import { openInspector, setInspection } from '@diorama/sandbox/node'

interface Options {
  waits: boolean
  breaks: boolean
  isRelease: boolean
  /** A server's scenes run in a thread, which opens the inspector itself. */
  hasSceneThread: boolean
}

/** How long the process lasts after it has told its threads to close their inspectors. */
const CLOSING_MS = 500

/** Node's inspector only prints that it cannot listen, and goes on without a debugger. */
async function checkAddress({ host, port }: { host: string; port: number }): Promise<void> {
  const probe = createServer().listen(port, host)
  await once(probe, 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    const remedy = code === 'EADDRINUSE' ? 'End the program that has this port, or choose' : 'Choose'
    throw new ProjectError(
      `The debugger cannot listen on ${host}:${port} (${code}). ${remedy} another with --inspect=PORT; 0 takes a free one.`
    )
  })
  if (!/^(127\.|::1$)/.test((probe.address() as AddressInfo).address))
    console.error(`warning: whoever can reach ${host}:${port} can run any code on this machine, with no password.`)
  await once(probe.close(), 'close')
}

/**
 * A thread does not end while a debugger is attached to its inspector, and neither does the process. The thread may stand
 * at a breakpoint, where it reads no message, so the order to close goes through the inspector's own protocol.
 */
function closeInspectorsOfThreads(): void {
  const session = new Session()
  const params = { expression: 'require("node:inspector").close()', includeCommandLineAPI: true }
  const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params })
  session.connect()
  session.on('NodeWorker.attachedToWorker', ({ params: { sessionId } }) =>
    session.post('NodeWorker.sendMessageToWorker', { sessionId, message })
  )
  session.post('NodeWorker.enable', { waitForDebuggerOnStart: false })
  setTimeout(() => session.disconnect(), CLOSING_MS)
}

export async function startInspection(address: { host: string; port: number }, options: Options): Promise<void> {
  const { waits, breaks, isRelease, hasSceneThread } = options
  // An editor that has launched this process has opened the inspector, and follows its threads too.
  const isOpen = url() !== undefined
  if (!isOpen) await checkAddress(address)
  setInspection({ address: isOpen ? undefined : address, waits, breaks })
  console.error('Scenes run in V8 for the debugger, with no sandbox and no time limits.')
  if (isRelease)
    console.error('warning: a release is minified and optimised. Leave out --release to see your own variables.')
  if (!hasSceneThread) await openInspector()
  else if (!isOpen) process.once('beforeExit', closeInspectorsOfThreads)
}
