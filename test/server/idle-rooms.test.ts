import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { guestIdentity } from '@diorama/host'
import { AuthoritativeScene } from '@diorama/server'
import { built, SCENE_JSON } from '../support/scenes.js'
import { afterTest, servedScene } from '../support/servers.js'

/** Its `run` gives the share of that many ticks in which the scene's code was left out. */
async function start(code, storage?) {
  const dir = await built(servedScene(code))
  const bundle = { code: readFileSync(join(dir, 'bin/index.js'), 'utf8'), fileName: 'index.js' }
  const lines = []
  const scene = await AuthoritativeScene.start(
    { bundle, sceneJson: SCENE_JSON, variables: {} },
    {
      isRealTime: true,
      startTimeMs: 0,
      storage,
      onRefusal() {},
      onLog: ({ text }) => lines.push(text),
      onError: (error) => lines.push(error)
    }
  )
  afterTest(() => scene.simulation.dispose())
  async function run(ticks, inputs = []) {
    let asleep = 0
    for (let tick = 0; tick < ticks; tick++) {
      await scene.tick(1 / 30, inputs.splice(0))
      asleep += Number(scene.isAsleep)
      await new Promise(setImmediate)
    }
    return asleep / ticks
  }
  return { lines, run }
}

it('leaves an idle scene out of its ticks, and wakes it for an answer, a timer and a player, with the right time', async () => {
  let answer
  const { lines, run } = await start(
    `const startedAt = Date.now()
    const say = (what) => console.log(what, Math.round((Date.now() - startedAt) / 1000))
    onLeaveScene(() => say('left'))
    void Storage.get('key').then(() => (say('read'), setTimeout(() => say('timer'), 2000)))`,
    () => new Promise((resolve) => (answer = () => resolve({ status: 404, body: '' })))
  )
  await run(60)
  expect(await run(60)).toBe(1)
  answer()
  await run(3)
  expect(lines).toEqual(['read 4'])
  expect(await run(55)).toBe(0)
  await run(62, [{ type: 'join', connection: 1, identity: guestIdentity(1) }])
  expect(await run(30)).toBeGreaterThan(0)
  await run(3, [{ type: 'leave', connection: 1 }])
  expect(lines).toEqual(['read 4', 'timer 6', 'left 9'])
})

it('gives every tick to a scene that has a system', async () => {
  const { run } = await start('engine.addSystem(() => {})')
  expect(await run(100)).toBe(0)
})
