/** Whether this process runs its scenes for a debugger. Threads that start afterwards inherit the answer. */
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads'

export interface Inspection {
  /** Where to listen. There is no address if the process has a debugger already. */
  address?: { host: string; port: number }
  /** Whether nothing runs until a debugger has attached. */
  waits: boolean
  /** Whether the debugger stops once before the first scene's code. */
  breaks: boolean
}

const KEY = 'diorama:inspection'

/** The longest delay that a timer takes, about 25 days. A time limit has this value under a debugger. @unpublished */
export const NO_TIME_LIMIT_MS = 2 ** 31 - 1

/** @unpublished */
export const currentInspection = (): Inspection | undefined => getEnvironmentData(KEY) as Inspection | undefined

/** @unpublished */
export const setInspection = (inspection: Inspection): void => setEnvironmentData(KEY, inspection)

/** Opens the inspector of the calling thread, if the process was asked for one. @unpublished */
export async function openInspector(): Promise<void> {
  const { address, waits } = currentInspection() ?? {}
  if (!address) return
  // Node can be built without this module, and then throws when it is imported.
  const inspector = await import('node:inspector')
  inspector.open(address.port, address.host)
  if (inspector.url() === undefined) throw new Error(`The inspector cannot listen on ${address.host}:${address.port}.`)
  // Node would otherwise outlast its work for as long as the debugger stays attached.
  process.once('exit', () => inspector.close())
  if (!waits) return
  console.error('Waiting for a debugger to attach.')
  inspector.waitForDebugger()
}
