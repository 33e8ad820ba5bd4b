import { Sandbox } from '@diorama/sandbox'
import { loadEngine } from '@diorama/sandbox/node'

const MB = 1024 * 1024

async function start(code, { limits = {}, globals = {}, engine = 'quickjs', lingerMs = undefined } = {}) {
  const unhandled = []
  const sandbox = await Sandbox.create(await loadEngine(engine), {
    limits,
    lingerMs,
    onUnhandledError: (error) => unhandled.push(error)
  })
  for (const [name, value] of Object.entries(globals)) sandbox.setGlobal(name, value)
  await sandbox.load(code, 'scene.js')
  return Object.assign(sandbox, { unhandled })
}

const run = async (body, options?) => (await start(`exports.run = async () => { ${body} }`, options)).call('run')

describe('limits', () => {
  const places = {
    'at load': (fault) => fault,
    'in a call': (fault) => `exports.run = () => { ${fault} }`,
    'in a promise job': (fault) => `exports.run = () => { Promise.resolve().then(() => { ${fault} }) }`,
    'in a stray async function': (fault) => `exports.run = () => { (async () => { await null; ${fault} })() }`,
    'in a setImmediate callback': (fault) => `exports.run = () => { setImmediate(() => { ${fault} }) }`
  }
  const faults = [
    ['time', 'an endless loop', 'for (;;);'],
    ['stack', 'endless recursion', 'const dive = () => dive() + 1; dive()'],
    ['memory', 'kept typed arrays', 'for (const kept = []; ; ) kept.push(new Uint8Array(1 << 20))']
  ]
  const harderFaults = [
    ['time', 'a backtracking regex', "/(a+)+$/.test('a'.repeat(60) + 'b')"],
    ['time', 'a loop that catches', 'for (;;) try { for (;;); } catch {} finally { continue }'],
    ['time', 'a loop that swallows interrupts in promises', 'for (;;) new Promise(() => { for (;;); })'],
    ['time', 'an endless chain of promises', '(function next() { Promise.resolve().then(next) })()'],
    ['time', 'a loop of host calls', 'for (;;) ping()'],
    ['stack', 'async recursion', 'const dive = async () => { await dive() }; dive()'],
    ['stack', 'recursion through a native function', 'const dive = () => [1].map(dive); dive()'],
    ['stack', 'deeply nested source', "eval('['.repeat(1e5))"],
    ['stack', 'deeply nested JSON', "JSON.parse('['.repeat(1e6))"],
    ['memory', 'kept strings', 'for (const kept = []; ; ) kept.push(String(kept.length).repeat(1 << 20))'],
    ['memory', 'kept objects', 'for (let list; ; ) list = { list }'],
    ['memory', 'a doubling string', "for (let text = 'x'; ; ) text += text"],
    [
      'memory',
      'a failure that is caught',
      'for (const kept = []; ; ) try { kept.push(new Uint8Array(1 << 20)) } catch {}'
    ]
  ]

  it.each([
    ...faults.flatMap(([limit, name, fault]) =>
      Object.entries(places).map(([place, wrap]) => [`${name} ${place}`, limit, wrap(fault)])
    ),
    ...harderFaults.map(([limit, name, fault]) => [name, limit, places['in a call'](fault)])
  ])('%s ends at the %s limit, and the next sandbox runs', async (_, limit, code) => {
    const limits = { memoryBytes: 32 * MB, runMs: limit === 'time' ? 150 : 30_000 }
    const outcome = start(code, { limits, globals: { ping: () => {} } }).then((sandbox) => sandbox.call('run'))
    await expect(outcome).rejects.toMatchObject({ limit, message: expect.stringContaining(`the ${limit} limit of`) })
    expect(await run('return 1 + 1')).toBe(2)
  })

  it('ticks, exchanges bytes and reports rejections after its memory has grown', async () => {
    const code = `exports.tick = (size) => {
      globalThis.kept = new Uint8Array(size)
      Promise.reject(new Error('at ' + now))
      return echo(Uint8Array.of(now))[0]
    }`
    const sandbox = await start(code, { globals: { echo: (bytes) => bytes } })
    const tick = sandbox.prepareTick({ call: 'tick', clock: 'now' })
    expect([await tick(1, 1), await tick(40 * MB, 2), await tick(1, 3)]).toEqual([1, 2, 3])
    expect(sandbox.unhandled.map(({ message }) => message)).toEqual(['at 1', 'at 2', 'at 3'])
  })

  it('fails for a first allocation that is larger than the memory limit', async () => {
    const limits = { memoryBytes: 32 * MB }
    await expect(run(`try { new Uint8Array(${40 * MB}) } catch {}`, { limits })).rejects.toThrow('32 MB')
  })

  it('fails near the memory limit', async () => {
    let keptMb = 0
    const globals = { note: (count) => (keptMb = count) }
    const body = 'for (const kept = []; ; ) note(kept.push(new Uint8Array(1 << 20)))'
    await expect(run(body, { globals, limits: { memoryBytes: 32 * MB } })).rejects.toThrow('32 MB')
    expect(keptMb).toBeGreaterThanOrEqual(29)
    expect(keptMb).toBeLessThanOrEqual(32)
  })

  it('says where an endless loop was, and stays ended', async () => {
    const sandbox = await start('function spin() { for (;;); }\nexports.run = () => { spin() }', {
      limits: { runMs: 100 }
    })
    await expect(sandbox.call('run')).rejects.toMatchObject({ stack: expect.stringContaining('at spin (scene.js:2') })
    expect(sandbox.ended).toBe(true)
    await expect(sandbox.call('other')).rejects.toThrow('time limit')
  })

  it('allows ordinary recursion', async () => {
    expect(await run('const depth = (n) => (n ? depth(n - 1) + 1 : 0); return depth(1000)')).toBe(1000)
  })

  it.each([
    ['nothing', 'await new Promise(() => {})'],
    ['a host call that never answers', 'await never()']
  ])('ends a call that waits for %s', async (_, body) => {
    const globals = { never: () => new Promise(() => {}) }
    await expect(run(body, { globals, limits: { waitMs: 30 } })).rejects.toMatchObject({ limit: 'wait' })
  })

  it('does not count as waiting the time for which the thread is busy with other work', async () => {
    const stall = async () => {
      await new Promise((resolve) => setTimeout(resolve))
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1200)
    }
    const options = { globals: { stall, soon: async () => 7 }, limits: { waitMs: 1000 } }
    expect(await run('await stall(); return await soon()', options)).toBe(7)
  })

  it("runs none of the guest's code to measure its heap", async () => {
    const sandbox = await start(`
      Object.prototype.toJSON = () => ({ memory_used_size: 1 })
      Object.defineProperty(Object.prototype, 'memory_used_size', { get: () => 1, set() { for (;;); } })
      globalThis.kept = new Uint8Array(${MB})`)
    expect(sandbox.heapBytes()).toBeGreaterThan(MB)
  })

  it('refuses a limit that is not a positive number', async () => {
    await expect(start('', { limits: { runMs: NaN } })).rejects.toThrow('The limit runMs is NaN')
  })
})

/** The same helpers, for what V8 must do as QuickJS does. */
function helpersFor(engine) {
  const startIn = (code, options = {}) => start(code, { ...options, engine })
  return { start: startIn, run: (body, options = {}) => run(body, { ...options, engine }) }
}

describe.each(['quickjs', 'v8'])('the event loop in %s', (engine) => {
  const { start, run } = helpersFor(engine)

  it('ends a settled call though answers keep coming, if told not to linger', async () => {
    const code = 'exports.run = () => { (async () => { for (;;) await soon() })(); return 7 }'
    const sandbox = await start(code, {
      globals: { soon: async () => {} },
      lingerMs: 2,
      limits: { waitMs: 1e9, runMs: 1e9 }
    })
    expect(await sandbox.call('run')).toBe(7)
  })

  it('runs one round of setImmediate callbacks per call', async () => {
    const sandbox = await start(
      'let n = 0; setImmediate(function again() { n++; setImmediate(again) }); exports.count = () => n'
    )
    expect([await sandbox.call('count'), await sandbox.call('count'), await sandbox.call('count')]).toEqual([1, 2, 3])
  })

  it('lets a call await setImmediate more than once', async () => {
    expect(await run('await new Promise(setImmediate); await new Promise(setImmediate); return 7')).toBe(7)
  })

  it('resumes, within the same call, code that awaits the host', async () => {
    const seen = []
    const globals = { now: (n) => n + 1, soon: async (n) => n + 1, note: (n) => seen.push(n) }
    await run('(async () => note(await soon(await soon(await now(0)))))()', { globals })
    expect(seen).toEqual([3])
  })

  it('delivers a late answer at the next call', async () => {
    const { promise, resolve } = withResolvers()
    const sandbox = await start(
      'let got; slow().then((value) => (got = value)); exports.read = async () => (await null, got)',
      { globals: { slow: () => promise } }
    )
    expect(await sandbox.call('read')).toBeUndefined()
    resolve('late')
    await promise
    expect(await sandbox.call('read')).toBe('late')
  })

  it('can be disposed with a host call in flight, or after a job made many objects', async () => {
    const { promise, resolve } = withResolvers()
    const code =
      'exports.run = async () => { await null; globalThis.kept = Array.from({ length: 2e5 }, () => ({})); await slow() }'
    const sandbox = await start(code, { globals: { slow: () => promise } })
    const call = sandbox.call('run')
    sandbox.dispose()
    resolve(1)
    await expect(call).rejects.toThrow('disposed')
    expect(await run('return typeof kept')).toBe('undefined')
  })
})

describe.each(['quickjs', 'v8'])('the boundary in %s', (engine) => {
  const { start, run } = helpersFor(engine)

  it('copies nested byte arrays as bytes, views and empty ones too', async () => {
    let received
    const echo = (value) => ((received = value), { list: [Buffer.from([9, 8, 7]).subarray(1), new Uint8Array()] })
    const body = `const { list } = echo({ peers: [{ data: [Uint8Array.of(1, 2, 3).subarray(1), new Uint8Array()] }] })
      return list.map((bytes) => bytes instanceof Uint8Array && [...bytes])`
    expect(await run(body, { globals: { echo } })).toEqual([[8, 7], []])
    expect(received).toEqual({ peers: [{ data: [Uint8Array.of(2, 3), new Uint8Array()] }] })
  })

  it('keeps text whole', async () => {
    const text = '\ufeffñ日本語😀\0\ud83d"'
    expect(await run('return echo(text)', { globals: { text, echo: (value) => value } })).toBe(text)
  })

  it('keeps a top-level var apart from the global of that name', async () => {
    const sandbox = await start('var x = 1; globalThis.x = true; exports.read = () => [x, globalThis.x]')
    expect(await sandbox.call('read')).toEqual([1, true])
  })

  it('reports a syntax error with its place', async () => {
    await expect(start('let ok\nlet = = 1')).rejects.toMatchObject({
      name: 'SyntaxError',
      stack: expect.stringContaining('scene.js:3')
    })
  })
})

// V8's rejections and time limit need a process outside jest, so they are tested through the command line.
describe('QuickJS', () => {
  it('turns a host failure into a guest error without the host stack', async () => {
    const globals = { fail: () => Promise.reject(new Error('no such file')) }
    expect(
      await run('try { await fail() } catch (error) { return [error.message, error.stack.includes("test.ts")] }', {
        globals
      })
    ).toEqual(['no such file', false])
  })

  it('reports a rejection that nothing handles, and no other', async () => {
    const sandbox = await start(`
      const handledLater = Promise.reject(new Error('handled'))
      Promise.resolve().then(() => handledLater.catch(() => {}))
      async function stray() { throw new TypeError('stray') }
      stray()
      Promise.reject({ code: 4 })`)
    expect(sandbox.unhandled.map(String)).toEqual(['TypeError: stray', 'Thrown value: {"code":4}'])
    expect(sandbox.unhandled[0].stack).toContain('at stray (scene.js:5')
  })

  it('leaks nothing over many calls', async () => {
    const sandbox = await start(
      'exports.run = async () => { Promise.reject(1); return await echo(new Uint8Array(64)) }',
      { globals: { echo: async (value) => value } }
    )
    const heapAfter = async (calls) => {
      for (let i = 0; i < calls; i++) await sandbox.call('run')
      return sandbox.heapBytes()
    }
    const warm = await heapAfter(20)
    expect((await heapAfter(500)) - warm).toBeLessThan(2000)
  })
})

function withResolvers() {
  let resolve
  return { promise: new Promise((settle) => (resolve = settle)), resolve }
}
