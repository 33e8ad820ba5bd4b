/** Node's flags for its inspector, as `run`, `test` and `serve` take them. */
import { type Command, InvalidArgumentError, Option } from 'commander'

export interface InspectAddress {
  host: string
  port: number
}

const FLAGS = {
  '--inspect': 'run the scene in V8, which is no sandbox, for a debugger (default: 127.0.0.1:9229)',
  '--inspect-wait': 'the same, and wait until one has attached',
  '--inspect-brk': "the same, and then stop before the scene's first line"
}
const DEFAULT_ADDRESS: InspectAddress = { host: '127.0.0.1', port: 9229 }
const ADDRESS = /^(?:(?:\[([\da-f:.]+)\]|([\w.-]+)):)?(\d+)$/i

export function inspectAddress(text: string): InspectAddress {
  const [, ipv6, name, port] = ADDRESS.exec(text) ?? []
  if (Number(port) <= 65535) return { host: ipv6 ?? name ?? DEFAULT_ADDRESS.host, port: Number(port) }
  throw new InvalidArgumentError('Give a port up to 65535, or a host and a port, such as 9230 or 127.0.0.1:9230.')
}

/** Gives a bare flag its default, or commander would take the name of a test or a folder after it for its address. */
export const withInspectPorts = (args: string[]): string[] =>
  args.map((word, i) =>
    Object.hasOwn(FLAGS, word) && !ADDRESS.test(args[i + 1] ?? '') ? `${word}=${DEFAULT_ADDRESS.port}` : word
  )

export function addInspectFlags(command: Command): void {
  for (const [flag, description] of Object.entries(FLAGS))
    command.addOption(new Option(`${flag} [[host:]port]`, description).argParser(inspectAddress))
  command.hook('preAction', async () => {
    const { inspect, inspectWait, inspectBrk, release } = command.opts()
    // As in Node, `--inspect=9230 --inspect-brk` waits on 9230.
    const given: InspectAddress[] = [inspectBrk, inspectWait, inspect].filter(Boolean)
    const address = given.find(({ host, port }) => host !== DEFAULT_ADDRESS.host || port !== DEFAULT_ADDRESS.port)
    if (given.length === 0) return
    const { startInspection } = await import('./start-inspection.js')
    await startInspection(address ?? DEFAULT_ADDRESS, {
      waits: Boolean(inspectWait ?? inspectBrk),
      breaks: Boolean(inspectBrk),
      isRelease: Boolean(release),
      hasSceneThread: command.name() === 'serve'
    })
  })
}
