/** How soon `diorama playtest` finds planted bugs, that it finds none in the examples, and how it grows with a scene. */
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { playtest } from '@diorama/testing/playtest'
import { printTable, printTarget, rounded } from '../report.js'
import { type Plant, PLANTS } from './plants.js'

const SECONDS = 60
/** What can never be reached is known only at the end of a run, so such a run ends here if its minute has not. */
const UNREACHABLE_ACTIONS = 400
const SCALING_ACTIONS = 200
const USUAL_THINGS = 100
const COMMON_FILES = 'packages/cli/templates/common'

/** The process's own time, which other programs on the machine do not stretch. */
function cpuMs(): number {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

async function inFolder<T>(use: (dir: string) => Promise<T>): Promise<T> {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-playtest-'))
  try {
    cpSync(join(COMMON_FILES, 'scene.json'), join(dir, 'scene.json'))
    return await use(dir)
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}

function plantIn(dir: string, { name, scene, edits }: Plant): void {
  cpSync(scene, dir, { recursive: true })
  for (const [file, text, replacement] of edits) {
    const source = text ? readFileSync(join(dir, file), 'utf8') : ''
    if (!source.includes(text)) throw new Error(`The bug "${name}" cannot be planted: ${scene}/${file} has no ${text}`)
    writeFileSync(
      join(dir, file),
      source.replace(text, () => replacement)
    )
  }
}

async function huntPlants(): Promise<void> {
  const rows: string[][] = []
  for (const plant of PLANTS)
    await inFolder(async (dir) => {
      plantIn(dir, plant)
      const from = cpuMs()
      const actions = plant.code === 'unreachable' ? UNREACHABLE_ACTIONS : undefined
      const [finding] = (await playtest(dir, { seconds: SECONDS, actions, maxFindings: 1, now: cpuMs })).findings
      const seconds = rounded((cpuMs() - from) / 1000)
      const isFound = finding?.code === plant.code
      rows.push([
        plant.name,
        isFound ? finding.code : 'missed',
        String(finding?.afterActions ?? ''),
        String(finding?.steps.length ?? ''),
        seconds
      ])
    })
  printTable(['Planted bug', 'Found as', 'Actions', 'Steps', 'CPU, s'], rows)
  printTarget('Share found', rows.filter((row) => row[1] !== 'missed').length / rows.length, { atLeast: 0.9 })
}

async function playExamples(): Promise<void> {
  let count = 0
  for (const name of readdirSync('examples')) {
    const { findings } = await playtest(join('examples', name), { seconds: SECONDS, now: cpuMs })
    for (const { message } of findings) console.log(`${name}: ${message}`)
    count += findings.length
  }
  printTarget('Findings in the unchanged examples', count, { atMost: 0 })
}

/** Rows of solid, clickable crates, a hundred to each four parcels. */
const cpuSecondsFor = (things: number): Promise<number> =>
  inFolder(async (dir) => {
    const side = Math.ceil(Math.sqrt(things))
    const width = Math.ceil((side * 3 + 2) / 16)
    const parcels = Array.from({ length: width ** 2 }, (_, i) => `${i % width},${Math.floor(i / width)}`)
    mkdirSync(join(dir, 'src'))
    writeFileSync(
      join(dir, 'scene.json'),
      JSON.stringify({ runtimeVersion: '7', main: 'bin/index.js', scene: { base: '0,0', parcels } })
    )
    cpSync('examples/door/tsconfig.json', join(dir, 'tsconfig.json'))
    writeFileSync(
      join(dir, 'src/index.ts'),
      `import { engine, MeshCollider, MeshRenderer, pointerEventsSystem, Transform } from '@dcl/sdk/ecs'
      for (let i = 0; i < ${things}; i++) {
        const entity = engine.addEntity()
        Transform.create(entity, { position: { x: 3 + (i % ${side}) * 3, y: 0.5, z: 3 + Math.floor(i / ${side}) * 3 } })
        MeshRenderer.setBox(entity)
        MeshCollider.setBox(entity)
        pointerEventsSystem.onPointerDown({ entity, opts: { hoverText: 'Open' } }, () => console.log(i))
      }`
    )
    const from = cpuMs()
    await playtest(dir, { actions: SCALING_ACTIONS })
    return (cpuMs() - from) / 1000
  })

export async function benchPlaytest(): Promise<void> {
  await huntPlants()
  await playExamples()
  // The first run pays for compiling the code that both need.
  await cpuSecondsFor(USUAL_THINGS)
  const [usual, large] = [await cpuSecondsFor(USUAL_THINGS), await cpuSecondsFor(10 * USUAL_THINGS)]
  printTarget('Time for a scene of ten times the size, as a ratio', large / usual, { atMost: 10 })
}
