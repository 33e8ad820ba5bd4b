/** What every Store must do. `createStore` gives an empty one. */
import { createStorageService } from '@diorama/server/storage'
import fc from 'fast-check'

export function withRoutes(store) {
  const service = createStorageService(store)
  const ask = async (method, path, value?, isAdmin = true) => {
    const { status, body } = await service({ method, path, body: JSON.stringify(value), isAdmin })
    return { status, ...(body && JSON.parse(body)) }
  }
  return { store, ask }
}

export function keepsTheContract(createStore) {
  const open = (options = {}) => withRoutes(createStore(options))

  it('behaves as a map does, and lists keys by prefix in the order of their code points', async () => {
    const key = fc.string({
      unit: fc.constantFrom('a', 'A', '%', '_', '/', '.', '?', "'", 'é', '\uffff', '😀', '\u{10ffff}'),
      minLength: 1,
      maxLength: 3
    })
    const step = fc.tuple(key, fc.option(fc.jsonValue({ maxDepth: 2 }), { nil: undefined }))
    await fc.assert(
      fc.asyncProperty(fc.array(step, { maxLength: 30 }), key, async (steps, [prefix]) => {
        const { ask } = open()
        const model = new Map()
        const calls = steps.map(([key, value]) => {
          if (value === undefined) model.delete(key)
          else model.set(key, JSON.parse(JSON.stringify(value)))
          return ask(value === undefined ? 'DELETE' : 'PUT', `/values/${encodeURIComponent(key)}`, { value })
        })
        const { data } = await ask('GET', `/values?prefix=${encodeURIComponent(prefix)}`)
        await Promise.all(calls)
        const keys = [...model.keys()]
          .filter((key) => key.startsWith(prefix))
          .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)))
        expect(data).toEqual(keys.map((key) => ({ key, value: model.get(key) })))
      }),
      { numRuns: 60 }
    )
  })

  it('pages through players and keys by the name before, whatever changes between two pages', async () => {
    const name = fc.string({ unit: fc.constantFrom('a', 'b', ';', '%', '\uffff', '😀'), minLength: 1, maxLength: 2 })
    const change = fc.record({ address: name, key: name, value: fc.option(fc.nat(9), { nil: undefined, freq: 3 }) })
    const list = fc.constantFrom('players', 'players with a key', 'keys')
    const rounds = fc.array(fc.array(change, { maxLength: 8 }), { minLength: 1, maxLength: 4 })
    await fc.assert(
      fc.asyncProperty(list, rounds, fc.integer({ min: 1, max: 3 }), async (kind, changesByPage, limit) => {
        const { ask } = open()
        const model = new Map()
        const listed = () => {
          const all = [...model.values()]
          if (kind === 'players') return [...new Set(all.map(({ address }) => address))].map((address) => ({ address }))
          if (kind === 'keys') return all.filter(({ key }) => key[0] === 'a').map(({ key, value }) => ({ key, value }))
          return all.filter(({ key }) => key === 'a').map(({ address, value }) => ({ address, value }))
        }
        const root = {
          players: '/players?',
          'players with a key': '/players?key=a&',
          keys: '/players/a/values?prefix=a&'
        }
        const bytesOf = (item) => Buffer.from(item.address ?? item.key)
        for (let after = '', page = 0; after !== null; page++) {
          for (const { address: given, key, value } of changesByPage[page] ?? []) {
            const address = kind === 'keys' ? 'a' : given
            const path = `/players/${encodeURIComponent(address.toUpperCase())}/values/${encodeURIComponent(key)}`
            await ask(value === undefined ? 'DELETE' : 'PUT', path, { value })
            if (value === undefined) model.delete(path)
            else model.set(path, { address, key, value })
          }
          const later = listed()
            .filter((item) => Buffer.compare(bytesOf(item), Buffer.from(after)) > 0)
            .sort((a, b) => Buffer.compare(bytesOf(a), bytesOf(b)))
          const path = `${root[kind]}limit=${limit}&after=${encodeURIComponent(after)}`
          const { data, next } = await ask('GET', path, undefined, false)
          expect(data).toEqual(next === null ? later : later.slice(0, limit))
          after = next
        }
      }),
      { numRuns: 40 }
    )
  })

  it('cuts a page of large values short, and goes on after it', async () => {
    const { store, ask } = open()
    const json = JSON.stringify('x'.repeat(400_000))
    await store.put([...'abcdef'].map((address) => ({ scope: `player:${address}`, key: 'k', json })))
    const first = await ask('GET', '/players?key=k')
    expect(first.data.length).toBeLessThan(6)
    expect((await ask('GET', `/players?key=k&after=${first.next}`)).data[0].address).toBe('abcdef'[first.data.length])
  })

  it('stores a ban though the quota is used up', async () => {
    const { ask } = open({ quotaBytes: 10 })
    expect(await ask('PUT', `/bans/0x${'a'.repeat(40)}`, {})).toMatchObject({ status: 200 })
  })

  it('refuses only the write that is over the quota, and frees what is deleted', async () => {
    const { ask } = open({ quotaBytes: 400 })
    const put = (key, size) => ask('PUT', `/values/${key}`, { value: 'x'.repeat(size) }).then(({ status }) => status)
    expect(await Promise.all([put('a', 100), put('b', 200), put('c', 100)])).toEqual([200, 507, 200])
    expect(await put('b', 100)).toBe(507)
    await ask('DELETE', '/values/a')
    expect(await put('b', 100)).toBe(200)
  })

  it("counts a player's address against the quota", async () => {
    const { ask } = open({ quotaBytes: 1000 })
    const put = async (address) => (await ask('PUT', `/players/${address}/values/k`, { value: 1 })).status
    expect([await put('a'.repeat(500)), await put('b'.repeat(500)), await put('c')]).toEqual([200, 507, 200])
    await ask('DELETE', '/players?confirm')
    expect(await put('b'.repeat(927))).toBe(200)
  })

  it('lists no more than 32 MB at once', async () => {
    const { store, ask } = open()
    const json = JSON.stringify('x'.repeat(512 * 1024 - 2))
    await store.put(Array.from({ length: 65 }, (_, i) => ({ scope: 'world', key: String(i), json })))
    expect(await ask('GET', '/values')).toEqual({ status: 413, error: expect.stringContaining('lower limit') })
    expect((await ask('GET', '/values?offset=1')).data.length).toBe(64)
  })

  it.each([
    ['PUT', '/values/a%00b', { value: 1 }, 400, 'has a NUL'],
    ['PUT', `/values/${'k'.repeat(1025)}`, { value: 1 }, 400, 'limit of 1024 bytes'],
    ['PUT', '/values/a', {}, 400, 'needs a key and a value'],
    ['PUT', '/env/A', { value: {} }, 400, 'must be text'],
    ['GET', '/values/%zz', undefined, 400, 'malformed'],
    ['GET', '/values?limit=-1', undefined, 400, 'from 0 to 1000'],
    ['GET', '/players?limit=0', undefined, 400, 'from 1 to 1000'],
    ['GET', '/players?offset=100', undefined, 400, 'takes no offset'],
    ['PUT', '/bans/0x123', {}, 400, '40 hex digits'],
    ['DELETE', '/values', undefined, 400, 'Add ?confirm'],
    ['DELETE', '/values/', undefined, 405, 'no such route']
  ])('answers a bad %s with a reason (%#)', async (method, path, value, status, reason) => {
    expect(await open().ask(method, path, value)).toEqual({ status, error: expect.stringContaining(reason) })
  })

  it('clears one scope, and only for an admin', async () => {
    const { ask } = open()
    await ask('POST', '/import', {
      env: { A: '1' },
      world: { a: 1 },
      players: { '0xa': { a: 1, b: 2 }, '0xb': { a: 1 } }
    })
    expect(await ask('DELETE', '/players?confirm', undefined, false)).toMatchObject({ status: 403 })
    expect(await ask('GET', '/env', undefined, false)).toMatchObject({ status: 405 })
    const clear = async (path) => (await ask('DELETE', `${path}?confirm`)).deleted
    expect([
      await clear('/players/0xA/values'),
      await clear('/players'),
      await clear('/values'),
      await clear('/env')
    ]).toEqual([2, 1, 1, 1])
  })

  describe('an import', () => {
    it('takes all or nothing, and replaces a value only when told to', async () => {
      const { ask } = open()
      await ask('PUT', '/values/b', { value: 'newer' })
      const file = { world: { a: 1, b: 'older' } }
      expect(await ask('POST', '/import', file)).toMatchObject({ status: 409 })
      expect(await ask('GET', '/values/a')).toMatchObject({ status: 404 })
      expect(await ask('POST', '/import?overwrite', file)).toEqual({ status: 200, imported: 2 })
      expect(await ask('POST', '/import', file)).toEqual({ status: 200, imported: 2 })
    })

    it.each([
      [{ values: {} }, '"values" has no place here'],
      [{ world: [] }, '"world" must be an object'],
      [{ players: { '0xa': { k: 1 }, '0xA': { k: 2 } } }, 'two spellings']
    ])('refuses %j', async (file, reason) => {
      expect((await open().ask('POST', '/import', file)).error).toContain(reason)
    })
  })

  it('swaps a value only for the one that is expected, and tells null from none', async () => {
    const { ask } = open()
    const swap = async (body) => (await ask('POST', '/values/a', body, false)).swapped
    const swaps = [
      { value: 1, expected: null },
      { value: null },
      { value: 2 },
      { value: { b: 3 }, expected: null },
      { value: 4, expected: { b: 3 } }
    ]
    expect(await Promise.all(swaps.map(swap))).toEqual([false, true, false, true, true])
    expect(await ask('GET', '/values/a')).toMatchObject({ value: 4 })
  })

  it('pages a list, and takes text that looks like SQL as text', async () => {
    const { ask } = open()
    const keys = ["'); DROP TABLE entries; --", '$1', '\\', '{a,"b"}', 'NULL'].sort()
    await ask('POST', '/import', { world: Object.fromEntries(keys.map((key) => [key, `${key}\0\ud800`])) })
    expect(await ask('GET', '/values?limit=3&offset=1')).toMatchObject({
      data: keys.slice(1, 4).map((key) => ({ key, value: `${key}\0\ud800` })),
      pagination: { offset: 1, total: 5 }
    })
  })
}
