/** A server's own world is a renderer too. The fault schedules compare much more, and these name the main cases. */
import { on, puppetRoom } from '../support/puppet.js'

async function roomWithLift(options = {}) {
  const puppets = await puppetRoom(options)
  await on(puppets.server, () => void Transform.create(share('lift', 1, [Note, Transform, Tween])))
  await puppets.rest()
  return puppets
}

const raise = () => Tween.setMove(find('lift'), { x: 0, y: 0, z: 0 }, { x: 0, y: 4, z: 0 }, 100)
const height = () => Transform.get(find('lift')).position.y

it('shows a joiner where a tween that was removed has left its entity', async () => {
  const { room, ada, rest, everyone } = await roomWithLift({ players: 1 })
  await on(ada, raise)
  await rest()
  await on(ada, () => void Tween.deleteFrom(find('lift')))
  await room.join()
  expect(await everyone(height)).toEqual([4, 4, 4])
})

it('takes back the move of a tween that it refuses', async () => {
  const { server, ada, everyone } = await roomWithLift({ players: 1 })
  await on(server, () => Tween.validateBeforeChange(() => false))
  await on(ada, raise)
  expect(await everyone(height)).toEqual([0, 0])
})

it('accepts a move that a player makes just after removing a tween', async () => {
  const { ada, rest, everyone } = await roomWithLift({ players: 1, network: { delayMs: 150 } })
  await on(ada, raise)
  await rest()
  await on(ada, () => void Tween.deleteFrom(find('lift')))
  await on(ada, () => void (Transform.getMutable(find('lift')).position.y = 2))
  expect(await everyone(height)).toEqual([2, 2])
})

it("plays a player's tween once, though it has ended before the server's answer comes", async () => {
  const { ada, rest } = await roomWithLift({ players: 1, network: { delayMs: 150 } })
  await on(ada, () => engine.addSystem(() => void (tweenSystem.tweenCompleted(find('lift')) && heard.push('end'))))
  for (let i = 0; i < 2; i++) {
    await on(ada, raise)
    await rest()
    await rest()
  }
  expect(await on(ada, () => heard)).toEqual(['end', 'end'])
})

it("shares a copy that has its original's NetworkEntity, once syncEntity is called on it", async () => {
  const { server, everyone } = await roomWithLift({ players: 1 })
  await on(server, () => {
    const copy = engine.addEntity()
    Note.create(copy, { text: 'copy' })
    NetworkEntity.create(copy, NetworkEntity.get(find('lift')))
    syncEntity(copy, [Note])
  })
  expect((await everyone(() => texts()))[1]).toEqual(['copy', 'lift'])
})
