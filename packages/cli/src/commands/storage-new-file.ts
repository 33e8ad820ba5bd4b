import { randomUUID } from 'node:crypto'
import { existsSync, rmSync } from 'node:fs'
import { link, mkdir, open, rename } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import { ProjectError } from '@diorama/build'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

const taken = (path: string): ProjectError =>
  new ProjectError(`${path} exists already, and was left as it is. Choose another name, or move it away.`)

/** A link, unlike a rename, fails if the name has been taken meanwhile. Some file systems have no links. */
async function publish(draft: string, path: string): Promise<void> {
  await link(draft, path).catch(() => {
    if (existsSync(path)) throw taken(path)
    return rename(draft, path)
  })
}

/**
 * Makes a file that only its owner may read, and that gets its name only once it is whole and on the disk. It never
 * replaces one. `fill` is given the path of an empty draft, whose name starts with a dot and so is never deployed.
 */
export async function writeNewFile<T>(path: string, fill: (draft: string) => Promise<T>): Promise<T> {
  // SQLite would apply a log that an earlier file of this name has left.
  const inTheWay = [path, `${path}-wal`, `${path}-journal`].find((each) => existsSync(each))
  if (inTheWay) throw taken(inTheWay)
  const draft = join(dirname(path), `.diorama-${randomUUID()}.partial`)
  const removeDraft = (): void => rmSync(draft, { force: true })
  const onSignal = (signal: NodeJS.Signals): void => {
    try {
      removeDraft()
    } finally {
      process.kill(process.pid, signal)
    }
  }
  for (const signal of SIGNALS) process.once(signal, onSignal)
  try {
    await mkdir(dirname(path), { recursive: true })
    const file = await open(draft, 'wx', 0o600)
    try {
      const result = await fill(draft)
      await file.sync()
      await file.close()
      await publish(draft, path)
      return result
    } finally {
      await file.close()
      removeDraft()
    }
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException
    if (!syscall) throw error
    throw new ProjectError(`Cannot write ${path}: ${message}. Check the folder's permissions and free space.`)
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal)
  }
}
