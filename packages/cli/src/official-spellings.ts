/** The spellings that the official command line takes and commander does not. */
import { type Command, InvalidArgumentError } from 'commander'
import { UsageError } from './usage-error.js'

export const TEMPLATES = ['sdk7', 'peer', 'authoritative', 'class', 'scriptable', 'library']

const NO_DOWNLOADS = 'Diorama downloads no template. Clone or unpack it yourself, and run "diorama switch" there.'

/** The official `--template` takes the URL of an archive. */
export function templateName(given: string): string {
  if (TEMPLATES.includes(given)) return given
  throw new InvalidArgumentError(given.includes('/') ? NO_DOWNLOADS : `Allowed choices are ${TEMPLATES.join(', ')}.`)
}

/** The official `init` downloads each kind of project. Its plain scene is the one that Diorama has a template for. */
export function refuseDownloads({
  project = 'scene-template',
  githubRepo
}: {
  project?: string
  githubRepo?: string
}): void {
  if (githubRepo !== undefined || project !== 'scene-template') throw new UsageError(NO_DOWNLOADS)
}

/** The official parser allows a short flag of two letters, and a value after a flag that needs none. */
export function respelt(program: Command, args: string[]): string[] {
  const command = program.commands.find((each) => each.name() === args[0] || each.aliases().includes(args[0]))
  const takesNoValue = (flag: string): boolean =>
    command?.options.some(({ long, required, optional }) => long === flag && !required && !optional) ?? false
  const end = args.includes('--') ? args.indexOf('--') : args.length
  const own = args.slice(0, end).flatMap((word) => {
    if (word === '-tc' && args[0] === 'deploy') return '--target-content'
    const [, flag, value] = /^(--[\w-]+)=(true|false)$/.exec(word) ?? []
    return flag && takesNoValue(flag) ? (value === 'true' ? flag : []) : word
  })
  return [...own, ...args.slice(end)]
}
