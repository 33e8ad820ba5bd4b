import { setTimeout } from 'node:timers/promises'

const PAUSE_MS = 25
const PATIENCE_MS = 5000

/** Windows refuses to replace or delete a file while anyone reads it, be that a virus scanner or this very server. */
export async function retryWhileHeld(change: () => Promise<void>): Promise<void> {
  const deadline = performance.now() + PATIENCE_MS
  for (;;) {
    try {
      return await change()
    } catch (error) {
      const { code = '' } = error as NodeJS.ErrnoException
      const isHeld = process.platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(code)
      if (!isHeld || performance.now() > deadline) throw error
      await setTimeout(PAUSE_MS)
    }
  }
}
