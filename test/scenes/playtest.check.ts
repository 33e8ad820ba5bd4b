import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Finding, playtest } from '@diorama/testing/playtest'
import { createScene, diorama, ROOT, writeFiles } from '../support/scenes.js'

const HEAD = `
import * as ecs from '@dcl/sdk/ecs'
const { engine, Transform, MeshCollider, MeshRenderer, TextShape } = ecs
function box(name: string, x: number, z: number, onClick?: () => unknown, scale = { x: 1, y: 1, z: 1 }) {
  const entity = engine.addEntity()
  ecs.Name.create(entity, { value: name })
  Transform.create(entity, { position: { x, y: scale.y / 2, z }, scale })
  MeshRenderer.setBox(entity)
  MeshCollider.setBox(entity)
  if (onClick) ecs.pointerEventsSystem.onPointerDown({ entity }, () => void onClick())
  return entity
}
`

async function firstFinding(dir: string, players = 1): Promise<Finding> {
  return (await playtest(dir, { actions: 300, players, maxFindings: 1 })).findings[0]
}

describe('diorama playtest', () => {
  /** The chest is behind a wall, and has a name that a terminal would obey. The fix makes it stop listening. */
  const chestScene = (fix: string): string => `${HEAD}
    let hasKey = false
    const prizes = ['gold']
    box('wall', 8, 11, undefined, { x: 9, y: 5, z: 0.2 })
    box('key', 5, 6, () => (hasKey = true))
    const chest = box("the \\u001b[31m 'chest'", 8, 13, () => {
      if (hasKey) console.log(prizes.pop()!.toUpperCase())
      ${fix}
    })`
  const OWN_TEST = 'playtests/throws-no-error-in-src-index-ts.test.ts'
  const OWN_TEXT = "it('is mine', () => {})\n"
  let dir: string
  let run: { code: number; stdout: string; stderr: string }
  let finding: Finding & { test: string }

  beforeAll(async () => {
    dir = createScene(chestScene(''), { [OWN_TEST]: OWN_TEXT })
    run = await diorama('playtest', '--dir', dir, '--actions', '30', '--players', '1', '--json')
    ;[finding] = JSON.parse(run.stdout).findings
  }, 300_000)

  it('exits with 1 on a finding', () => expect(run.code).toBe(1))

  it('tells the fewest steps', () => {
    const chest = JSON.stringify("the \u001b[31m 'chest'")
    expect(finding.steps.filter((step) => !step.includes('walks'))).toEqual([
      'Ada arrives',
      'Ada clicks "key"',
      `Ada clicks ${chest}`,
      `Ada clicks ${chest}`
    ])
  })

  it("gives the error's line in the source", () => expect(finding.frames[0]).toMatch(/src\/index\.ts:19:/))

  it('shows its progress while it shrinks', () => expect(run.stderr).toMatch(/^Shrinking: \d+ s, steps: \d+$/m))

  it("keeps the scene's text from the terminal", () => expect(run.stderr).not.toContain('\u001b'))

  it('ends with the lines that it covered', () => expect(run.stderr).toMatch(/Covered (\d+) of \1 lines \(100%\)\.\n$/))

  it('writes over no file', () => expect(readFileSync(join(dir, OWN_TEST), 'utf8')).toBe(OWN_TEXT))

  it('writes a test that fails until the bug is fixed, even if the fix takes a step away', async () => {
    const before = await diorama('test', '--dir', dir, finding.test)
    expect(before.stderr).toContain('toUpperCase')
    expect(before.code).toBe(1)
    writeFiles(dir, {
      'src/index.ts': chestScene('if (!prizes.length) ecs.pointerEventsSystem.removeOnPointerDown(chest)')
    })
    expect((await diorama('test', '--dir', dir, finding.test)).code).toBe(0)
  }, 300_000)
})

describe('a playtest', () => {
  it('plays an action even if its time is up before the scene has started', async () => {
    let clock = 0
    const { actions } = await playtest(createScene(HEAD), { seconds: 1, now: () => (clock += 5000) })
    expect(actions).toBe(1)
  })

  it('repeats exactly for a seed and a count of actions, and finds nothing in a sound scene', async () => {
    const play = (): ReturnType<typeof playtest> =>
      playtest(join(ROOT, 'examples/target'), { actions: 8, seed: 3, players: 1 })
    const report = await play()
    expect(report.findings).toEqual([])
    expect(await play()).toEqual(report)
  }, 300_000)

  it("reports a rule of the author's that is broken", async () => {
    const dir = createScene(
      `${HEAD}
      const Wallet = engine.defineComponent('Wallet', { coins: ecs.Schemas.Int })
      const shop = box('shop', 8, 10, () => (Wallet.getMutable(shop).coins -= 2))
      Wallet.create(shop, { coins: 5 })`,
      {
        'playtest.rules.ts':
          "export default { solvent: (scene) => scene.find({ name: 'shop' }).get('Wallet').coins >= 0 }"
      }
    )
    expect(await firstFinding(dir)).toMatchObject({
      code: 'rule',
      steps: ['Ada arrives', 'Ada clicks "shop", 3 times']
    })
  }, 300_000)

  it('refuses rules that are no functions', async () => {
    const dir = createScene(HEAD, { 'playtest.rules.ts': 'export default { solvent: true }' })
    await expect(playtest(dir)).rejects.toThrow('playtest.rules.ts must export an object of functions')
  })

  it('reports a bug beside a failed request, and not what comes of that request', async () => {
    const dir = createScene(`${HEAD}
      let prices: { hat: number }
      void fetch('https://shop.invalid/').then(async (response) => (prices = await response.json()))
      box('shop', 6, 10, () => prices.hat)
      box('bin', 10, 10, () => TextShape.get(engine.RootEntity))`)
    const { findings, offline } = await playtest(dir, { actions: 15, players: 1 })
    expect(findings.map(({ steps }) => steps.at(-1))).toEqual(['Ada clicks "bin"'])
    expect(offline).toEqual([expect.stringContaining("'hat' of undefined")])
  }, 300_000)

  it('reports peers who disagree on a component that is not synced', async () => {
    const dir = createScene(`${HEAD}
      import { syncEntity } from '@dcl/sdk/network'
      let clicks = 0
      const sign = box('sign', 8, 10, () => TextShape.createOrReplace(sign, { text: String(++clicks) }))
      syncEntity(sign, [Transform.componentId], 1)`)
    expect((await firstFinding(dir, 2)).message).toContain('It is not among the components that syncEntity was given.')
  }, 300_000)

  it("enters a code from the scene's source on buttons with its digits", async () => {
    const dir = createScene(`${HEAD}
      const PIN = '31425'
      let entered = ''
      for (let i = 1; i <= 5; i++)
        box(String(i), 2 + 2 * i, 8, () => (entered += i).endsWith(PIN) && TextShape.get(engine.RootEntity))`)
    const { findings } = await playtest(dir, { actions: 20, players: 1, maxFindings: 1 })
    expect(findings[0].steps.flatMap((step) => /clicks "(\d)"/.exec(step)?.[1] ?? []).join('')).toBe('31425')
  }, 300_000)

  it.each([
    ['reports a button far above every floor', '', [expect.stringContaining('highest floor')]],
    [
      'does not report a high button where a floor moves',
      `const lift = box('lift', 3, 3)
      engine.addSystem((dt) => (Transform.getMutable(lift).position.y = (Transform.get(lift).position.y + dt) % 2))`,
      []
    ]
  ])(
    '%s',
    async (_, more, messages) => {
      const dir = createScene(`${HEAD}
      Transform.getMutable(box('bell', 8, 8, () => {})).position.y = 18
      ${more}`)
      const { findings } = await playtest(dir, { actions: 160, players: 1 })
      expect(findings.map(({ message }) => message)).toEqual(messages)
    },
    300_000
  )

  it('reports entities that pile up unseen', async () => {
    const dir = createScene(`${HEAD} box('gun', 8, 10, () => Transform.create(engine.addEntity()))`)
    const { findings } = await playtest(dir, { actions: 6, players: 1, maxFindings: 1 })
    expect(findings[0].message).toContain('gains about 1 entity each time')
  }, 300_000)
})
