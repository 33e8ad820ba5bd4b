/** The probe scene for an explorer with no screen and no pointer. It adds probes that the web explorer is not asked. */
import { engine } from '@dcl/sdk/ecs'
import { askInCells, endWaits, report, wait } from './asking'
import { addCameraArea, IN_CELLS } from './cells'
import { GLOBALS } from './globals'
import { PLACES } from './places'
import { PLAYER } from './player'
import { TRIGGERS, TRIGGERS_IN_TURN } from './triggers'
import { TWEENS } from './tweens'

async function run(): Promise<void> {
  addCameraArea()
  await wait(1)
  await askInCells({ ...IN_CELLS, ...PLACES, ...TWEENS, ...TRIGGERS })
  for (const [name, ask] of Object.entries({ ...GLOBALS, ...TRIGGERS_IN_TURN, ...PLAYER })) await report(name, ask)
  console.log('probe: done')
}

export function main(): void {
  engine.addSystem(endWaits)
  void run()
}
