/** A production build may skip the calls of an interest rule only where no player's answer could differ. */
import { PacketKind } from '@diorama/crdt'
import { decodeFrames, encodeFrames, guestIdentity } from '@diorama/host'
import { AuthoritativeScene } from '@diorama/server'
import { createScene, SCENE_JSON } from '../../../test/support/scenes.js'
import { bundle, loadProject } from '../src/index.js'

const PLAYERS = [1, 2, 3].map((number) => guestIdentity(number))

/** Each keeps a secret from the second player alone, so one that is asked only about the first would show it to all. */
const NOTED = [
  '{ rule: (e, a) => isOpen(e) || a !== banned }',
  '{ distance: 9, rule(e, a) { return isOpen(e) || ![banned].includes(a) } }',
  '{ rule: function (e, a) { if (isOpen(e)) return true; const later = () => a; return later() !== banned } }',
  '{ rule: declared }',
  '{ rule } as InterestOptions',
  '{ rule: (e, a) => isOpen(e) || [1].every((a) => a) && `${a}` !== banned }',
  '{ rule: (e, a) => { if (isOpen(e)) return true; for (const [, { address }] of engine.getEntitiesWith(PlayerIdentityData)) if (address === a) return a !== banned; return false } }'
]
const LEFT = [
  '{ rule: function (e) { return isOpen(e) || arguments[1] !== banned } }',
  '{ rule: (...all) => isOpen(all[0]) || all[1] !== banned }',
  '{ rule: (e, ...rest) => isOpen(e) || rest[0] !== banned }',
  "{ rule: (e, a = '') => isOpen(e) || a !== banned }",
  '{ rule: (e, a) => isOpen(e) || ({ a }).a !== banned }',
  '{ rule: (e, a) => { a += ""; return isOpen(e) || a !== banned } }',
  '{ rule: function (e, a) { var a; return isOpen(e) || a !== banned } }',
  '{ rule: function (this: unknown, e, a) { return isOpen(e) || a !== banned } }',
  '{ rule: () => true, ...{ rule: declared.bind(undefined) } }',
  "{ rule: () => true, [String('rule')]: declared.bind(undefined) }",
  '{ rule: replaced }',
  '{ rule: imported }'
]
const CASES = [...NOTED, ...LEFT]

/** A tick sets the next case's options, changes the open note, and makes a secret one. It logs the calls about the former. */
const SOURCE = `
  import { engine, PlayerIdentityData, Schemas } from '@dcl/sdk/ecs'
  import { syncEntity } from '@dcl/sdk/network'
  import { type InterestOptions, setInterest } from '@dcl/sdk/server'
  import { banned, imported, isOpen, open, takeCalls } from './rules'
  const Note = engine.defineComponent('Note', { text: Schemas.String })
  function declared(e, a) { return isOpen(e) || a !== banned }
  const rule = (e, a) => isOpen(e) || a !== banned
  let replaced = () => true
  replaced = declared.bind(undefined)
  const cases = [${CASES.map((options) => `() => setInterest(${options})`)}]
  function share(entity, text) { Note.createOrReplace(entity, { text }); syncEntity(entity, [Note]) }
  let next = 0
  export function main() {
    setInterest({})
    share(open, '')
    engine.addSystem(() => {
      if ([...engine.getEntitiesWith(PlayerIdentityData)].length < 3) return
      if (next > 0) console.log(takeCalls())
      cases[next]?.()
      share(open, 'open ' + next)
      share(engine.addEntity(), 'secret ' + next++ + '.')
    })
  }`
const RULES = `
  import { engine } from '@dcl/sdk/ecs'
  export const banned = '${PLAYERS[1].userId}'
  export const open = engine.addEntity()
  let calls = 0
  export const isOpen = (e) => e === open && ++calls > 0
  export const imported = (e, a) => isOpen(e) || a !== banned
  export const takeCalls = () => [calls, (calls = 0)][0]`

const calls = []
const deliveries = []

beforeAll(async () => {
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, serverStrict: true }
  const dir = createScene(SOURCE, { 'scene.json': sceneJson, 'src/rules.ts': RULES })
  const { code } = await bundle(loadProject(dir), { production: true })
  const onError = ({ message }) => calls.push(message)
  // The server also logs that these players, who send no shapes, cannot be compared with it.
  const onLog = ({ text }) => /^\d+$/.test(text) && calls.push(Number(text))
  const scene = await AuthoritativeScene.start(
    { bundle: { code, path: 'index.js' }, sceneJson, variables: {} },
    { seed: 1, startTimeMs: 0, onLog, onError, onRefusal() {} }
  )
  const message = encodeFrames([{ type: 'binary', data: Uint8Array.of(PacketKind.StateRequest) }])
  const inputs = PLAYERS.flatMap((identity, connection) => [
    { type: 'join', connection, identity },
    { type: 'message', connection, message }
  ])
  for (let tick = 0; tick < CASES.length + 5; tick++) deliveries.push(...(await scene.tick(1 / 30, inputs.splice(0))))
  scene.simulation.dispose()
})

const deliveriesOf = (text) =>
  deliveries.filter(({ message }) => decodeFrames(message).some(({ data }) => data && Buffer.from(data).includes(text)))

it.each(CASES.map((options, i) => [options, i]))('keeps a secret from the one player whom %s excludes', (_, i) => {
  expect(deliveriesOf(`secret ${i}.`).flatMap(({ to }) => to)).toEqual([0, 2])
})

it('asks once for all players where the address is not read, and for each where it cannot tell', () => {
  // A change is asked about once or for each of the three players, and the tick's part of a pass may ask again.
  expect(Math.max(...calls.slice(1, NOTED.length))).toBeLessThanOrEqual(2)
  expect(Math.min(...calls.slice(NOTED.length, CASES.length))).toBeGreaterThanOrEqual(3)
})

it('has the host encode a change for all players once, as a broadcast', () => {
  expect(deliveriesOf('open 5').map(({ to }) => to)).toEqual(['all'])
})
