import type { ClipState } from '@diorama/world'
import { blendWeightsOf } from '@diorama/world/internal'
import { type AnimationClip, AnimationMixer, MathUtils, type Object3D } from 'three'
import type { Status } from '../../frames.js'

function timeOf({ isPlaying, seconds, speed, loops, length }: ClipState, elapsed: number): number {
  const time = seconds + (isPlaying ? elapsed * speed : 0)
  // A frame is drawn up to a tick before the news of a start, which must not wrap round to the clip's end.
  const isBeforeStart = elapsed < 0 && (time < 0 || time > length)
  return loops && length > 0 && !isBeforeStart
    ? MathUtils.euclideanModulo(time, length)
    : MathUtils.clamp(time, 0, length)
}

/** Poses a model as the world's clips have it, so that what is drawn is what collides. */
export class Clips {
  private readonly mixer: AnimationMixer
  private shown: Status['clips'] | undefined

  constructor(
    root: Object3D,
    private readonly clips: AnimationClip[]
  ) {
    this.mixer = new AnimationMixer(root)
  }

  /** `seconds` is the scene's time. */
  pose(wanted: Status['clips'], seconds: number): void {
    const { at, states } = wanted
    if (wanted === this.shown && !states.some(({ isPlaying }) => isPlaying)) return
    if (wanted !== this.shown) this.mixer.stopAllAction()
    this.shown = wanted
    const weights = blendWeightsOf(states.map(({ weight }) => weight))
    for (const [i, state] of states.entries()) {
      const clip = this.clips.find(({ name }) => name === state.name)
      if (!clip) continue
      const settings = { time: timeOf(state, seconds - at), weight: weights[i], paused: true }
      Object.assign(this.mixer.clipAction(clip), settings).play()
    }
    this.mixer.update(0)
  }
}
