/** The explorer's services, which a scene asks for with `@inject`. */
import { AudioClip, AudioSource } from '../components/audio.js'
import { engine } from '../core/engine.js'
import { Entity } from '../core/entity.js'
import { warnOfLack } from '../core/reports.js'
import type { Untyped } from '../core/untyped.js'
import * as ethereum from '../modules/EthereumController.js'
import * as identity from '../modules/Identity.js'
import * as parcel from '../modules/ParcelIdentity.js'

/** Early releases had further functions, which only warn here. */
export type EthereumController = typeof ethereum & Record<string, Untyped>
export type UserIdentity = typeof identity
export type Identity = typeof identity
export type ParcelIdentity = typeof parcel

export interface SoundController {
  playSound(src: string, options?: { volume?: number; loop?: boolean }): Promise<void>
}

/** One for each file, on the player, so that a sound is heard everywhere and playing it again starts it over. */
const speakers = new Map<string, Entity>()

const sounds: SoundController = {
  async playSound(src, { volume = 1, loop = false } = {}) {
    const speaker = speakers.get(src) ?? new Entity(src)
    speakers.set(src, speaker)
    speaker.setParent(engine.avatarEntity)
    speaker.addComponentOrReplace(Object.assign(new AudioSource(new AudioClip(src)), { volume, loop, playing: true }))
  }
}

/** A service whose every function warns, and resolves to nothing. */
export const lackingService = (name: string, own: object = {}): Untyped =>
  new Proxy(own, {
    get: (target, key) =>
      Reflect.get(target, key) ??
      (key === 'then' ? undefined : async () => warnOfLack(`${name}.${String(key)}`, 'import from a ~system module'))
  })

const SERVICES: Record<string, object | undefined> = {
  ethereumcontroller: ethereum,
  identity,
  useridentity: identity,
  parcelidentity: parcel,
  soundcontroller: sounds
}

export const inject =
  (name?: string): PropertyDecorator =>
  (prototype, key) => {
    const wanted = name ?? String(key)
    const service = lackingService(wanted, { ...SERVICES[wanted.toLowerCase().replace(/^experimental/, '')] })
    // Scenes initialise such a field to null, which must not replace the service.
    Object.defineProperty(prototype, key, { get: () => service, set() {} })
  }
