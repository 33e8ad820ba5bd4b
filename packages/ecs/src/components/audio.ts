import { storeOf } from '../engine/definitions.js'
import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import {
  type PBAudioAnalysis,
  PBAudioAnalysisMode,
  type PBAudioEvent,
  type PBAudioSource,
  type PBAudioStream
} from '../generated/messages.js'
import { type Lww, type LwwHost, type ValueSetHost, withHelpers } from './definer.js'

/** `resetCursor`, true by default, rewinds the sound. */
export interface AudioSourceComponentDefinitionExtended extends Lww<PBAudioSource> {
  /** Plays a sound, even one that is playing already, creating the component if need be. Always true. */
  playSound(entity: Entity, src: string, resetCursor?: boolean): boolean
  /** False if the entity has no audio source. */
  stopSound(entity: Entity, resetCursor?: boolean): boolean
}

export const AudioSource = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBAudioSource>,
  AudioSourceComponentDefinitionExtended
>(plain.AudioSource, ({ createOrReplace, getOrNull }) => ({
  playSound(entity, audioClipUrl, resetCursor = true) {
    const source = getOrNull(entity)
    createOrReplace(entity, {
      ...source,
      audioClipUrl,
      playing: true,
      currentTime: resetCursor ? 0 : (source?.currentTime ?? 0)
    })
    return true
  },
  stopSound(entity, resetCursor = true) {
    const source = getOrNull(entity)
    if (source)
      createOrReplace(entity, { ...source, playing: false, currentTime: resetCursor ? 0 : source.currentTime })
    return source !== null
  }
}))

export interface AudioStreamComponentDefinitionExtended extends Lww<PBAudioStream> {
  /** What the renderer last said about the stream. */
  getAudioState(entity: Entity): PBAudioEvent | undefined
}

export const AudioStream = /* @__PURE__ */ withHelpers<
  LwwHost & ValueSetHost,
  Lww<PBAudioStream>,
  AudioStreamComponentDefinitionExtended
>(plain.AudioStream, ({ has }, engine) => {
  const events = storeOf(plain.AudioEvent(engine))
  return { getAudioState: (entity) => (has(entity) ? events.latest(entity) : undefined) }
})

export type AudioAnalysisView = { amplitude: number; bands: number[] }

export interface AudioAnalysisComponentDefinitionExtended extends Lww<PBAudioAnalysis> {
  /** Copies the amplitude and the eight bands into `out`. Throws if the entity has no analysis. */
  readIntoView(entity: Entity, out: AudioAnalysisView): void
  tryReadIntoView(entity: Entity, out: AudioAnalysisView): boolean
  /** The default mode is logarithmic. */
  createAudioAnalysis(entity: Entity, mode?: PBAudioAnalysisMode, amplitudeGain?: number, bandsGain?: number): void
  createOrReplaceAudioAnalysis(
    entity: Entity,
    mode?: PBAudioAnalysisMode,
    amplitudeGain?: number,
    bandsGain?: number
  ): void
}

export const AudioAnalysis = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBAudioAnalysis>,
  AudioAnalysisComponentDefinitionExtended
>(plain.AudioAnalysis, ({ create, createOrReplace, get, has, schema }) => {
  const silence = (
    mode = PBAudioAnalysisMode.MODE_LOGARITHMIC,
    amplitudeGain?: number,
    bandsGain?: number
  ): PBAudioAnalysis => ({
    ...schema.create(),
    mode,
    amplitudeGain,
    bandsGain
  })
  function readIntoView(entity: Entity, out: AudioAnalysisView): void {
    const { amplitude, band0, band1, band2, band3, band4, band5, band6, band7 } = get(entity)
    out.amplitude = amplitude
    Object.assign(out.bands, [band0, band1, band2, band3, band4, band5, band6, band7])
  }
  return {
    readIntoView,
    tryReadIntoView(entity, out) {
      if (has(entity)) readIntoView(entity, out)
      return has(entity)
    },
    createAudioAnalysis: (entity, ...settings) => void create(entity, silence(...settings)),
    createOrReplaceAudioAnalysis: (entity, ...settings) => void createOrReplace(entity, silence(...settings))
  }
})
