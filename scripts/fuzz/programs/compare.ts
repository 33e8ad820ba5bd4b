/** Builds a generated scene plain and optimised, runs both in QuickJS, and compares all that they log and draw. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { bundle, loadProject, releaseBundles } from '@diorama/build'
import { start } from '../../bench/bare-host.js'
import { generateScene } from './generate.js'
import { SECRET } from './statements.js'

export const PROGRAMS_PER_SEED = 20
const TICKS = 3

/** An error in either build is a fault, since the programs are valid. */
async function behaviourOf(code: string): Promise<string[]> {
  const run = await start(code)
  const pictures = Array.from({ length: TICKS }, () => (run.tick(), run.picture()))
  return [...(run.evaluate('seen') as string[]), ...pictures]
}

async function faultOf(dir: string, isAuthoritative: boolean): Promise<string | undefined> {
  const project = loadProject(dir)
  const expected = await behaviourOf((await bundle(project, { production: true, optimise: false })).code)
  const { players, server } = await releaseBundles(project, { splits: isAuthoritative })
  if (server && !server.code.includes(SECRET)) return "the server's bundle lacks its code"
  if (server && players.code.includes(SECRET)) return "the players' bundle holds the server's code"
  for (const [name, built] of Object.entries({ "the players'": players, "the server's": server })) {
    const actual = built ? await behaviourOf(built.code) : expected
    const at = [...expected, ''].findIndex((line, i) => line !== (actual[i] ?? ''))
    const program = expected.slice(0, at + 1).findLast((line) => /^\["p\d+"]$/.test(line)) ?? 'loading'
    if (at >= 0) return `${name} bundle differs from the plain one in ${program}: ${actual[at]} for ${expected[at]}`
  }
  return undefined
}

/** Resolves to what is wrong, if anything is. The scene of a fault is kept. */
export async function compareBuilds(seed: number): Promise<string | undefined> {
  const { files, isAuthoritative } = generateScene(seed, PROGRAMS_PER_SEED)
  const dir = mkdtempSync(join(tmpdir(), 'diorama-programs-'))
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true })
    writeFileSync(join(dir, path), text)
  }
  const fault = await faultOf(dir, isAuthoritative).catch((error: Error) => error.message)
  if (!fault) rmSync(dir, { recursive: true })
  return fault && `${fault}\nin programs, seed ${seed}. The scene is in ${dir}`
}
