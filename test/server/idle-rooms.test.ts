import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { AuthoritativeScene } from '@diorama/server'
import { built, createScene, SCENE_JSON } from '../support/scenes.js'
import { afterTest } from '../support/servers.js'

it('keeps EngineInfo up to date in a scene that has had nothing to do', async () => {
  const dir = await built(
    createScene(
      `import { engine, EngineInfo } from '@dcl/sdk/ecs'
    import { Storage } from '@dcl/sdk/server'
    export function main() {
      void Storage.get('key').then(() => console.log(performance.now() / 1000 - EngineInfo.get(engine.RootEntity).totalRuntime))
    }`,
      { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } }
    )
  )
  const bundle = { code: readFileSync(join(dir, 'bin/index.js'), 'utf8'), fileName: 'index.js' }
  const lagSeconds = []
  let answer
  const scene = await AuthoritativeScene.start(
    { bundle, sceneJson: SCENE_JSON, variables: {} },
    {
      isRealTime: true,
      startTimeMs: 0,
      storage: () => new Promise((resolve) => (answer = () => resolve({ status: 404, body: '' }))),
      onRefusal() {},
      onLog: ({ text }) => lagSeconds.push(Number(text)),
      onError: (error) => lagSeconds.push(error)
    }
  )
  afterTest(() => scene.simulation.dispose())
  async function run(ticks) {
    for (let tick = 0; tick < ticks; tick++) {
      await scene.tick(1 / 30, [])
      await new Promise(setImmediate)
    }
  }

  await run(50)
  answer()
  await run(3)
  expect(lagSeconds).toHaveLength(1)
  expect(lagSeconds[0]).toBeLessThan(0.1)
})
