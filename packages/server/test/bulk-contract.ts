/** What every BulkStore must do. `create` gives an empty one, with a Store of the same values. */
import { readFileSync } from 'node:fs'
import { text } from 'node:stream/consumers'
import { readExport, sizeOf, writeExport } from '@diorama/server/storage'

export const RELEASED_EXPORT = readFileSync(new URL('../../../test/released/export-1.jsonl', import.meta.url))

export async function entriesOf(batches) {
  const entries = []
  for await (const batch of batches) entries.push(...batch)
  return entries
}

const entry = (key, json = '1') => ({ scope: 'world', key, json })

export function keepsTheBulkContract(create) {
  describe('all of a storage', () => {
    const KEEP = { keepsOthers: true }

    it('is exported as the very bytes that were imported', async () => {
      const { bulk } = create({})
      await bulk.load(readExport([RELEASED_EXPORT]), KEEP)
      expect(await text(writeExport(bulk.snapshot()))).toBe(String(RELEASED_EXPORT))
    })

    it('is read as it was at the start, while it is being changed', async () => {
      const { store, bulk } = create({})
      const entries = Array.from({ length: 4500 }, (_, i) => entry(`k${10_000 + i}`))
      await bulk.load([entries], KEEP)
      const snapshot = bulk.snapshot()
      const { value: first } = await snapshot.next()
      await store.clear('world')
      await store.put([entry('z')])
      expect([...first, ...(await entriesOf(snapshot))]).toEqual(entries)
    })

    it('can be read again after any number of readers have left early', async () => {
      const { bulk } = create({})
      await bulk.load([Array.from({ length: 1001 }, (_, i) => entry(`k${i}`))], KEEP)
      for (let readers = 0; readers < 12; readers++) {
        const snapshot = bulk.snapshot()
        await snapshot.next()
        await snapshot.return()
      }
      await bulk.load([[entry('new')]], KEEP)
      expect(await entriesOf(bulk.snapshot())).toHaveLength(1002)
    })

    function* brokenOff() {
      yield [entry('a')]
      throw new Error('It broke off.')
    }

    it.each([
      ['breaks off', brokenOff, 'broke off'],
      ['would replace a value', () => [[entry('a')], [entry('old', '2')]], '"old" of the scene has another value'],
      ['has a key with two values', () => [[entry('a')], [entry('a', '2')]], 'has two values'],
      ['has them in one batch', () => [[entry('a'), entry('a', '2'), entry('a')]], 'has two values'],
      ['is over the quota', () => [[entry('a')], [entry('b', '1'.repeat(999))]], 'quota']
    ])('is unchanged by an import that %s', async (_, batches, reason) => {
      const { store, bulk } = create({ quotaBytes: 1000 })
      await store.put([entry('old')])
      await expect(bulk.load(batches(), KEEP)).rejects.toThrow(reason)
      await bulk.load([], KEEP)
      expect(await entriesOf(bulk.snapshot())).toEqual([entry('old')])
    })

    it('takes other writes while an import arrives, and shows nothing of that until its end', async () => {
      const { store, bulk } = create({})
      async function* batches() {
        yield [entry('a')]
        await store.put([entry('b')])
        expect(await store.get('world', 'a')).toBeUndefined()
      }
      expect(await bulk.load(batches(), KEEP)).toBe(1)
      expect(await entriesOf(bulk.snapshot())).toEqual([entry('a'), entry('b')])
    })

    it('counts what an import adds and replaces against the quota, to the byte', async () => {
      const [a, b, c] = [entry('a', '"é"'), entry('b'), entry('c')]
      const { store, bulk } = create({ quotaBytes: sizeOf(a) + sizeOf(b) + sizeOf(c) })
      await store.put([entry('a', '123456789')])
      await bulk.load([[a, b]], { keepsOthers: false })
      await expect(store.put([entry('c', '12')])).rejects.toThrow('quota')
      await store.put([c])
    })
  })
}
