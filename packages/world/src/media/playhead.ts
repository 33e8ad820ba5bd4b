import type { Length } from './lengths.js'

/** A sound or a video of an entity's. */
export interface MediaPlayback {
  /** Whether it comes from an AudioSource, an AudioStream or a VideoPlayer. */
  kind: 'sound' | 'stream' | 'video'
  /** Its path or URL. */
  source: string
  /** False while it loads or is paused, and once it has ended or failed. */
  isPlaying: boolean
  /** How far into the file it is. */
  seconds: number
  /** In seconds: infinite for a stream, and nothing until the file has been read. */
  length: number | undefined
}

export type Phase = 'loading' | 'failed' | 'playing' | 'paused' | 'ended'

/** Thirty steps of a thirtieth of a second must make one second. */
const ROUNDING_SECONDS = 1e-6

/** Where in its file a sound or a video is, on the world's clock. */
export class Playhead {
  seconds = 0
  isWanted = false
  loops = false
  rate = 1
  phase: Phase = 'loading'

  constructor(
    readonly source: string,
    readonly length: Length
  ) {}

  /** It shows that place in the next step, and moves from the one after. */
  seek(seconds = 0): void {
    this.seconds = Number.isFinite(seconds) ? Math.max(0, seconds) : 0
    this.phase = 'paused'
  }

  advance(dt: number): Phase {
    const { seconds: total, problem } = this.length
    if (total === undefined) return (this.phase = problem ? 'failed' : 'loading')
    if (this.phase === 'ended') return this.phase
    if (!this.isWanted) return (this.phase = 'paused')
    if (this.phase !== 'playing') return (this.phase = 'playing')
    this.seconds += dt * (Number.isFinite(this.rate) ? Math.max(0, this.rate) : 1)
    if (this.seconds < total - ROUNDING_SECONDS) return this.phase
    this.seconds = this.loops ? Math.max(0, this.seconds - total) % total || 0 : total
    return (this.phase = this.loops ? 'playing' : 'ended')
  }
}
