/** Callbacks for what the renderer reports about videos, sounds and preloaded assets. */
import type { ValueSet } from '../components/definer.js'
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import type { DeepReadonlyObject } from '../engine/readonly.js'
import {
  AssetLoadLoadingState,
  AudioEvent,
  AudioSource,
  AudioStream,
  VideoEvent,
  VideoPlayer
} from '../generated/components.js'
import type { PBAssetLoadLoadingState, PBAudioEvent, PBVideoEvent } from '../generated/messages.js'
import { coreOf, createEntityMap } from './core-of.js'

/** Is given a video's latest report, when its state has changed. */
export type VideoEventsSystemCallback = (event: DeepReadonlyObject<PBVideoEvent>) => void
/** Is given a sound's latest report, when its state has changed. */
export type AudioEventsSystemCallback = (event: DeepReadonlyObject<PBAudioEvent>) => void
/** Is given each report about one of an entity's preloaded files. */
export type AssetLoadLoadingStateSystemCallback = (event: DeepReadonlyObject<PBAssetLoadLoadingState>) => void

/** The type of `videoEventsSystem`. An entity has one callback, which a later one replaces. */
export interface VideoEventsSystem {
  /** Calls back when the video's state changes, for as long as the entity has a VideoPlayer. */
  registerVideoEventsEntity(entity: Entity, callback: VideoEventsSystemCallback): void
  /** Drops the entity's callback. The video plays on. */
  removeVideoEventsEntity(entity: Entity): void
  /** Tells whether the entity has a callback. */
  hasVideoEventsEntity(entity: Entity): boolean
  /** Returns the explorer's latest report about the video, with its position and length, if there is one yet. */
  getVideoState(entity: Entity): DeepReadonlyObject<PBVideoEvent> | undefined
}

/** The type of `audioEventsSystem`. An entity has one callback, which a later one replaces. */
export interface AudioEventsSystem {
  /** Calls back when the sound's state changes, for as long as the entity has an AudioSource or an AudioStream. */
  registerAudioEventsEntity(entity: Entity, callback: AudioEventsSystemCallback): void
  /** Drops the entity's callback. The sound plays on. */
  removeAudioEventsEntity(entity: Entity): void
  /** Tells whether the entity has a callback. */
  hasAudioEventsEntity(entity: Entity): boolean
  /** Returns the explorer's latest report about the sound, if there is one yet. */
  getAudioState(entity: Entity): DeepReadonlyObject<PBAudioEvent> | undefined
}

/** The type of `assetLoadLoadingStateSystem`. */
export interface AssetLoadLoadingStateSystem {
  /** Calls back once for each report about the entity's assets. */
  registerAssetLoadLoadingStateEntity(entity: Entity, callback: AssetLoadLoadingStateSystemCallback): void
  /** Drops the entity's callback. Its files go on loading. */
  removeAssetLoadLoadingStateEntity(entity: Entity): void
}

type StateListeners<T> = Map<Entity, { callback: (event: T) => void; state?: number }>

/** Calls each listener with its entity's latest event, when that shows another state than the listener last saw. */
function watchStates<T extends { state: number }>(
  engine: IEngine,
  events: ValueSet<T>,
  hasSource: (entity: Entity) => boolean
): StateListeners<T> {
  const { faults } = coreOf(engine)
  const store = storeOf(events)
  const listeners: StateListeners<T> = new Map()
  const check = (): void => {
    if (listeners.size === 0) return
    for (const [entity, listener] of listeners) {
      const event = store.latest(entity)
      if (!hasSource(entity)) {
        listeners.delete(entity)
      } else if (event && event.state !== listener.state) {
        listener.state = event.state
        faults.call(listener.callback, event, `the ${store.name} callback of entity ${entity}`)
      }
    }
  }
  engine.addSystem(check, undefined, store.name)
  return listeners
}

/** Makes a `videoEventsSystem` for another engine than the scene's. */
export function createVideoEventsSystem(engine: IEngine): VideoEventsSystem {
  const events = VideoEvent(engine)
  const listeners = watchStates(engine, events, VideoPlayer(engine).has)
  return {
    // A new callback takes over from the old one, and is not told the state again.
    registerVideoEventsEntity: (entity, callback) =>
      void listeners.set(entity, { callback, state: listeners.get(entity)?.state }),
    removeVideoEventsEntity: (entity) => void listeners.delete(entity),
    hasVideoEventsEntity: (entity) => listeners.has(entity),
    getVideoState: (entity) => storeOf(events).latest(entity)
  }
}

/** Makes an `audioEventsSystem` for another engine than the scene's. */
export function createAudioEventsSystem(engine: IEngine): AudioEventsSystem {
  const events = AudioEvent(engine)
  const sources = AudioSource(engine)
  const streams = AudioStream(engine)
  const listeners = watchStates(engine, events, (entity) => sources.has(entity) || streams.has(entity))
  return {
    registerAudioEventsEntity: (entity, callback) => void listeners.set(entity, { callback }),
    removeAudioEventsEntity: (entity) => void listeners.delete(entity),
    hasAudioEventsEntity: (entity) => listeners.has(entity),
    getAudioState: (entity) => storeOf(events).latest(entity)
  }
}

/** Makes an `assetLoadLoadingStateSystem` for another engine than the scene's. */
export function createAssetLoadLoadingStateSystem(engine: IEngine): AssetLoadLoadingStateSystem {
  const core = coreOf(engine)
  const store = storeOf(AssetLoadLoadingState(engine))
  const callbacks = createEntityMap<AssetLoadLoadingStateSystemCallback>(engine)
  const waiting: [Entity, PBAssetLoadLoadingState][] = []

  const deliver = (): void => {
    for (const [entity, event] of waiting.splice(0)) {
      const callback = callbacks.get(entity)
      if (callback) core.faults.call(callback, event, `the asset load callback of entity ${entity}`)
    }
  }
  const wake = core.systems.addSleeping('asset loads', deliver)
  const queue = (entity: Entity, event: PBAssetLoadLoadingState): void => {
    waiting.push([entity, event])
    wake()
  }
  store.watchers.push((entity, event) => callbacks.has(entity) && queue(entity, event))

  return {
    registerAssetLoadLoadingStateEntity(entity, callback) {
      if (core.isDead(entity)) return
      if (!callbacks.has(entity)) for (const event of store.valuesOf(entity)) queue(entity, event)
      callbacks.set(entity, callback)
    },
    removeAssetLoadLoadingStateEntity: (entity) => void callbacks.delete(entity)
  }
}
