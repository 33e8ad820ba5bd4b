/**
 * Spreads a player's actions over ticks, so that the scene meets them in the order in which they were made.
 *
 * A world reads the pointer once in a tick, and a scene answers a tick later. So an action waits while it would change
 * the meaning of the one before: a move after a click, a click after typing, or typing after either.
 */
import type { Action } from '@diorama/host'
import { type Edit, isEdit, type PageAction } from '../frames.js'

/** After an edit, and after a press or a release, the scene's answer is in the world within so many ticks. */
const TICKS_TO_ANSWER = { edit: 2, button: 3 }

/** What a press or a release is of. */
const buttonOf = (action: PageAction): string | undefined =>
  action.type === 'hold' ? `element ${action.entity}` : 'button' in action ? `button ${action.button}` : undefined

/** The scene may have changed the text since the page last showed it. Letters that were added then go into its new text. */
function textAfter({ before, text }: Edit, current = before): string {
  let at = 0
  while (at < before.length && before[at] === text[at]) at++
  const count = text.length - before.length
  if (count < 0 || text.slice(at + count) !== before.slice(at)) return text
  const place = at === before.length ? current.length : at
  return current.slice(0, place) + text.slice(at, at + count) + current.slice(place)
}

export class ActionQueue {
  private readonly waiting: PageAction[] = []
  private edits = 0
  private ticksToWait = 0

  /** How many edits the page has made, once the scene has answered all of them. */
  get answeredEdits(): number | undefined {
    return this.ticksToWait === 0 && !this.waiting.some(isEdit) ? this.edits : undefined
  }

  add(action: PageAction): void {
    if (isEdit(action)) this.edits++
    this.waiting.push(action)
  }

  /** Call this when the scene starts anew, since what waits was meant for its old entities. */
  clear(): void {
    this.waiting.length = 0
  }

  /** The actions of the next tick. `textOf` gives what a field holds in the world. */
  take(textOf: (entity: number) => string | undefined): Action[] {
    const taken: Action[] = []
    const buttons = new Set<string>()
    const texts = new Map<number, string>()
    let hasEdited = false
    for (const action of this.waiting) {
      const button = buttonOf(action)
      if (isEdit(action) && (this.ticksToWait > 0 || buttons.size > 0)) break
      if (action.type === 'mouse' && buttons.size > 0) break
      if (button && (hasEdited || buttons.has(button))) break
      if (button) buttons.add(button)
      hasEdited ||= isEdit(action)
      if (action.type !== 'edit') {
        taken.push(action)
        continue
      }
      const { entity, submits } = action
      const text = textAfter(action, texts.get(entity) ?? textOf(entity))
      texts.set(entity, text)
      taken.push({ type: 'type', entity, text, submits })
      if (submits) break
    }
    this.waiting.splice(0, taken.length)
    const needed = hasEdited ? TICKS_TO_ANSWER.edit : buttons.size > 0 ? TICKS_TO_ANSWER.button : 0
    this.ticksToWait = Math.max(this.ticksToWait, needed, 1) - 1
    return taken
  }
}
