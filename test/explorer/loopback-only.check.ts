/** The guard around Bevy, tried with stand-in programs. Every address that they dial is a server of the test's own. */
import { once } from 'node:events'
import { chmodSync, existsSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { join } from 'node:path'
import {
  type IsolationOptions,
  type Launch,
  LAUNCHER,
  namespaceCommand,
  startOnLoopback
} from '../support/loopback-only.js'
import { createFolder, execute } from '../support/scenes.js'
import { afterTest, until } from '../support/servers.js'

const AS_NOBODY = ['setpriv', '--reuid=65534', '--regid=65534', '--clear-groups']
const LIST_INTERFACES = 'console.log(Object.keys(os.networkInterfaces()).join())'
const leaveMark = (path: string): string => `fs.writeFileSync(${JSON.stringify(path)}, '')`

async function outputOf(script: string, options?: IsolationOptions): Promise<string[]> {
  const { lines, exited } = await startOnLoopback(process.execPath, ['-e', script], options)
  await exited
  return lines
}

async function startGreeter(): Promise<number> {
  const server = createServer((_, response) => response.end('hello'))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => server.close().closeAllConnections())
  return (server.address() as AddressInfo).port
}

/** Runs the launcher by hand, in a new namespace that a shell command has first changed. */
async function launchAfter(command: string): Promise<{ stderr: string; hasRun: boolean }> {
  const mark = join(createFolder(), 'mark')
  const launch: Launch = { program: process.execPath, args: ['-e', leaveMark(mark)], env: {}, bridges: [] }
  const [file, ...flags] = namespaceCommand()
  const script = `PATH=$PATH:/usr/sbin:/sbin; ${command} && exec "$@"`
  const { stderr } = await execute(file, [...flags, 'sh', '-c', script, 'sh', ...LAUNCHER, JSON.stringify(launch)])
  return { stderr, hasRun: existsSync(mark) }
}

describe('a program on loopback alone, in the short form', () => {
  it('has no other interface', async () => {
    expect(await outputOf(LIST_INTERFACES)).toEqual(['lo'])
  })

  it('has no other interface when an ordinary user starts it', async () => {
    const unshare = process.getuid!() === 0 ? [...AS_NOBODY, 'unshare'] : ['unshare']
    expect(namespaceCommand(unshare)).toContain('--user')
    expect(await outputOf(LIST_INTERFACES, { unshare })).toEqual(['lo'])
  })

  it("reaches the ports that it was given, and no other of the test's", async () => {
    const [given, other] = [await startGreeter(), await startGreeter()]
    const script = `(async () => {
      for (const port of [${given}, ${other}])
        console.log(await fetch('http://127.0.0.1:' + port).then((reply) => reply.text(), ({ cause }) => cause.code))
    })()`
    expect(await outputOf(script, { ports: [given] })).toEqual(['hello', 'ECONNREFUSED'])
  })

  it('is not started beside another interface, even one that is down', async () => {
    expect(await launchAfter('true')).toEqual({ stderr: '', hasRun: true })
    // A kernel may lack the first kind, and an ordinary user may be refused the second.
    const addInterface = '(ip link add name spare type veth peer name twin || ip tuntap add name spare mode tun)'
    expect(await launchAfter(addInterface)).toEqual({
      stderr: expect.stringMatching(/was not started: it may have loopback alone, and here are .*spare/),
      hasRun: false
    })
  })

  it('is not started where no namespace can be made, and the error says what is needed', async () => {
    const folder = createFolder({ unshare: '#!/bin/sh\necho Operation not permitted >&2\nexit 1\n' })
    const [unshare, mark] = [join(folder, 'unshare'), join(folder, 'mark')]
    chmodSync(unshare, 0o755)
    await expect(outputOf(leaveMark(mark), { unshare: [unshare] })).rejects.toThrow(
      /--net: Operation not permitted\n.*--user.*: Operation not permitted\n.*as root or with user namespaces allowed/
    )
    expect(existsSync(mark)).toBe(false)
  })

  it('takes its own children with it when it ends', async () => {
    const script = `const child = child_process.spawn(process.execPath, ['-e', 'setTimeout(() => {}, 120_000)'], { stdio: 'inherit' })
      console.log('started')
      child.unref()`
    // The outputs close only when the child that inherited them has gone too.
    const { hasExited, lines } = await startOnLoopback(process.execPath, ['-e', script])
    await until(hasExited)
    expect(lines).toEqual(['started'])
  })
})
