/**
 * Follows a project's folder, and the inputs of its last build that lie elsewhere.
 *
 * The folder is watched through the system. The other inputs are polled, because they include files whose folders do
 * not exist yet, and folders that a package's own build deletes and makes again.
 */
import { BuildInputs, displayPath, isTestFile, isWithin, isWrittenByServer, realPath } from '@diorama/build'

/** Editors save in several steps. */
const SETTLE_MS = 50
const POLL_MS = 100
/** With many inputs the pause between polls grows, so that polling takes at most this share of a core. */
const POLL_SHARE = 0.02

export interface Change {
  /** The files that have changed. There are none when the watch begins. */
  saved: string[]
  /** For the build to fill. The watch follows whatever it holds. */
  inputs: BuildInputs
  /** Aborts at the next change, and when the watch ends. */
  signal: AbortSignal
}

export interface Watch {
  /**
   * Whether a change to this file of the folder counts, though it is no input. Hidden files never do, except `.env` and
   * `.dclignore`, and nor do tests, snapshots or a server's storage.
   */
  isRelevant(path: string): boolean
  /** While this holds a saved test counts too, since its imports decide which files are its helpers and go unchecked. */
  hasTypeErrors?(): boolean
  /** Whether the build writes this file. A change to it never counts. */
  isOutput(path: string): boolean
  /** Is called once when the watch has begun, and then after changes. Calls do not overlap. */
  onChange(change: Change): Promise<void>
}

/** Returns a function that ends the watch. */
export async function watchFolder(
  folder: string,
  { isRelevant, hasTypeErrors, isOutput, onChange }: Watch
): Promise<() => Promise<void>> {
  // Windows reports changes under a folder's long name, whichever name it was given.
  const dir = realPath(folder)
  const isIgnored = (path: string): boolean =>
    /(^|\/)(node_modules|\.(?!env$|dclignore$)[^/]+)(\/|$)/.test(displayPath(dir, path))
  const saved = new Set<string>()
  let inputs = new BuildInputs()
  let latest = new AbortController()
  let queue = Promise.resolve()
  let isQueued = false
  let hasEnded = false
  let settling: NodeJS.Timeout | undefined

  async function run(): Promise<void> {
    isQueued = false
    if (hasEnded) return
    inputs = new BuildInputs()
    latest = new AbortController()
    const change = { saved: [...saved], inputs, signal: latest.signal }
    saved.clear()
    await onChange(change)
  }

  function schedule(...paths: string[]): void {
    for (const path of paths) saved.add(path)
    latest.abort()
    clearTimeout(settling)
    settling = setTimeout(() => {
      if (!isQueued) queue = queue.then(run)
      isQueued = true
    }, SETTLE_MS)
  }

  function poll(): void {
    const from = performance.now()
    const changed = inputs.takeChanged((path) => !isWithin(dir, path) || isIgnored(path))
    const counted = changed.filter((path) => !isOutput(path))
    if (counted.length > 0) schedule(...counted)
    polling = setTimeout(poll, Math.max(POLL_MS, (performance.now() - from) / POLL_SHARE))
  }

  const counts = (path: string): boolean =>
    !isOutput(path) &&
    (inputs.has(path) ||
      (!isWrittenByServer(path) &&
        (!isTestFile(displayPath(dir, path)) || Boolean(hasTypeErrors?.())) &&
        isRelevant(path)))

  const { watch } = await import('chokidar')
  let polling = setTimeout(poll, POLL_MS)
  const watcher = watch(dir, { ignoreInitial: true, ignored: isIgnored })
    .on('ready', () => schedule())
    .on('all', (event, path) => !event.endsWith('Dir') && counts(path) && schedule(path))
    .on('error', (error) => console.error(`Cannot watch every file: ${String(error)}`))
  return () => {
    hasEnded = true
    latest.abort()
    clearTimeout(settling)
    clearTimeout(polling)
    return watcher.close()
  }
}
