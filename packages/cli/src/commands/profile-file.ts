/** Writes the profile of `diorama run --profile FILE`, and sums it up. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { CpuProfile } from '@diorama/host/node'
import { plainText } from '../deploy/terminal.js'
import { UsageError } from '../usage-error.js'

const ENDING = '.cpuprofile'
const SHOWN_FUNCTIONS = 12

export class ProfileFile {
  readonly profile: CpuProfile
  private readonly path: string

  /** A server's profile goes beside its player's, with `.server` in its name. */
  constructor(sceneDir: string, given: string, isServers: boolean) {
    this.path = resolve(isServers ? `${given.slice(0, -ENDING.length)}.server${ENDING}` : given)
    this.profile = new CpuProfile((file) =>
      existsSync(join(sceneDir, file)) ? pathToFileURL(resolve(sceneDir, file)).href : file
    )
  }

  /** The ending keeps a slip from replacing a source file, and keeps the profile out of deployments. */
  static check(given: string): void {
    if (!given.endsWith(ENDING))
      throw new UsageError(
        `--profile cannot write "${given}". Give a name that ends in ${ENDING}, such as scene${ENDING}.`
      )
  }

  /** Returns the lines to print. */
  save(): string[] {
    try {
      mkdirSync(dirname(this.path), { recursive: true })
      writeFileSync(this.path, JSON.stringify(this.profile))
    } catch (error) {
      throw new UsageError(`--profile cannot write ${this.path}: ${(error as Error).message}. Choose another place.`)
    }
    const costs = this.profile.functions()
    const totalMs = costs.reduce((sum, { selfMs }) => sum + selfMs, 0)
    const rows = costs
      .slice(0, SHOWN_FUNCTIONS)
      .map(({ name, file, line, selfMs }) => [
        selfMs.toFixed(1),
        `${Math.round((100 * selfMs) / totalMs)}%`,
        plainText(`${name || '(anonymous)'}${file && ` (${file}:${line})`}`)
      ])
    return [
      ...[['own ms', 'share', 'function'], ...rows].map(
        ([ms, share, name]) => `${ms.padStart(9)} ${share.padStart(6)}  ${name}`
      ),
      `Wrote ${this.path}. Open it in the Performance panel of Chrome's developer tools, or in VS Code.`
    ]
  }
}
