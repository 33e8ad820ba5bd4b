/**
 * Plays AudioSource, AudioStream and VideoPlayer on the world's clock, and reports as the desktop explorer does.
 *
 * A file is only a length, unless `Analyses` is asked about it. A world that cannot measure files plays nothing. That is a server's, and
 * the preview's, where the browser plays them and `Playback` passes on its news.
 */
import { MediaState, type PBAudioSource, type PBAudioStream, type PBVideoPlayer, VideoState } from '@diorama/ecs'
import { core } from '../components.js'
import type { Playback } from '../playback.js'
import type { Replica } from '../replica.js'
import type { Analyses } from './analyses.js'
import type { Lengths } from './lengths.js'
import { type MediaPlayback, type Phase, Playhead } from './playhead.js'

/** A sound or a stream that began to play. */
export interface PlayedSound {
  /** The entity that played it. */
  entity: number
  /** Its path or URL. */
  source: string
  /** The scene's time. */
  seconds: number
  /** The volume that the scene gave it, where 1 is the file's own. */
  volume: number
  /** Whether it had any volume, and the player was in the scene and near enough. */
  isHeard: boolean
}

/** What the world knows of the one who listens. */
export interface Listener {
  /** From the camera; infinite while the player is outside the scene. */
  metresTo(entity: number): number
  seconds(): number
}

type Kind = MediaPlayback['kind']

interface Item {
  kind: Kind
  entity: number
  head: Playhead
  volume: number
  /** In metres; infinite for a sound that is heard everywhere. */
  reach: number
  /** What the scene last wrote. */
  value: Partial<PBAudioSource & PBVideoPlayer>
  toldState?: number
}

const AUDIO_STATES: Record<Phase, MediaState> = {
  loading: MediaState.MS_LOADING,
  failed: MediaState.MS_ERROR,
  playing: MediaState.MS_PLAYING,
  paused: MediaState.MS_READY,
  ended: MediaState.MS_READY
}
/** A stream reports these too, which have the same numbers as MediaState's. */
const VIDEO_STATES: Record<Phase, VideoState> = {
  loading: VideoState.VS_LOADING,
  failed: VideoState.VS_ERROR,
  playing: VideoState.VS_PLAYING,
  paused: VideoState.VS_PAUSED,
  ended: VideoState.VS_NONE
}
const USUAL_REACH_METRES = 60
const MAX_SOUNDS_KEPT = 10_000

const reachOf = ({ spatial, spatialMaxDistance = USUAL_REACH_METRES }: PBAudioStream | PBVideoPlayer): number =>
  spatial ? spatialMaxDistance : Infinity

export class Media {
  /** The oldest first. */
  readonly sounds: PlayedSound[] = []
  private readonly items: Record<Kind, Map<number, Item>> = { sound: new Map(), stream: new Map(), video: new Map() }
  private readonly active = new Set<Item>()

  constructor(
    private readonly replica: Replica,
    private readonly lengths: Lengths | undefined,
    private readonly analyses: Analyses | undefined,
    private readonly playback: Playback,
    private readonly listener: Listener
  ) {
    if (!lengths) return
    replica.table(core.AudioSource).watch((entity, value) => this.followSound(entity, value))
    replica.table(core.VideoPlayer).watch((entity, value) => this.followVideo(entity, value))
    replica.table(core.AudioStream).watch((entity, value) => {
      const item = this.itemFor('stream', entity, value?.url)
      if (!item || !value) return
      Object.assign(item, { volume: value.volume ?? 1, reach: reachOf(value) })
      item.head.isWanted = value.playing ?? true
    })
  }

  playbackOf(entity: number): MediaPlayback[] {
    return Object.values(this.items).flatMap((items) => {
      const item = items.get(entity)
      if (!item) return []
      const { source, phase, seconds, length } = item.head
      return { kind: item.kind, source, isPlaying: phase === 'playing', seconds, length: length.seconds }
    })
  }

  /** @unpublished */
  update(dt: number): void {
    for (const item of this.active) {
      const before = item.head.phase
      const phase = item.head.advance(dt)
      if (phase === 'playing' && before !== phase && item.kind !== 'video') this.noteStart(item)
      if (phase === 'failed') this.complain(item)
      this.report(item, phase)
      this.analyses?.update(item.entity, item.head, item.volume)
      if (phase !== 'playing' && phase !== 'loading') this.active.delete(item)
    }
  }

  private itemFor(kind: Kind, entity: number, source: string | undefined): Item | undefined {
    const items = this.items[kind]
    let item = items.get(entity)
    if (item && item.head.source !== source) {
      this.active.delete(item)
      items.delete(entity)
      item = undefined
    }
    if (!source) return
    item ??= { kind, entity, head: new Playhead(source, this.lengths!.of(source)), volume: 1, reach: 0, value: {} }
    items.set(entity, item)
    this.active.add(item)
    return item
  }

  private followSound(entity: number, value: PBAudioSource | undefined): void {
    const item = this.itemFor('sound', entity, value?.audioClipUrl)
    if (!item || !value) return
    const { head, value: before } = item
    const { playing = false, volume = 1, pitch = 1, loop = false, currentTime } = value
    const isAdjusted = volume !== item.volume || pitch !== head.rate || loop !== head.loops
    const isPlayedAgain = currentTime !== undefined && (currentTime !== before.currentTime || !isAdjusted)
    if (playing && (!head.isWanted || head.phase === 'ended' || isPlayedAgain)) head.seek(currentTime)
    Object.assign(head, { isWanted: playing, rate: pitch, loops: loop })
    Object.assign(item, { value, volume, reach: value.global ? Infinity : USUAL_REACH_METRES })
  }

  private followVideo(entity: number, value: PBVideoPlayer | undefined): void {
    const item = this.itemFor('video', entity, value?.src)
    if (!item || !value) return
    const { head } = item
    const { playing = true, playbackRate = 1, loop = false, position } = value
    if (position !== undefined && position !== item.value.position) head.seek(position)
    else if (playing && head.phase === 'ended') head.seek()
    Object.assign(head, { isWanted: playing, rate: playbackRate, loops: loop })
    item.value = value
  }

  private noteStart({ entity, head, volume, reach }: Item): void {
    const isHeard = volume > 0 && this.listener.metresTo(entity) < reach
    if (this.sounds.length === MAX_SOUNDS_KEPT) this.sounds.splice(0, MAX_SOUNDS_KEPT / 2)
    this.sounds.push({ entity, source: head.source, seconds: this.listener.seconds(), volume, isHeard })
  }

  private complain({ entity, kind, head }: Item): void {
    const describe = (): string => `has the ${kind} "${head.source}", which ${head.length.problem}`
    this.replica.diagnostics.raise('media-unplayable', entity, describe)
  }

  /** A video reports in each step that it plays, and a sound only when its state changes. */
  private report(item: Item, phase: Phase): void {
    const { kind, entity, head, toldState } = item
    const state: number = (item.toldState = (kind === 'sound' ? AUDIO_STATES : VIDEO_STATES)[phase])
    if (kind === 'video' && (state !== toldState || phase === 'playing'))
      this.playback.videoChanged(entity, state, head.seconds, head.length.seconds ?? 0)
    if (kind !== 'video' && state !== toldState) this.playback.audioChanged(entity, state)
    if (kind === 'sound' && phase === 'ended') this.playback.soundEnded(entity)
  }
}
