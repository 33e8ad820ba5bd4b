/** The shapes of the components, messages and requests that this bundle has defined so far. */
import type { ISchema } from '@diorama/ecs'
import { type EngineCore, LwwStore } from '@diorama/ecs/internal'
import { shapeText } from './shape-text.js'

export enum ShapeKind {
  Component,
  Message,
  Request
}

export interface Shape {
  /** The kind times 2³², plus a hash of the name. So a component's key is its id. */
  key: number
  name: string
  text: string
  /** A hash of the text. */
  fingerprint: number
}

/** The other side's fingerprints, by key. */
export type Fingerprints = Map<number, number>

const KEYS_PER_KIND = 2 ** 32
const KIND_NAMES = ['synced component', 'message', 'request']
/** These components are the protocol's and the SDK's, and are read alike by every release. */
const BUILT_IN = /^core(-schema)?::/

export const kindOf = (key: number): ShapeKind => Math.floor(key / KEYS_PER_KIND)
export const kindNameOf = (key: number): string | undefined => KIND_NAMES[kindOf(key)]
export const keyOfName = (kind: ShapeKind, name: string): number => kind * KEYS_PER_KIND + hashOf(name)

/** This is FNV-1a, over the text's 16-bit units. */
function hashOf(text: string): number {
  let hash = 0x811c9dc5
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193)
  return hash >>> 0
}

export class OwnShapes {
  readonly byKey = new Map<number, Shape>()
  /** The shapes that are new or changed since the other side was last told. Whoever tells it empties this. */
  readonly untold: Shape[] = []
  /** Counts the changes to `byKey`. */
  revision = 0
  /** Hashing is slow, and each message is looked up by its name. */
  private readonly byName = KIND_NAMES.map(() => new Map<string, Shape>())
  private componentsSeen = 0

  constructor(private readonly core: EngineCore) {}

  find(kind: ShapeKind, name: string): Shape | undefined {
    return this.byName[kind].get(name)
  }

  add(kind: ShapeKind, name: string, schemas: ISchema[], key = keyOfName(kind, name)): void {
    const text = shapeText(schemas)
    if (this.byKey.get(key)?.text === text) return
    const shape = { key, name, text, fingerprint: hashOf(text) }
    this.byKey.set(key, shape)
    this.byName[kind].set(name, shape)
    this.untold.push(shape)
    this.revision++
  }

  /** Takes in the components that were defined since the last call. A bot's engine accepts new ones at any time. */
  addNewComponents(): void {
    const { ordered } = this.core
    while (this.componentsSeen < ordered.length) {
      const store = ordered[this.componentsSeen++]
      if (store instanceof LwwStore && !BUILT_IN.test(store.name))
        this.add(ShapeKind.Component, store.name, [store.schema], store.id)
    }
  }
}
