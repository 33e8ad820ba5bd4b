import { createScene } from '../../../test/support/scenes.js'
import { playerStep } from '../src/playtest/actions/action.js'
import { buildForPlaytest } from '../src/playtest/builds.js'
import { Dice } from '../src/playtest/dice.js'
import { growth } from '../src/playtest/findings/growth.js'
import { Play } from '../src/playtest/play.js'

it.each([
  ['takes no boxes that the second player makes and sees for a leak', 'MeshRenderer.setBox(made)', []],
  ["reports the second player's unseen entities", '', ['growth']]
])('%s', async (_, show, codes) => {
  const dir =
    createScene(`import { engine, MeshCollider, MeshRenderer, Name, pointerEventsSystem, Transform } from '@dcl/sdk/ecs'
    const entity = engine.addEntity()
    Name.create(entity, { value: 'maker' })
    Transform.create(entity, { position: { x: 8, y: 1, z: 11 } })
    MeshCollider.setBox(entity)
    pointerEventsSystem.onPointerDown({ entity }, () => {
      const made = engine.addEntity()
      Transform.create(made, { position: { x: 1 + Math.random() * 14, y: 9, z: 1 + Math.random() * 14 } })
      ${show}
    })`)
  const builds = await buildForPlaytest(dir)
  const setup = { seed: 1, players: ['ada', 'bo'], hasWallets: false }
  const play = await Play.start(setup, { dir, bundles: builds.release, hasServer: false, isOver: () => false })
  const step = playerStep('bo', 'clicks', 'click()', (own) => own.player.click(own.find({ name: 'maker' })))
  const detector = growth({ builds, rules: {}, maxPlayers: 2 })
  const offer = { group: 'click', weight: 1, target: play.sceneOf('bo').find({ name: 'maker' }) }
  detector.onAction({ offer, steps: [step], played: [await play.perform(step)] }, play)
  const symptoms = []
  for (const look of detector.afterRound(play, new Dice(1)))
    if (symptoms.length === 0) symptoms.push(...(await look(play)))
  expect(symptoms.map(({ code }) => code)).toEqual(codes)
})
