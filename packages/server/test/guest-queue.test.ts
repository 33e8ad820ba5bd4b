import { setImmediate } from 'node:timers/promises'
import { Sandbox } from '@diorama/sandbox'
import { loadEngine } from '@diorama/sandbox/node'
import { GuestQueue } from '../src/node/scenes/guest-queue.js'

const RUN_MS = 500

/** QuickJS cannot stop this. */
const STUCK = "'a'.repeat(2e6).indexOf('a'.repeat(1e6) + 'b')"

async function queued(queue, code, host = {}) {
  const sandbox = await Sandbox.create(await loadEngine(), {
    limits: { runMs: RUN_MS },
    lingerMs: 2,
    runGuest: (work) => queue.run(work, () => {})
  })
  sandbox.setGlobal('host', host)
  await sandbox.load(`exports.run = ${code}`, 'scene.js')
  return sandbox
}

const newQueue = () => new GuestQueue(RUN_MS, () => {})

it('cuts short a built-in that QuickJS cannot stop, and runs the guests before and after it', async () => {
  const queue = newQueue()
  const before = await queued(queue, 'async () => 1')
  const stuck = await queued(queue, `() => ${STUCK}`)
  const after = await queued(queue, 'async () => 2')
  const outcomes = await Promise.allSettled([before, stuck, after].map((sandbox) => sandbox.call('run')))
  expect(outcomes).toMatchObject([{ value: 1 }, { reason: { limit: 'time' } }, { value: 2 }])
  expect(stuck.ended).toBe(true)
})

it('cuts short a module that hangs while its exports are listed', async () => {
  const loading = queued(newQueue(), `0; module.exports = new Proxy({}, { ownKeys: () => ${STUCK} })`)
  await expect(loading).rejects.toMatchObject({ limit: 'time' })
})

it('passes on what a guest throws to its own caller alone', async () => {
  const queue = newQueue()
  const sandboxes = [await queued(queue, "() => { throw new Error('mine') }"), await queued(queue, '() => 2')]
  const outcomes = await Promise.allSettled(sandboxes.map((sandbox) => sandbox.call('run')))
  expect(outcomes).toMatchObject([{ reason: { message: 'mine' } }, { value: 2 }])
})

it.each([
  ['before the queue has come back', async () => 7],
  ['later', () => setImmediate().then(() => setImmediate(7))]
])('delivers an answer that comes %s', async (_, ask) => {
  const sandbox = await queued(newQueue(), '() => host.ask()', { ask })
  expect(await sandbox.call('run')).toBe(7)
})

it('finishes a call whose guest asks again at each answer', async () => {
  const code = '() => { (async () => { for (;;) await host.ask() })(); return 1 }'
  const sandbox = await queued(newQueue(), code, { ask: async () => {} })
  expect(await sandbox.call('run')).toBe(1)
})

it('ends the call of a guest that is disposed while it waits in the queue', async () => {
  const sandbox = await queued(newQueue(), '() => 1')
  const call = sandbox.call('run')
  sandbox.dispose()
  await expect(call).rejects.toThrow('disposed')
})
