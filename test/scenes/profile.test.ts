/** `diorama run --profile FILE` samples QuickJS, and names the author's functions and lines. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { createScene, diorama, SCENE_JSON } from '../support/scenes.js'

const SOURCE = `import { engine } from '@dcl/sdk/ecs'
let sum = 0
function roots() {
  for (let i = 0; i < 100000; i++) sum += i % 7
}
engine.addSystem(function busy() {
  roots()
})`
const run = (dir, ...flags) => diorama('run', '--dir', dir, '--skip-type-check', '--offline', '--ticks', '20', ...flags)

it("writes a profile of the player and one of the server, with a busy function under its caller's", async () => {
  const dir = createScene(SOURCE, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } })
  const { stdout } = await run(dir, '--profile', join(dir, 'out/game.cpuprofile'))
  expect(stdout).toContain('roots (src/index.ts:3)')
  for (const name of ['game', 'game.server']) {
    const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(join(dir, `out/${name}.cpuprofile`), 'utf8'))
    const [caller, callee] = ['busy', 'roots'].map((own) => nodes.find((node) => node.callFrame.functionName === own))
    expect(caller.children).toContain(callee.id)
    expect(callee.callFrame.url).toBe(pathToFileURL(join(dir, 'src/index.ts')).href)
    expect(samples).toContain(callee.id)
    expect(timeDeltas).toHaveLength(samples.length)
  }
})

it('sees a function that has no call and no jump, and a native one', async () => {
  const dir = createScene(`import { engine } from '@dcl/sdk/ecs'
    let n = 1
    const text = JSON.stringify(Array(20000).fill(0.5))
    function straight() { ${'n = (n * 3 + 1) % 1001;'.repeat(2000)} }
    engine.addSystem(() => { for (let i = 0; i < 100; i++) straight() })
    engine.addSystem(() => void JSON.parse(text))`)
  const path = join(dir, 'scene.cpuprofile')
  await run(dir, '--profile', path, '--ticks', '40')
  const sampled = JSON.parse(readFileSync(path, 'utf8')).nodes.filter(({ hitCount }) => hitCount > 0)
  expect(sampled.map(({ callFrame }) => callFrame.functionName)).toEqual(expect.arrayContaining(['straight', 'parse']))
})

it('writes no profile over a file of another kind', async () => {
  const dir = createScene(SOURCE)
  const { code, stderr } = await run(dir, '--profile', join(dir, 'src/index.ts'))
  expect(code).toBe(2)
  expect(stderr).toContain('Give a name that ends in .cpuprofile')
  expect(readFileSync(join(dir, 'src/index.ts'), 'utf8')).toBe(SOURCE)
})
