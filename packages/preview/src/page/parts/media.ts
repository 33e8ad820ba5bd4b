/** AudioSource, AudioStream and VideoPlayer, played by the browser's own elements. */
import { MediaState } from '@diorama/ecs'
import { MathUtils, Vector3 } from 'three'
import type { Looks } from '../../frames.js'
import type { Lease } from '../stage/pool.js'
import type { Part, EntityView, Workshop } from '../stage/entity-view.js'
import { Analyser } from './analyser.js'

interface Programme {
  source: string
  playing: boolean
  volume?: number
  loop?: boolean
  rate?: number
  /** In seconds. It is sought when it changes. */
  position?: number
  /** Between these distances the sound fades out. Without them it is heard everywhere. */
  fade: { near: number; far: number } | undefined
}

/** VideoState has the same numbers. */
const STATES = {
  error: MediaState.MS_ERROR,
  loadstart: MediaState.MS_LOADING,
  loadeddata: MediaState.MS_READY,
  playing: MediaState.MS_PLAYING,
  waiting: MediaState.MS_BUFFERING,
  seeking: MediaState.MS_SEEKING,
  pause: MediaState.MS_PAUSED,
  ended: MediaState.MS_READY
}
const DEFAULT_FADE = { near: 0, far: 60 }

const fadeOf = ({
  spatial,
  spatialMinDistance,
  spatialMaxDistance
}: Partial<NonNullable<Looks['AudioStream']>>): Programme['fade'] =>
  spatial ? { near: spatialMinDistance ?? DEFAULT_FADE.near, far: spatialMaxDistance ?? DEFAULT_FADE.far } : undefined

abstract class Player implements Part {
  private programme: Programme | undefined
  private analyser: Analyser | undefined
  private state = MediaState.MS_NONE
  private readonly ended = new AbortController()

  constructor(
    protected readonly view: EntityView,
    protected readonly workshop: Workshop,
    protected readonly element: HTMLMediaElement
  ) {
    const { signal } = this.ended
    Object.assign(element, { crossOrigin: 'anonymous', preservesPitch: false, preload: 'auto' })
    for (const [event, state] of Object.entries(STATES))
      element.addEventListener(event, () => this.enter(state), { signal })
    element.addEventListener('timeupdate', () => this.report(this.state, true), { signal })
    const fail = (source = ''): void => workshop.assets.fail(source, `Cannot play "${source}".`)
    element.addEventListener('error', () => fail(this.programme?.source), { signal })
  }

  protected abstract programmeIn(written: Looks): Programme | undefined
  protected abstract report(state: MediaState, isProgress: boolean): void

  update(written: Looks): void {
    const { element, programme: old } = this
    const programme = this.programmeIn(written)
    if ('AudioAnalysis' in written)
      this.analyser =
        written.AudioAnalysis && (this.analyser ?? new Analyser(element, (text) => this.workshop.assets.warn(text)))
    if (!programme) return
    this.programme = programme
    if (programme.source !== old?.source) element.src = this.workshop.assets.urlOf(programme.source) ?? ''
    if (programme.position !== old?.position && Number.isFinite(programme.position))
      element.currentTime = programme.position!
    element.loop = programme.loop ?? false
    // Browsers throw outside this range.
    element.playbackRate = MathUtils.clamp(programme.rate || 1, 1 / 16, 16)
    this.animate()
    if (programme.playing) this.play()
    else element.pause()
  }

  animate(): void {
    const { volume = 1, fade } = this.programme ?? {}
    const metres = new Vector3().setFromMatrixPosition(this.view.matrix).distanceTo(this.workshop.camera.position)
    const share = fade ? (1 - MathUtils.smoothstep(metres, fade.near, fade.far)) ** 3 : 1
    this.element.volume = MathUtils.clamp(volume * share || 0, 0, 1)
    const levels = this.analyser?.measure(volume)
    if (levels) this.workshop.tell({ type: 'levels', entity: this.view.entity, levels })
  }

  dispose(): void {
    this.ended.abort()
    this.element.removeAttribute('src')
    this.element.load()
  }

  /** A browser also pauses at the end, and seeks and waits at each turn of a loop. Explorers report neither. */
  private enter(state: MediaState): void {
    const { loop, currentTime, ended } = this.element
    const isTurning = loop && currentTime === 0 && (state === STATES.seeking || state === STATES.waiting)
    if (state !== this.state && !isTurning && !(ended && state === STATES.pause))
      this.report((this.state = state), false)
  }

  /** A browser allows no sound before the first click or key, so until then it plays muted. */
  private play(): void {
    const { element } = this
    element.muted = navigator.userActivation?.hasBeenActive === false
    for (const event of element.muted ? ['pointerup', 'keyup'] : [])
      addEventListener(event, this.unmute, { once: true, signal: this.ended.signal })
    // A failure is reported by its event.
    element.play().catch(() => {})
  }

  private readonly unmute = (): void => {
    if (this.programme?.playing && !this.element.ended) this.play()
  }
}

export class Sound extends Player {
  constructor(view: EntityView, workshop: Workshop) {
    super(view, workshop, new Audio())
    this.element.onended = () => workshop.tell({ type: 'soundEnded', entity: view.entity })
  }

  protected programmeIn({ AudioSource: clip, AudioStream: stream }: Looks): Programme | undefined {
    if (stream)
      return { source: stream.url, playing: stream.playing ?? true, volume: stream.volume, fade: fadeOf(stream) }
    if (!clip) return undefined
    const { audioClipUrl: source, playing = false, volume, loop, pitch: rate, currentTime: position } = clip
    return { source, playing, volume, loop, rate, position, fade: clip.global ? undefined : DEFAULT_FADE }
  }

  protected report(state: MediaState, isProgress: boolean): void {
    if (!isProgress) this.workshop.tell({ type: 'audio', entity: this.view.entity, state })
  }
}

export class Video extends Player {
  private readonly lease: Lease<HTMLVideoElement>

  constructor(view: EntityView, workshop: Workshop) {
    const lease = workshop.assets.video(view.entity)
    super(view, workshop, lease.value)
    this.lease = lease
  }

  override dispose(): void {
    super.dispose()
    this.lease.release()
  }

  protected programmeIn({ VideoPlayer: video }: Looks): Programme | undefined {
    if (!video) return undefined
    const { src: source, playing = true, volume, loop, playbackRate: rate, position } = video
    return { source, playing, volume, loop, rate, position, fade: fadeOf(video) }
  }

  protected report(state: MediaState): void {
    const { currentTime: seconds, duration } = this.element
    const length = Number.isFinite(duration) ? duration : -1
    this.workshop.tell({ type: 'video', entity: this.view.entity, state, seconds, length })
  }
}
