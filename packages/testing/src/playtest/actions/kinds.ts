import type { ActionKind } from './action.js'
import { clickAtOnce } from './at-once.js'
import { click } from './click.js'
import { dropOut } from './drop-out.js'
import { enter } from './enter.js'
import { gesture } from './gesture.js'
import { pressKey } from './keys.js'
import { restart } from './restart.js'
import { select } from './select.js'
import { spell } from './spell.js'
import { type } from './type.js'
import { visit } from './visit.js'
import { letTimePass } from './wait.js'
import { wander } from './wander.js'

export const ACTION_KINDS: ActionKind[] = [
  click,
  enter,
  type,
  select,
  spell,
  pressKey,
  wander,
  gesture,
  letTimePass,
  clickAtOnce,
  visit,
  dropOut,
  restart
]
