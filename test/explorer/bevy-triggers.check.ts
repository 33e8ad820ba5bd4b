/** Why a trigger area does not notice headless Bevy's player. The official SDK runs the same scene, to show whose doing it is. */
import { buildOfficial } from '../support/official-bundle.js'
import { createScene, SCENE_JSON } from '../support/scenes.js'
import { configure, deployRelease, type Release } from './bevy/release.js'

/** The player is put into an area and taken out, first bare and then carrying a collider on the players' layer. */
const SOURCE = `
  import { ColliderLayer, engine, MeshCollider, Transform, TriggerArea, triggerAreaEventsSystem } from '@dcl/sdk/ecs'
  import { movePlayerTo } from '~system/RestrictedActions'

  export function main() {
    const area = engine.addEntity()
    Transform.create(area, { position: { x: 8, y: 1, z: 8 }, scale: { x: 4, y: 4, z: 4 } })
    TriggerArea.setBox(area)
    const carried = engine.addEntity()
    Transform.create(carried, { parent: engine.PlayerEntity })

    let tick = 0
    const stays = new Map()
    const nameOf = ({ trigger }) => (trigger.entity === carried ? 'the collider' : 'the player')
    triggerAreaEventsSystem.onTriggerEnter(area, (event) => console.log(nameOf(event) + ' enters'))
    triggerAreaEventsSystem.onTriggerExit(area, (event) => console.log(nameOf(event) + ' exits'))
    triggerAreaEventsSystem.onTriggerStay(area, () => stays.set(tick, (stays.get(tick) ?? 0) + 1))

    const moveTo = (z) => () => movePlayerTo({ newRelativePosition: { x: 8, y: 0, z } })
    const tell = () => console.log('the player is at ' + Math.round(Transform.get(engine.PlayerEntity).position.z))
    const carry = () => MeshCollider.setBox(carried, ColliderLayer.CL_PLAYER)
    const end = () => console.log('stays in a tick: ' + Math.max(...stays.values()))
    const steps = [moveTo(8), tell, moveTo(2), tell, carry, moveTo(8), moveTo(2), end]
    engine.addSystem(() => {
      if (++tick % 15 === 0) steps.shift()?.()
    })
  }`

const createTriggerScene = (): string =>
  createScene(SOURCE, {
    'scene.json': { ...SCENE_JSON, spawnPoints: [{ default: true, position: { x: 8, y: 0, z: 2 } }] }
  })

async function deployOfficial(dir: string): Promise<Release> {
  return deployRelease(configure(dir, { main: await buildOfficial(dir) }), ['--skip-build'])
}

it.each([
  ['Diorama', deployRelease],
  ['the official SDK', deployOfficial]
])(
  'notices a collider that the player carries and not the player, in a bundle of %s',
  async (_, deploy) => {
    const bevy = await (await deploy(createTriggerScene())).start()
    await bevy.logged(/^stays/)
    expect(bevy.logs()).toEqual([
      'the player is at 8',
      'the player is at 2',
      'the collider enters',
      'the collider exits',
      'stays in a tick: 1'
    ])
    expect(bevy.errors()).toEqual([])
  },
  300_000
)
