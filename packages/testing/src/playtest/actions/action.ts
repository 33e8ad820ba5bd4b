/** What every kind of action has in common. A kind is one file, which `kinds.ts` lists. */
import type { TestEntity } from '../../test-entity.js'
import type { TestScene } from '../../test-scene.js'
import type { Dice } from '../dice.js'
import { labelOf } from '../locate.js'
import { nameOf, type Play, type Step } from '../play.js'
import type { View } from '../view.js'

/** A player whose turn it is. */
export interface Turn {
  play: Play
  /** Their variable. */
  player: string
  scene: TestScene
  view: View
  /** The others who may act. */
  partners: string[]
  maxPlayers: number
  /** How many ticks the whole run has played. */
  runTicks: number
  /** False for a while after a search for a way has failed, since such a search takes long. */
  maySearchFar: boolean
  /** Texts from the scene's code. */
  words: readonly string[]
  /** Short texts and lists from its code, each as its characters or items in lower case. */
  codes: readonly string[][]
  /** The names that its code uses. */
  names: ReadonlySet<string>
}

/** Something that a player could try now. */
export interface Offer {
  /** The same on each turn and in each room. */
  key: string
  /** Offers that are alike, such as a hundred coins, share a group and its chances. */
  group: string
  /** How often to choose it, beside a click's 1. */
  weight: number
  /** What it is aimed at, if the player must first get there. */
  target?: TestEntity
  /** The first word of the keys of the offers that usually come next, as a button does after typing. */
  invites?: string
  /** The keys of the offers to take up straight after it. */
  followedBy?: string[]
  /** Whether it is worth a try straight after each kind of thing that a player does, as leaving is. */
  interrupts?: boolean
  /** The steps to play in order, until one is refused. */
  steps(dice: Dice): Step[]
}

export type ActionKind = (turn: Turn) => Offer[]

const INTERRUPTION_WEIGHT = 0.06

/** An offer that is the only one of its group. */
export const offer = (key: string, weight: number, steps: Offer['steps']): Offer => ({ key, group: key, weight, steps })

/** An offer that changes who is in the room, or how they are connected. */
export const interruption = (key: string, steps: Offer['steps']): Offer => ({
  ...offer(key, INTERRUPTION_WEIGHT, steps),
  interrupts: true
})

/** An offer to do something with an entity. Elements of the screen UI come and go, so they are known by their place. */
export function offerOn(target: TestEntity, verb: string, weight: number, steps: Offer['steps']): Offer {
  const group = `${verb} ${labelOf(target).label.replace(/\d+/g, '#')}`
  const rect = target.has('UiTransform') && target.rect
  const identity = rect ? `${Math.round(rect.x)} ${Math.round(rect.y)}` : target.id & 0xffff
  return { key: `${group} ${identity}`, group, weight, target, steps }
}

/** A step that is one call of a method of `scene.player`. `call` is the code after the dot. */
export function playerStep(actor: string, words: string, call: string, run: (scene: TestScene) => unknown): Step {
  return {
    run: (play) => run(play.sceneOf(actor)),
    code: [`await ${actor}.player.${call}`],
    words: `${nameOf(actor)} ${words}`,
    actor
  }
}
