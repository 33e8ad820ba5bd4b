/** `diorama run --profile FILE` samples QuickJS, and names the author's functions and lines. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createScene, diorama, SCENE_JSON } from '../support/scenes.js'

const SOURCE = `import { engine } from '@dcl/sdk/ecs'
let sum = 0
function roots() {
  for (let i = 0; i < 20000; i++) sum += i % 7
}
engine.addSystem(function busy() {
  roots()
})`
const run = (dir, ...flags) => diorama('run', '--dir', dir, '--skip-type-check', '--offline', '--ticks', '5', ...flags)

it("writes a profile of the player and one of the server, with a busy function under its caller's", async () => {
  const dir = createScene(SOURCE, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } })
  const { stdout } = await run(dir, '--profile', join(dir, 'out/game.cpuprofile'))
  expect(stdout).toContain('roots (src/index.ts:4)')
  for (const name of ['game', 'game.server']) {
    const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(join(dir, `out/${name}.cpuprofile`), 'utf8'))
    const [caller, callee] = ['busy', 'roots'].map((own) => nodes.find((node) => node.callFrame.functionName === own))
    expect(caller.children).toContain(callee.id)
    expect(callee.callFrame.url).toBe(pathToFileURL(join(dir, 'src/index.ts')).href)
    expect(callee.positionTicks.map(({ line }) => line)).toContain(4)
    expect(samples).toContain(callee.id)
    expect(timeDeltas).toHaveLength(samples.length)
  }
})

it('writes no profile over a file of another kind', async () => {
  const dir = createScene(SOURCE)
  const { code, stderr } = await run(dir, '--profile', join(dir, 'src/index.ts'))
  expect(code).toBe(2)
  expect(stderr).toContain('Give a name that ends in .cpuprofile')
  expect(readFileSync(join(dir, 'src/index.ts'), 'utf8')).toBe(SOURCE)
})
