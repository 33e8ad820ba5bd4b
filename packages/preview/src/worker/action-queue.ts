/**
 * Spreads a player's actions over ticks, so that the scene meets them in the order in which they were made.
 *
 * A world reads the pointer once in a tick, and a scene answers a tick later. So an action waits while it would change
 * the meaning of the one before: a move or a turn after a click, a click after typing, or typing after either.
 */
import { InputAction } from '@diorama/ecs'
import type { Action } from '@diorama/host'
import { type Edit, isEdit, type PageAction } from '../frames.js'

/** After an edit, and after a press or a release, the scene's answer is in the world within so many ticks. */
const TICKS_TO_ANSWER = { edit: 2, button: 3 }

/** These go to nothing that is aimed at, so walking holds no other action up. */
const WALKING = [InputAction.IA_FORWARD, InputAction.IA_BACKWARD, InputAction.IA_LEFT, InputAction.IA_RIGHT]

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
  private tick = 0
  /** The first tick that finds the scene's answer to the last edit, and to the last button. */
  private readonly answeredAt = { edit: 0, button: 0 }

  /** How many edits the page has made, once the scene has answered all of them. */
  get answeredEdits(): number | undefined {
    return this.tick >= this.answeredAt.edit && !this.waiting.some(isEdit) ? this.edits : undefined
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
    const { tick, answeredAt } = this
    const mayEdit = tick >= answeredAt.edit
    let hasClicked = false
    for (const action of this.waiting) {
      const button = buttonOf(action)
      const isClick = button !== undefined && !('button' in action && WALKING.includes(action.button))
      if (isEdit(action) && (!mayEdit || tick < answeredAt.button)) break
      if ((action.type === 'mouse' || action.type === 'look') && hasClicked) break
      if ((isClick && tick < answeredAt.edit) || (button && buttons.has(button))) break
      if (button) buttons.add(button)
      if (isClick) answeredAt.button = tick + TICKS_TO_ANSWER.button
      if (isEdit(action)) answeredAt.edit = tick + TICKS_TO_ANSWER.edit
      hasClicked ||= isClick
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
    this.tick++
    return taken
  }
}
