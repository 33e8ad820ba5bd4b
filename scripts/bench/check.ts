/** What `diorama check` costs beside a build, and how that grows with the scene. */
import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { Document, NodeIO } from '@gltf-transform/core'
import { median, printTable, printTarget, rounded } from './report.js'

const CLI = 'packages/cli/bin/diorama.js'
const ROUNDS = 5
const GROWTH = 10
/** A usual scene has this many source files. Each has a system, and shows its own model several times. */
const USUAL_MODULES = 20
const ENTITIES_PER_MODULE = 10
const TRIANGLES_PER_MODEL = 1000

function model(seed: number): Promise<Uint8Array> {
  const document = new Document()
  const points = Float32Array.from({ length: TRIANGLES_PER_MODEL * 9 }, (_, i) => Math.sin(seed + i * i) / 2)
  const positions = document.createAccessor().setType('VEC3').setArray(points).setBuffer(document.createBuffer())
  const mesh = document.createMesh().addPrimitive(document.createPrimitive().setAttribute('POSITION', positions))
  document.createScene().addChild(document.createNode().setMesh(mesh))
  return new NodeIO().writeBinary(document)
}

/** Each module has faults too, since findings must also cost no more than their number. */
const moduleSource = (index: number): string => `
  import { AudioSource, engine, GltfContainer, pointerEventsSystem, Transform } from '@dcl/sdk/ecs'
  export function start${index}(): void {
    const entities = Array.from({ length: ${ENTITIES_PER_MODULE} }, (_, i) => {
      const entity = engine.addEntity()
      Transform.create(entity, { position: { x: 1 + i, y: 1, z: ${1 + (index % 14)} } })
      GltfContainer.create(entity, { src: 'models/thing-${index}.glb' })
      return entity
    })
    pointerEventsSystem.onPointerDown({ entity: entities[0] }, () => {
      AudioSource.createOrReplace(entities[0], { audioClipUrl: 'sounds/missing-${index}.mp3', playing: true })
    })
    engine.addSystem(function bob${index}() {
      Transform.getMutable(entities[1]).position.y = 2 + Math.sin(Date.now() / 1000)
    })
  }`

async function writeScene(dir: string, modules: number): Promise<string> {
  const write = (path: string, contents: string | Uint8Array): void => {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), contents)
  }
  const indices = [...Array(modules).keys()]
  const scene = { base: '0,0', parcels: ['0,0'] }
  write('scene.json', JSON.stringify({ runtimeVersion: '7', main: 'bin/index.js', scene }))
  write('tsconfig.json', JSON.stringify({ extends: '@dcl/sdk/types/tsconfig.ecs7.json', include: ['src'] }))
  const imports = indices.map((i) => `import { start${i} } from './part-${i}'\n`).join('')
  write('src/index.ts', `${imports}export function main(): void { ${indices.map((i) => `start${i}()`).join('; ')} }`)
  for (const i of indices) {
    write(`src/part-${i}.ts`, moduleSource(i))
    write(`models/thing-${i}.glb`, await model(i))
  }
  return dir
}

function millisecondsOf(command: 'build' | 'check', dir: string): number {
  const from = performance.now()
  const { stdout, stderr } = spawnSync(process.execPath, [CLI, command, '--dir', dir], { encoding: 'utf8' })
  if (!/^(Built|Checked 60 ticks) /m.test(stdout)) throw new Error(`diorama ${command} failed:\n${stdout}${stderr}`)
  return performance.now() - from
}

/** The two commands take turns, so that a busy machine slows both. */
function measure(dir: string): { buildMs: number; checkMs: number; ratio: number } {
  const rounds = Array.from({ length: ROUNDS }, () => [millisecondsOf('build', dir), millisecondsOf('check', dir)])
  return {
    buildMs: median(rounds.map(([build]) => build)),
    checkMs: median(rounds.map(([, check]) => check)),
    ratio: median(rounds.map(([build, check]) => check / build))
  }
}

export async function benchCheck(): Promise<void> {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-bench-'))
  try {
    const usual = measure(await writeScene(join(dir, 'usual'), USUAL_MODULES))
    const large = measure(await writeScene(join(dir, 'large'), USUAL_MODULES * GROWTH))
    printTable(
      ['Scene', 'build, ms', 'check, ms', 'Ratio'],
      Object.entries({ Usual: usual, 'Ten times that': large }).map(([name, { buildMs, checkMs, ratio }]) => [
        name,
        ...[buildMs, checkMs, ratio].map(rounded)
      ])
    )
    printTarget('A check over a build', usual.ratio, { atMost: 3 })
    printTarget('A check of ten times the scene, over one of the usual', large.checkMs / usual.checkMs, {
      atMost: GROWTH
    })
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}
