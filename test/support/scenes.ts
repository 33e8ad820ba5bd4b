import { execFile } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { buildScene } from '@diorama/build'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))
export const CLI = join(ROOT, 'packages/cli/bin/diorama.js')
/** A process that lives for seconds spends a quarter of its time optimising code that it will not run again. */
export const BRIEF = ['--no-opt', '--no-wasm-dynamic-tiering', '--no-wasm-tier-up']
export const SCENE_JSON = { runtimeVersion: '7', main: 'bin/index.js', scene: { base: '0,0', parcels: ['0,0'] } }

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'diorama test é ')))
afterAll(() => rmSync(scratch, { recursive: true, force: true }))

export function writeFiles(dir, files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(
      join(dir, path),
      typeof contents === 'string' || ArrayBuffer.isView(contents) ? contents : JSON.stringify(contents, null, 2)
    )
  }
  return dir
}

export const createFolder = (files = {}) => writeFiles(mkdtempSync(join(scratch, 'scene-')), files)

/** A scene with no node_modules, outside the checkout, in a path with spaces and an accent. */
export const createScene = (source, files = {}) =>
  createFolder({
    'scene.json': SCENE_JSON,
    'tsconfig.json': { extends: '@dcl/sdk/types/tsconfig.ecs7.json', include: ['src'] },
    'src/index.ts': source,
    ...files
  })

export function execute(file, args, options = {}) {
  return new Promise((resolve) => {
    execFile(file, args, { maxBuffer: 1 << 26, ...options }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr })
    )
  })
}

export const diorama = (...args) => execute(process.execPath, [...BRIEF, CLI, ...args])

export async function built(dir) {
  await buildScene(dir, { skipTypeCheck: true })
  return dir
}

/** Builds and runs a scene, and returns its final state with the text of its console. */
export async function runScene(dir, ...args) {
  const { code, stdout, stderr } = await diorama('run', '--dir', dir, '--json', ...args)
  if (!stdout) throw new Error(stderr)
  const report = JSON.parse(stdout)
  return { code, stderr, ...report, lines: report.logs.map(({ text }) => text) }
}
