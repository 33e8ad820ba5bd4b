/** What `diorama run` prints of one scene: a player's, or the server's. */
import { formatSceneError, type LogLine, type SceneError, type Simulation, type SystemTimes } from '@diorama/host'
import type { NodeInternet, NodeStartOptions } from '@diorama/host/node'
import { FIRST_SCENE_ENTITY } from '@diorama/world'
import type { Finding, IsSilenced } from '../check/finding.js'
import { plainText } from '../deploy/terminal.js'
import type { ProfileFile } from './profile-file.js'

/** The JSON report keeps the last of a long run's lines. */
const MAX_KEPT_LINES = 10_000

export const counted = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`

function keep<T>(list: T[], item: T): void {
  if (list.push(item) > 2 * MAX_KEPT_LINES) list.splice(0, MAX_KEPT_LINES)
}

export class RunReport {
  simulation!: Simulation
  readonly errors: SceneError[] = []
  private readonly logs: LogLine[] = []
  private readonly diagnostics: object[] = []
  private readonly findings: Finding[] = []

  constructor(
    private readonly prefix: string,
    private readonly print: (format: string, ...parts: unknown[]) => void,
    readonly internet: NodeInternet | undefined,
    private readonly profile: SystemTimes | undefined,
    private readonly profileFile: ProfileFile | undefined,
    private readonly isSilenced: IsSilenced
  ) {}

  get hasWarnings(): boolean {
    return this.diagnostics.length + this.findings.length > 0
  }

  get hooks(): Pick<NodeStartOptions, 'onLog' | 'onError' | 'profile' | 'cpuProfile' | 'onDiagnostic'> {
    return {
      ...this.internet,
      profile: this.profile,
      cpuProfile: this.profileFile?.profile,
      onLog: (line) => {
        keep(this.logs, line)
        this.print('%s', this.prefix + line.text)
      },
      onError: (error) => {
        keep(this.errors, error)
        console.error('%s', this.prefix + formatSceneError(error))
      },
      onDiagnostic: (diagnostic) => this.warn(diagnostic)
    }
  }

  warn(diagnostic: { code: string; message: string }): void {
    if (this.isSilenced(diagnostic)) return
    keep(this.diagnostics, diagnostic)
    console.error('%swarning[%s]: %s', this.prefix, diagnostic.code, diagnostic.message)
  }

  /** The JSON has these apart from `diagnostics`, which a script may expect to be empty. */
  addFinding(finding: Finding): void {
    if (this.isSilenced(finding)) return
    keep(this.findings, finding)
    console.error('%swarning[%s]: %s', this.prefix, finding.code, plainText(`${finding.message} ${finding.remedy}`))
  }

  printSummary(): void {
    const { prefix, errors } = this
    const { ticks, world, bytesFromScene } = this.simulation
    const open = this.internet?.countOpen()
    if (open)
      console.error(
        `${prefix}${counted(open, 'request or socket was', 'requests or sockets were')} still open. Add --ticks to wait longer.`
      )
    const entities = world.state.entities().filter((entity) => (entity & 0xffff) >= FIRST_SCENE_ENTITY).length
    const sent = `${(bytesFromScene / 1000).toFixed(1)} KB sent`
    this.print(
      `${prefix}Ran ${counted(ticks, 'tick')} (${world.seconds.toFixed(1)} s): ${counted(entities, 'entity', 'entities')}, ${sent}, ${counted(errors.length, 'error')}.`
    )
    if (this.profile) this.printProfile(this.profile.perTick(ticks - 1))
    for (const line of this.profileFile?.save() ?? []) this.print('%s', prefix + line)
  }

  private printProfile(costs: ReturnType<SystemTimes['perTick']>): void {
    if (costs.length === 0) return this.print('%sThe first tick is not timed. Run with --ticks 2 or more.', this.prefix)
    const totalMs = costs.reduce((sum, { meanMs }) => sum + meanMs, 0)
    const rows = costs.map(({ name, meanMs, worstMs }) => [
      meanMs.toFixed(2),
      worstMs.toFixed(2),
      `${Math.round((100 * meanMs) / totalMs)}%`,
      name
    ])
    for (const [mean, worst, share, name] of [['ms a tick', 'worst', 'share', 'system'], ...rows])
      this.print('%s', `${this.prefix}${mean.padStart(9)} ${worst.padStart(7)} ${share.padStart(6)}  ${name}`)
  }

  toJSON(): object {
    const { errors, diagnostics, findings, logs } = this
    const { ticks, world, catalog } = this.simulation
    const entities = Object.fromEntries(
      world.state.entities().map((entity) => [entity, catalog.read(world.state, entity)])
    )
    return { ticks, errors, diagnostics, findings, logs, entities, profile: this.profile?.perTick(ticks - 1) }
  }
}
