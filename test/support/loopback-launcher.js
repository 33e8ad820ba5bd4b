/**
 * Starts a program, but only where loopback is the one network interface. `loopback-only.ts` runs this file inside a
 * new network namespace. It is plain JavaScript with no imports of the project's, so that any user's Node can run it.
 */
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { pipeline } from 'node:stream'

/** @type {import('./loopback-only.js').Launch} */
const { program, args, env, bridges } = JSON.parse(process.argv.at(-1))

// Node's own list leaves out the interfaces that are down, which the program could bring up.
const interfaces = [...readFileSync('/proc/self/net/dev', 'utf8').matchAll(/^\s*([^\s:]+):/gm)].map(([, name]) => name)
if (interfaces.join() !== 'lo') {
  console.error(`${program} was not started: it may have loopback alone, and here are ${interfaces.join(', ')}.`)
  process.exit(1)
}
// An ordinary user's PATH often lacks the folders that hold `ip`.
execFileSync('ip', ['link', 'set', 'lo', 'up'], { env: { PATH: `${process.env.PATH}:/usr/sbin:/sbin` } })

for (const { port, path } of bridges) {
  const server = createServer({ noDelay: true }, (socket) => pipeline(socket, connect(path), socket, () => {}))
  await once(server.listen(port, '127.0.0.1'), 'listening')
}

const child = spawn(program, args, { env, stdio: ['ignore', 'inherit', 'inherit'] })
child.on('exit', (code) => process.exit(code ?? 1))
// The input ends when the test's process does, however it died. The whole group goes, with the program's own children.
process.stdin.on('end', () => process.kill(-process.pid, 'SIGKILL')).resume()
