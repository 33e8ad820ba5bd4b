import { Schemas } from '@diorama/ecs'
import { createScene, SCENE_JSON } from '../../../test/support/scenes.js'
import { movementRulesOf } from '../../server/src/scene-source.js'
import { bundle, loadProject } from '../src/index.js'

const TELEPORT = "import { movePlayerTo as move } from '~system/RestrictedActions'; move({})"
const IMPULSE =
  "import { Physics } from '@dcl/sdk/ecs'; const { applyImpulseToPlayer } = Physics; applyImpulseToPlayer()"
const FORCE = "import { Physics } from '@dcl/sdk/ecs'; Physics.applyForceToPlayer()"

async function build(source, settings = {}, files = {}) {
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, ...settings }
  const dir = createScene(`import '@dcl/sdk/network'\n${source}`, { 'scene.json': sceneJson, ...files })
  const { code, warnings } = await bundle(loadProject(dir))
  return { rules: movementRulesOf({ sceneJson, bundle: { code } }), warnings }
}

it.each([
  ['console.log({ /* movePlayerTo */ hint: "Never movePlayerTo, or Physics.applyForceToPlayer." })', false, 0],
  ["const me = { movePlayerTo() {} }; me.movePlayerTo(); console.log('movePlayerTo')", false, 0],
  [TELEPORT, true, 0],
  [IMPULSE, false, 50]
])('trusts players with the moves that the code makes: %s', async (source, clientTeleports, maxPush) => {
  expect((await build(source)).rules).toMatchObject({ clientTeleports, maxPush })
})

it.each([
  [TELEPORT, {}, ['clientTeleports']],
  [TELEPORT, { serverStrict: true }, []],
  [TELEPORT, { serverMovement: { clientTeleports: true } }, []],
  [IMPULSE, {}, ['maxPush']],
  [IMPULSE, { serverMovement: false }, []],
  [FORCE, { serverStrict: true }, ['maxPush', 'gravity']]
])('says which trust it infers for %s with %j', async (source, settings, names) => {
  const expected = names.map((name) => expect.stringMatching(`^warning: src/index.ts:2 uses .*"${name}"`))
  expect((await build(source, settings)).warnings).toEqual(expected)
})

describe('in a scene that an editor has saved', () => {
  const component = (name, spec, json) => ({ name, jsonSchema: Schemas.Map(spec).jsonSchema, data: { 512: { json } } })
  const counter = component('asset-packs::Counter', { id: Schemas.Int, value: Schemas.Int }, { id: 1, value: 0 })
  const Action = Schemas.Map({ name: Schemas.String, type: Schemas.String, jsonPayload: Schemas.String })
  const actions = (type) =>
    component(
      'asset-packs::Actions',
      { id: Schemas.Int, value: Schemas.Array(Action) },
      { id: 1, value: [{ name: 'a', type, jsonPayload: '{}' }] }
    )

  it.each([
    ['only its counter', [], '', false],
    ['an action that moves nobody', [actions('set_visibility')], '', false],
    ['an action that teleports', [actions('move_player_here')], '', true],
    ['an action that spawns a teleporter', [actions('spawn_entity')], '', true],
    [
      'code that makes such an action',
      [],
      "import { ActionType } from '@dcl/asset-packs'; console.log(ActionType.MOVE_PLAYER)",
      true
    ]
  ])('goes by %s', async (_, others, source, clientTeleports) => {
    const { rules, warnings } = await build(
      source,
      {},
      {
        'assets/scene/main.composite': { version: 1, components: [counter, ...others] },
        'assets/pad/composite.json': { version: 1, components: [actions('move_player')] }
      }
    )
    expect(rules.clientTeleports).toBe(clientTeleports)
    expect(warnings).toHaveLength(Number(clientTeleports))
  })
})
