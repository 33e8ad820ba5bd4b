import type { MediaState, PBAudioSource, VideoState } from '@diorama/ecs'
import { core } from './components.js'
import type { Animations } from './models/animations.js'
import type { Replica, Table } from './replica.js'

/** Tells the scene what has become of its sounds and videos, whether the world plays them or a browser does. */
export class Playback {
  private readonly sounds: Table<PBAudioSource>

  constructor(
    private readonly replica: Replica,
    private readonly animations: Animations
  ) {
    this.sounds = replica.table(core.AudioSource)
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
