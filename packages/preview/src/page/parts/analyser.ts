import { LEVEL_COUNT, levelsOf, type Sound } from '@diorama/world/internal'

const INTERVAL_MS = 1000 / 30

/** Measures what a media element plays, for AudioAnalysis. It decodes the file for itself, so a muted element counts too. */
export class Analyser {
  private url = ''
  private sound: Sound | undefined
  private measuredAt = 0
  private isSilent = true

  constructor(
    private readonly element: HTMLMediaElement,
    private readonly warn: (text: string) => void
  ) {}

  /** Nothing if there is no news. */
  measure(volume: number): number[] | undefined {
    const { src, duration, paused, currentTime, playbackRate } = this.element
    // A stream has no end, and cannot be fetched whole.
    if (src !== this.url && Number.isFinite(duration)) void this.decode(src)
    if (!this.sound || (paused && this.isSilent) || performance.now() - this.measuredAt < INTERVAL_MS) return
    this.measuredAt = performance.now()
    this.isSilent = paused
    return paused ? new Array(LEVEL_COUNT).fill(0) : levelsOf(this.sound, currentTime, playbackRate, volume)
  }

  private async decode(url: string): Promise<void> {
    this.url = url
    this.sound = undefined
    try {
      const bytes = await (await fetch(url)).arrayBuffer()
      const buffer = await new OfflineAudioContext(2, 1, 48_000).decodeAudioData(bytes)
      const channelData = Array.from({ length: buffer.numberOfChannels }, (_, i) => buffer.getChannelData(i))
      if (url === this.url) this.sound = { sampleRate: buffer.sampleRate, channelData }
    } catch {
      this.warn(`Cannot analyse the sound of "${url}".`)
    }
  }
}
