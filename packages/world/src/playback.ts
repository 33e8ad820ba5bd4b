import {
  type MediaState,
  type PBAudioAnalysis,
  PBAudioAnalysisMode,
  type PBAudioSource,
  type VideoState
} from '@diorama/ecs'
import { core } from './components.js'
import type { Animations } from './models/animations.js'
import type { Replica, Table } from './replica.js'

const AMPLITUDE_GAIN = 5
const BANDS_GAIN = 0.05

/** Tells the scene what has become of its sounds and videos, whether the world plays them or a browser does. */
export class Playback {
  private readonly sounds: Table<PBAudioSource>
  private readonly analyses: Table<PBAudioAnalysis>

  constructor(
    private readonly replica: Replica,
    private readonly animations: Animations
  ) {
    this.sounds = replica.table(core.AudioSource)
    this.analyses = replica.table(core.AudioAnalysis)
  }

  /** For a clip that does not loop. The world ends clips itself, but a recording may hold this news. */
  clipEnded(entity: number, clip: string): void {
    this.animations.reportEnd(entity, clip)
  }

  /** For an AudioSource that does not loop. */
  soundEnded(entity: number): void {
    const sound = this.sounds.get(entity)
    if (sound?.playing) this.replica.put(entity, core.AudioSource, { ...sound, playing: false })
  }

  /** Takes the amplitude and the eight bands of what the entity plays, before any gain. @unpublished */
  analysed(entity: number, levels: number[]): void {
    const settings = this.analyses.get(entity)
    if (!settings) return
    const { mode, amplitudeGain = AMPLITUDE_GAIN, bandsGain = BANDS_GAIN } = settings
    const [amplitude, ...bands] = levels.map((level, i) =>
      mode === PBAudioAnalysisMode.MODE_RAW
        ? level
        : Math.min(1, Math.log10(1 + Math.max(0, level * (i === 0 ? amplitudeGain : bandsGain))))
    )
    const fields = Object.fromEntries(bands.map((band, i) => [`band${i}`, band]))
    this.replica.put(entity, core.AudioAnalysis, { ...settings, ...fields, amplitude })
  }

  audioChanged(entity: number, state: MediaState): void {
    this.replica.append(entity, core.AudioEvent, { state })
  }

  videoChanged(entity: number, state: VideoState, currentOffset: number, videoLength: number): void {
    this.replica.append(entity, core.VideoEvent, {
      state,
      currentOffset,
      videoLength,
      tickNumber: this.replica.tickNumber
    })
  }
}
