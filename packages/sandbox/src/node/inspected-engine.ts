import type { Engine } from '../guest.js'
import { currentInspection } from './inspection.js'
import { V8Guest } from './v8-guest.js'

const FIRST_STOP = `// The scene's files are loaded, and none of its code has run. Set your breakpoints, and continue.
debugger`

let hasStopped = false

class InspectedGuest extends V8Guest {
  protected override beforeLoad(): void {
    if (hasStopped || !currentInspection()?.breaks) return
    hasStopped = true
    this.evaluate(FIRST_STOP, 'diorama-start.js')
  }
}

/** V8, for a guest that a debugger can tell from the others: `name` names its context, and is its global `__player`. @unpublished */
export const createInspectedEngine = (name: string): Engine => ({
  async createGuest(limits, dispatch) {
    const guest = new InspectedGuest(limits, dispatch, name)
    guest.send('setGlobal', { name: '__player', value: name })
    return guest
  }
})
