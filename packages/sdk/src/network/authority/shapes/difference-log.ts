/** Writes into the server's log what differs in a player's bundle, within bounds that no player can pass. */
import { warn } from '@diorama/ecs/internal'
import { kindNameOf, type Shape } from './own-shapes.js'

const MAX_LINES_PER_PLAYER = 20
const MAX_LINES_PER_INTERVAL = 100
const INTERVAL_MS = 10_000
const MAX_NAME_SHOWN = 80
const MAX_TEXT_SHOWN = 200
/** Of a long shape, this much is shown before the first character that differs. */
const LEAD_SHOWN = 60
const REMEDY = 'Deploy the version that the server runs, and have the player reload.'

/** Only printable ASCII is left as it is, so a player's text can neither start a line nor steer a terminal. */
const quoted = (text: string): string =>
  JSON.stringify(text).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)

/** The part of a shape's text in which it first differs from the other. */
function excerpt(text: string, other: string): string {
  let same = 0
  while (same < text.length && text[same] === other[same]) same++
  const start = Math.max(text.length, other.length) > MAX_TEXT_SHOWN ? Math.max(0, same - LEAD_SHOWN) : 0
  const end = start + MAX_TEXT_SHOWN
  return quoted(`${start > 0 ? '...' : ''}${text.slice(start, end)}${end < text.length ? '...' : ''}`)
}

function describe(kind: string, ours: Shape | undefined, theirs: Pick<Shape, 'name' | 'text'>): string {
  const what = `the ${kind} ${quoted((ours ?? theirs).name.slice(0, MAX_NAME_SHOWN))}`
  if (!ours) return `uses ${what}, which the server does not define. ${REMEDY}`
  if (!theirs.text) return `lacks ${what}, and ignores it. Define it in code that both sides run. ${REMEDY}`
  return `has another schema for ${what}, which does not cross: ${excerpt(theirs.text, ours.text)} there, and ${excerpt(ours.text, theirs.text)} on the server. ${REMEDY}`
}

export class DifferenceLog {
  private intervalEndsAt = 0
  private linesInInterval = 0
  private hasNotedUncompared = false

  /** One line in a run is enough, since all players of one deployment have the same bundle. */
  noteUncompared(address: string): void {
    if (this.hasNotedUncompared) return
    this.hasNotedUncompared = true
    console.log(
      `The bundle of ${address} is of an earlier release, which cannot compare schemas, so it would misread one that has changed. Build and deploy the scene again.`
    )
  }

  /** `logged` holds the lines that this player has had, none of which is written again. */
  write(
    address: string,
    logged: Set<string>,
    key: number,
    ours: Shape | undefined,
    theirs: Pick<Shape, 'name' | 'text'>
  ): void {
    const kind = kindNameOf(key)
    if (!kind || logged.size >= MAX_LINES_PER_PLAYER) return
    const line = `The bundle of ${address} ${describe(kind, ours, theirs)}`
    if (logged.has(line)) return
    logged.add(line)
    if (Date.now() >= this.intervalEndsAt) {
      this.intervalEndsAt = Date.now() + INTERVAL_MS
      this.linesInInterval = 0
    }
    if (++this.linesInInterval <= MAX_LINES_PER_INTERVAL) warn(line)
    else if (this.linesInInterval === MAX_LINES_PER_INTERVAL + 1)
      warn(`More players' bundles differ from the server's. They are left out for up to ${INTERVAL_MS / 1000} seconds.`)
  }
}
