/**
 * Runs a program in a network namespace of its own, which has loopback and nothing else.
 *
 * The test's servers stay outside. Each port that the test names is carried in through a Unix socket, which belongs to
 * the file system and so to no network. The program can reach those ports and no others.
 */
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { pipeline } from 'node:stream'
import { afterTest } from './servers.js'

const SOURCE = readFileSync(new URL('loopback-launcher.js', import.meta.url), 'utf8')
/** The command that takes a `Launch`. It carries its own source, since its user may be unable to read the checkout. */
export const LAUNCHER = [process.execPath, '--input-type=module', '--eval', SOURCE]
/** The first needs root. The second serves any user, where the system allows user namespaces. */
const WAYS = [['--net'], ['--user', '--map-root-user', '--net']]

interface Bridge {
  port: number
  path: string
}

export interface Launch {
  program: string
  args: string[]
  /** The program's whole environment. */
  env: Record<string, string>
  bridges: Bridge[]
}

export interface IsolatedProcess {
  /** All that it has printed so far, on either output. */
  lines: string[]
  exited: Promise<number | null>
  hasExited(): boolean
}

export interface IsolationOptions {
  env?: Record<string, string>
  /** The ports of 127.0.0.1 that the program may reach. */
  ports?: number[]
  /** The command that makes a namespace, with any words that go before its flags. */
  unshare?: string[]
}

/** The start of a command line that runs the rest in a new network namespace. */
export function namespaceCommand(unshare: string[] = ['unshare']): string[] {
  const failures: string[] = []
  for (const flags of WAYS) {
    const [file, ...args] = [...unshare, ...flags]
    const { status, error, stderr } = spawnSync(file, [...args, 'true'], { encoding: 'utf8' })
    if (status === 0) return [file, ...args]
    failures.push(`  unshare ${flags.join(' ')}: ${error?.message ?? stderr.trim()}`)
  }
  throw new Error(
    `No network namespace can be made, so nothing was started.\n${failures.join('\n')}\n` +
      'Use Linux with util-linux and iproute2, as root or with user namespaces allowed.'
  )
}

async function openBridge(port: number): Promise<Bridge> {
  // A socket's path may have about a hundred bytes, which the folders of the test's scenes can exceed.
  const folder = mkdtempSync(join(tmpdir(), 'bridge-'))
  const path = join(folder, 'socket')
  const server = createServer((socket) =>
    pipeline(socket, connect({ port, host: '127.0.0.1', noDelay: true }), socket, () => {})
  )
  await once(server.listen(path), 'listening')
  afterTest(() => {
    server.close()
    rmSync(folder, { recursive: true, force: true })
  })
  return { port, path }
}

function killGroup(leader: number): void {
  try {
    process.kill(-leader, 'SIGKILL')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error
  }
}

/** The program ends with the test. */
export async function startOnLoopback(
  program: string,
  args: string[],
  { env = {}, ports = [], unshare }: IsolationOptions = {}
): Promise<IsolatedProcess> {
  const [file, ...flags] = namespaceCommand(unshare)
  const launch: Launch = { program, args, env, bridges: await Promise.all(ports.map(openBridge)) }
  const child = spawn(file, [...flags, ...LAUNCHER, JSON.stringify(launch)], { cwd: '/', detached: true })
  const lines: string[] = []
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', (line) => lines.push(line))
  let isClosed = false
  const exited = once(child, 'close').then(([code]): number | null => {
    isClosed = true
    return code
  })
  // The program's own children would keep the outputs open.
  child.on('exit', () => killGroup(child.pid!))
  afterTest(async () => {
    if (!isClosed) killGroup(child.pid!)
    await exited
  })
  return { lines, exited, hasExited: () => isClosed }
}
