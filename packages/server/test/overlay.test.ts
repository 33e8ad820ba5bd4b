import { createStorageService, MemoryStore } from '@diorama/server/storage'
import fc from 'fast-check'
import { createStorageOverlay } from '../src/storage/overlay.js'

const PLACES = { world: '/values', 'player:0xa/b': '/players/0xA%2Fb/values', env: '/env' }
const inKeyOrder = ([a], [b]) => Buffer.compare(Buffer.from(a), Buffer.from(b))

const scope = fc.constantFrom('world', 'world', 'player:0xa/b')
const key = fc.string({ unit: fc.constantFrom('a', '+', '/', '\uffff', '😀'), minLength: 1, maxLength: 2 })
const value = fc.constantFrom(0, 1, null, 'text', { a: [1] })
const prefix = fc.constantFrom('', '', 'a', '+', 'k1')
const step = fc.oneof(
  fc.record({ kind: fc.constantFrom('get', 'put', 'put', 'delete', 'delete'), scope, key, value }),
  fc.record({ kind: fc.constant('swap'), scope, key, value, expected: fc.option(value, { nil: undefined }) }),
  fc.record({
    kind: fc.constant('list'),
    scope,
    prefix,
    limit: fc.oneof(fc.nat(6), fc.nat(200)),
    offset: fc.oneof(fc.nat(20), fc.nat(200))
  })
)
/** The filler makes lists longer than the pages in which the overlay reads them. */
const stored = fc
  .tuple(fc.array(fc.tuple(scope, key, value), { maxLength: 40, size: 'max' }), fc.constantFrom(0, 0, 150))
  .map(([some, filler]) => [...some, ...Array.from({ length: filler }, (_, i) => ['world', `k${i}`, i])])

async function createReal(entries, quotaBytes?) {
  const store = new MemoryStore()
  await store.put(entries.map(([scope, key, value]) => ({ scope, key, json: JSON.stringify(value) })))
  const service = createStorageService(store)
  const overlay = createStorageOverlay(service, quotaBytes)
  const ask = async (method, path, sent?, isAdmin = false) => {
    const { status, body } = await overlay({ method, path, body: JSON.stringify(sent), isAdmin })
    return { status, ...(body && JSON.parse(body)) }
  }
  const dump = () =>
    Promise.all(Object.keys(PLACES).map((each) => store.list(each, { prefix: '', limit: 1000, offset: 0 })))
  return { store, ask, dump }
}

/** Makes the step's call, and takes the same step in a plain map. */
function take(ask, map, { kind, scope, key, value, expected, prefix, limit, offset }) {
  const path = `${PLACES[scope]}/${encodeURIComponent(key)}`
  switch (kind) {
    case 'get':
      return [
        ask('GET', path),
        map.has(key) ? { status: 200, value: map.get(key) } : { status: 404, error: 'There is no such key.' }
      ]
    case 'put':
      map.set(key, value)
      return [ask('PUT', path, { value }), { status: 200, value }]
    case 'delete':
      map.delete(key)
      return [ask('DELETE', path), { status: 204 }]
    case 'swap': {
      const swapped = JSON.stringify(map.get(key)) === JSON.stringify(expected)
      if (swapped) map.set(key, value)
      return [ask('POST', path, { value, expected }), { status: 200, swapped }]
    }
    default: {
      const found = [...map].filter(([each]) => each.startsWith(prefix)).sort(inKeyOrder)
      const data = found.slice(offset, offset + limit).map(([key, value]) => ({ key, value }))
      return [
        ask('GET', `${PLACES[scope]}?prefix=${encodeURIComponent(prefix)}&limit=${limit}&offset=${offset}`),
        { status: 200, data, pagination: { offset, total: found.length } }
      ]
    }
  }
}

it('answers calls that nobody awaits as a copy of the storage would, and leaves the storage as it was', async () => {
  await fc.assert(
    fc.asyncProperty(stored, fc.array(step, { maxLength: 50, size: 'max' }), async (entries, steps) => {
      const { ask, dump } = await createReal(entries)
      const before = await dump()
      const model = { world: new Map(), 'player:0xa/b': new Map() }
      for (const [scope, key, value] of entries) model[scope].set(key, value)
      const calls = steps.map((each) => take(ask, model[each.scope], each))
      for (const [answer, expected] of calls) expect(await answer).toEqual(expected)
      expect(await dump()).toEqual(before)
    }),
    { numRuns: 150 }
  )
})

it('pages through players, keys and bans as a copy of the storage would, after its own writes', async () => {
  const address = fc.constantFrom(...'abcde').map((digit) => `0x${digit.repeat(40)}`)
  const path = fc.oneof(
    address.map((each) => `/bans/${each}`),
    fc.constantFrom(...'abcde').map((each) => `/values/${each}`),
    fc.tuple(address, fc.constantFrom('a', 'b')).map(([each, name]) => `/players/${each}/values/${name}`)
  )
  const changes = fc.array(fc.tuple(fc.constantFrom('PUT', 'DELETE'), path, fc.nat(3)), { maxLength: 30, size: 'max' })
  const apply = async (service, steps) => {
    for (const [method, path, value] of steps)
      await service({ method, path, body: JSON.stringify({ value, reason: `${value}` }), isAdmin: false })
  }
  async function listAll(service, list, limit) {
    const items = []
    for (let after = ''; after !== null;) {
      const page = JSON.parse((await service({ method: 'GET', path: `${list}limit=${limit}&after=${after}` })).body)
      items.push(...page.data.map((item) => ({ ...item, since: undefined })))
      after = page.next
    }
    return items
  }
  await fc.assert(
    fc.asyncProperty(changes, changes, fc.integer({ min: 1, max: 4 }), async (before, inTrial, limit) => {
      const [real, copy] = [0, 1].map(() => createStorageService(new MemoryStore()))
      const overlay = createStorageOverlay(real)
      await Promise.all([apply(real, before), apply(copy, [...before, ...inTrial])])
      await apply(overlay, inTrial)
      for (const list of ['/players?', '/players?key=a&', '/values?', '/bans?'])
        expect(await listAll(overlay, list, limit)).toEqual(await listAll(copy, list, limit))
    }),
    { numRuns: 100 }
  )
})

it('sends the storage nothing but reads with the rights of a scene, whatever it is asked', async () => {
  const method = fc.constantFrom('GET', 'PUT', 'POST', 'DELETE', 'PATCH')
  const root = fc.constantFrom(...Object.values(PLACES), '/players', '/bans', '/kick', '/import', '/other')
  const rest = fc.constantFrom('', '/a', `/0x${'a'.repeat(40)}`, '?confirm', '?overwrite', '/%')
  await fc.assert(
    fc.asyncProperty(method, root, rest, fc.boolean(), async (method, root, rest, isAdmin) => {
      const real = createStorageService(new MemoryStore())
      const requests = []
      const overlay = createStorageOverlay((request) => (requests.push(request), real(request)))
      await overlay({ method, path: root + rest, body: '{"value":1}', isAdmin })
      expect(requests.filter((request) => request.method !== 'GET' || request.isAdmin)).toEqual([])
    }),
    { numRuns: 300 }
  )
})

it('reads the real variables', async () => {
  const { ask } = await createReal([['env', 'MODE', 'hard']])
  expect(await ask('GET', '/env/MODE')).toEqual({ status: 200, value: 'hard' })
})

it('holds no more than the quota, and keeps the stored value of a write that it refuses', async () => {
  const { ask } = await createReal([['world', 'a', 1]], 200)
  expect(await ask('PUT', '/values/a', { value: 'x'.repeat(200) })).toMatchObject({ status: 507 })
  expect(await ask('GET', '/values/a')).toMatchObject({ value: 1 })
})

it('passes on a failure of the storage, and does not take it for a missing value', async () => {
  const { ask, store } = await createReal([])
  await store.close()
  expect(await ask('GET', '/values/a')).toEqual({ status: 503, error: 'The storage is closed.' })
})
