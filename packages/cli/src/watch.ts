import { displayPath, isWrittenByServer, realPath } from '@diorama/build'

/** Editors save in several steps. */
const SETTLE_MS = 50

export interface Watch {
  /** Whether a change to this file counts. Hidden files never do, except `.env` and `.dclignore`, and nor does a server's storage. */
  isRelevant(path: string): boolean
  /** Is called once when the watch has begun, and then after changes. Calls do not overlap. */
  onChange(): Promise<void>
}

/** Returns a function that ends the watch. */
export async function watchFolder(folder: string, { isRelevant, onChange }: Watch): Promise<() => Promise<void>> {
  // Windows reports changes under a folder's long name, whichever name it was given.
  const dir = realPath(folder)
  let queue = Promise.resolve()
  let timer: NodeJS.Timeout | undefined
  const schedule = (): void => {
    clearTimeout(timer)
    timer = setTimeout(() => (queue = queue.then(onChange)), SETTLE_MS)
  }
  const { watch } = await import('chokidar')
  const watcher = watch(dir, {
    ignoreInitial: true,
    ignored: (path) => /(^|\/)(node_modules|\.(?!env$|dclignore$)[^/]+)(\/|$)/.test(displayPath(dir, path))
  })
    .on('ready', schedule)
    .on('all', (event, path) => event !== 'addDir' && !isWrittenByServer(path) && isRelevant(path) && schedule())
    .on('error', (error) => console.error(`Cannot watch every file: ${String(error)}`))
  return () => {
    clearTimeout(timer)
    return watcher.close()
  }
}
