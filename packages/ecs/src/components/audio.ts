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

/** The type of `AudioSource`, with its helpers. */
export interface AudioSourceComponentDefinitionExtended extends Lww<PBAudioSource> {
  /**
   * Plays a file of the scene, and creates the component if need be. It starts from the beginning, even if it is
   * playing already, unless `resetCursor` is false. Always returns true.
   */
  playSound(entity: Entity, src: string, resetCursor?: boolean): boolean
  /** Stops the sound, and rewinds it unless `resetCursor` is false. Returns false if the entity has no AudioSource. */
  stopSound(entity: Entity, resetCursor?: boolean): boolean
}

/** Returns `AudioSource` for the given engine, and defines it there if need be. */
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

/** The type of `AudioStream`, with its helper. */
export interface AudioStreamComponentDefinitionExtended extends Lww<PBAudioStream> {
  /** What the renderer last said about the stream. */
  getAudioState(entity: Entity): PBAudioEvent | undefined
}

/** Returns `AudioStream` for the given engine, and defines it there if need be. */
export const AudioStream = /* @__PURE__ */ withHelpers<
  LwwHost & ValueSetHost,
  Lww<PBAudioStream>,
  AudioStreamComponentDefinitionExtended
>(plain.AudioStream, ({ has }, engine) => {
  const events = storeOf(plain.AudioEvent(engine))
  return { getAudioState: (entity) => (has(entity) ? events.latest(entity) : undefined) }
})

/** An object for `readIntoView` to fill, so that reading on every tick makes no new one. */
export type AudioAnalysisView = {
  /** How loud the whole sound is now. */
  amplitude: number
  /** How loud each of eight frequency bands is, lowest first. */
  bands: number[]
}

/** The type of `AudioAnalysis`, with its helpers. */
export interface AudioAnalysisComponentDefinitionExtended extends Lww<PBAudioAnalysis> {
  /** Copies the amplitude and the eight bands into `out`. Throws if the entity has no analysis. */
  readIntoView(entity: Entity, out: AudioAnalysisView): void
  /** Copies the amplitude and the bands into `out`, or returns false if the entity has no analysis. */
  tryReadIntoView(entity: Entity, out: AudioAnalysisView): boolean
  /** Starts measuring the entity's sound, logarithmically by default. Throws if it has an analysis already. */
  createAudioAnalysis(entity: Entity, mode?: PBAudioAnalysisMode, amplitudeGain?: number, bandsGain?: number): void
  /** Starts measuring the entity's sound, in place of any analysis that it has. */
  createOrReplaceAudioAnalysis(
    entity: Entity,
    mode?: PBAudioAnalysisMode,
    amplitudeGain?: number,
    bandsGain?: number
  ): void
}

/** Returns `AudioAnalysis` for the given engine, and defines it there if need be. */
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
