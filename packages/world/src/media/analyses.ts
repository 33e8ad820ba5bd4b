import type { PBAudioAnalysis } from '@diorama/ecs'
import { core } from '../components.js'
import type { ModelFiles } from '../models/models.js'
import type { Playback } from '../playback.js'
import type { Replica, Table } from '../replica.js'
import { LEVEL_COUNT, levelsOf, type Sound } from './levels.js'
import type { Playhead } from './playhead.js'

const SILENCE: number[] = new Array(LEVEL_COUNT).fill(0)

/** Answers `AudioAnalysis` from what its entity plays. Only such an entity's file is decoded, and it is kept no longer. */
export class Analyses {
  private readonly wanted: Table<PBAudioAnalysis>
  /** Each has no sound while its file is being decoded, or if it cannot be. */
  private readonly tracks = new Map<number, { source: string; sound?: Sound; isSilent: boolean }>()
  private decoding: Promise<void> = Promise.resolve()

  constructor(
    private readonly replica: Replica,
    private readonly files: ModelFiles,
    private readonly playback: Playback
  ) {
    this.wanted = replica.table(core.AudioAnalysis)
    this.wanted.watch((entity, value) => value || this.tracks.delete(entity))
  }

  settled(): Promise<void> {
    return this.decoding
  }

  /** Once in each step in which the entity's sound plays, and once when it has stopped. */
  update(entity: number, head: Playhead, volume: number): void {
    if (!this.wanted.get(entity)) return
    const isPlaying = head.phase === 'playing'
    if (isPlaying && this.tracks.get(entity)?.source !== head.source) this.decode(entity, head.source)
    const track = this.tracks.get(entity)
    if (!track?.sound || (track.isSilent && !isPlaying)) return
    track.isSilent = !isPlaying
    this.playback.analysed(entity, isPlaying ? levelsOf(track.sound, head.seconds, head.rate, volume) : SILENCE)
  }

  private decode(entity: number, source: string): void {
    const sound = Array.from(this.tracks.values()).find((other) => other.source === source)?.sound
    const track = { source, sound, isSilent: true }
    this.tracks.set(entity, track)
    if (sound) return
    // One at a time, since a decoded song takes about 100 MB.
    this.decoding = this.decoding.then(async () => {
      if (this.tracks.get(entity) !== track) return
      try {
        const bytes = await this.files.readFile(source)
        if (!bytes) throw new Error('it is no file of the scene')
        track.sound = await this.files.decodeSound!(bytes)
      } catch (error) {
        const describe = (): string =>
          `has an AudioAnalysis of "${source}", which stays silent here: ${(error as Error).message}. A test can analyse the scene's MP3, Ogg Vorbis and WAV files.`
        this.replica.diagnostics.raise('media-unplayable', entity, describe)
      }
    })
  }
}
