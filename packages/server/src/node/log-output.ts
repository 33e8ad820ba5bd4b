/**
 * Writes the server's log to stdout. A reader that has stalled or gone, or a full disk, loses lines and nothing more.
 *
 * pino's own destination is not used, since after a failed write it retries without end as the process exits.
 */
import { write, writeSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { promisify } from 'node:util'
import type { DestinationStream } from 'pino'

const MAX_UNWRITTEN_LENGTH = 16 * 1024 * 1024
const RETRY_MS = 20
const FLUSH_MS = 1000

const writeSome = promisify(write)

export class LogOutput implements DestinationStream {
  private readonly descriptor: number
  private waiting: string[] = []
  private unwrittenLength = 0
  private lostLines = 0
  private isInsideLine = false
  private writing: Promise<void> | undefined

  constructor() {
    // Asking for the stream makes a pipe non-blocking, so a write to a full one fails and does not hold a thread.
    this.descriptor = process.stdout.fd
    for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
    process.on('exit', () => {
      try {
        if (this.waiting.length > 0) writeSync(this.descriptor, this.waiting.join(''))
      } catch {
        // There is nowhere left to say so.
      }
    })
  }

  write(line: string): void {
    if (this.unwrittenLength + line.length > MAX_UNWRITTEN_LENGTH) return void this.lostLines++
    this.unwrittenLength += line.length
    this.waiting.push(line)
    this.writing ??= this.writeWaiting()
  }

  /** Gives what waits a moment to leave. */
  async flush(): Promise<void> {
    const patience = new AbortController()
    await Promise.race([this.writing, setTimeout(FLUSH_MS, undefined, patience).catch(() => {})])
    patience.abort()
  }

  private async writeWaiting(): Promise<void> {
    while (this.waiting.length > 0) {
      const { waiting: lines, lostLines } = this
      const text = lines.join('')
      const notice = {
        level: 'warn',
        time: new Date(),
        event: 'lines-lost',
        msg: `${lostLines} lines could not be written.`
      }
      this.waiting = []
      const start = (this.isInsideLine ? '\n' : '') + (lostLines > 0 ? `${JSON.stringify(notice)}\n` : '')
      this.lostLines += (await this.writeAll(Buffer.from(start + text))) ? -lostLines : lines.length
      this.unwrittenLength -= text.length
    }
    this.writing = undefined
  }

  private async writeAll(bytes: Buffer): Promise<boolean> {
    for (let at = 0; at < bytes.length;) {
      try {
        at += (await writeSome(this.descriptor, bytes, at)).bytesWritten
        this.isInsideLine = bytes[at - 1] !== 0x0a
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') return false
        await setTimeout(RETRY_MS, undefined, { ref: false })
      }
    }
    return true
  }
}
