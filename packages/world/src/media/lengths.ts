import { type ModelFiles, whyMissing } from '../models/models.js'

/** What is known of a sound's or a video's file. It has neither field while the file is being read. */
export interface Length {
  /** Infinite for a stream. */
  seconds?: number
  /** Why it cannot be played, to follow the word "which". */
  problem?: string
}

const REMOTE = /^[a-z][a-z\d+.-]+:/i
/** Whatever is playing keeps its own length, so forgetting one only means reading its file again. */
const MAX_REMEMBERED = 1024

/** Finds out how long the scene's sounds and videos are. It never goes to the network. */
export class Lengths {
  private readonly known = new Map<string, Length>()
  private readonly running = new Set<Promise<void>>()

  /** `given` is in seconds, by path or URL. */
  constructor(
    private readonly files: ModelFiles,
    private readonly given: Record<string, number>
  ) {}

  async settled(): Promise<void> {
    await Promise.all(this.running)
  }

  /** The answer is filled in later. */
  of(source: string): Length {
    if (Object.hasOwn(this.given, source)) return { seconds: this.given[source] }
    if (REMOTE.test(source)) return { seconds: Infinity }
    const known = this.known.get(source)
    if (known) return known
    if (this.known.size >= MAX_REMEMBERED) this.known.clear()
    const length: Length = {}
    this.known.set(source, length)
    const done = this.measure(source).then((found) => {
      Object.assign(length, found)
      this.running.delete(done)
    })
    this.running.add(done)
    return length
  }

  private async measure(source: string): Promise<Length> {
    try {
      const bytes = await this.files.readFile(source)
      return bytes ? { seconds: await this.files.measureMedia!(bytes) } : { problem: whyMissing(this.files, source) }
    } catch (error) {
      const reason = String((error as Error).message).replace(/\.$/, '')
      return { problem: `cannot be read: ${reason}. Save it again as MP3, Ogg, WAV, MP4 or WebM.` }
    }
  }
}
