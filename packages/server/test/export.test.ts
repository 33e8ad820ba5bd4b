import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import {
  officialEntries,
  readExport,
  readOfficialFile,
  SqliteBulkStore,
  SqliteStore,
  writeExport,
  writeSqliteFile
} from '@diorama/server/storage'
import fc from 'fast-check'
import { entriesOf, keepsTheBulkContract, RELEASED_EXPORT } from './bulk-contract.js'

const folder = mkdtempSync(join(tmpdir(), 'diorama export '))
afterAll(() => rmSync(folder, { recursive: true, force: true }))
let files = 0

keepsTheBulkContract((options) => {
  const path = join(folder, `${files++}.sqlite`)
  return { store: new SqliteStore(path, options), bulk: new SqliteBulkStore(path, options) }
})

const inPieces = (bytes, size) =>
  Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size))
const read = (bytes, size = 64) => entriesOf(readExport(inPieces(Buffer.from(bytes), size)))

describe('an export', () => {
  const original = String(RELEASED_EXPORT)

  it('of version 1 has values, variables and bans', async () => {
    expect(await read(original)).toEqual(
      expect.arrayContaining([
        { scope: 'ban', key: `0x${'b'.repeat(40)}`, json: '{"reason":"spam","since":"2027-01-01T00:00:00.000Z"}' },
        { scope: 'env', key: 'ROWS', json: '"8"' },
        { scope: 'player:0xab', key: 'level', json: '3' },
        { scope: 'world', key: 'board', json: '[{"name":"Zoë","score":7}]' }
      ])
    )
  })

  it.each([
    ["Windows' line ends and a mark", `\ufeff${original.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${original}`, 'utf16le')],
    ['no last line break', original.trimEnd()],
    ['blank lines', `${original}\n\n`]
  ])('is read with %s', async (_, bytes) => {
    expect(await read(bytes, 1)).toEqual(await read(original))
  })

  it('is refused wherever it is cut off', async () => {
    for (let end = 0; end < RELEASED_EXPORT.length - 1; end++)
      await expect(read(RELEASED_EXPORT.subarray(0, end), 1000)).rejects.toThrow('cut off')
  })

  it('is refused whichever bit is flipped', async () => {
    await fc.assert(
      fc.asyncProperty(fc.nat(RELEASED_EXPORT.length - 2), fc.nat(7), async (at, bit) => {
        const bytes = Buffer.from(RELEASED_EXPORT)
        bytes[at] ^= 1 << bit
        await expect(read(bytes)).rejects.toThrow(/damaged|cut off|has version/)
      }),
      { numRuns: 300 }
    )
  })

  it.each([
    ['a lost line', original.replace(/.*"level".*\n/, ''), 'checksum'],
    ['a second export after it', original + original, 'follows the checksum'],
    ['a later version', original.replace('"version":1', '"version":2'), 'Upgrade Diorama'],
    ['a line without end', original.split('\n')[0] + '\n' + 'x'.repeat(2 ** 21), 'line 2']
  ])('is refused with %s', async (_, bytes, reason) => {
    await expect(read(bytes, 65_536)).rejects.toThrow(reason)
  })
})

describe('a large official file', () => {
  const key = fc.string({ unit: fc.constantFrom(...'a{}[]:,"\\ \né', '😀'), minLength: 1, maxLength: 4 })
  const values = fc.dictionary(key, fc.oneof(key, fc.jsonValue({ maxDepth: 2 })), { maxKeys: 4 })
  const file = fc.record(
    {
      env: fc.dictionary(key, key, { maxKeys: 2 }),
      world: values,
      players: fc.dictionary(key, values, { maxKeys: 3 })
    },
    { requiredKeys: [] }
  )
  const stream = (json, size = 5) => entriesOf(readOfficialFile(inPieces(Buffer.from(json), size)))

  it('gives, in pieces, what it gives when it is read whole, also after an export', async () => {
    await fc.assert(
      fc.asyncProperty(file, fc.nat(2), fc.integer({ min: 1, max: 40 }), async (value, indent, size) => {
        const entries = await stream(JSON.stringify(value, null, indent), size)
        expect(entries).toEqual(officialEntries(value))
        expect(await read(await text(writeExport([entries])), size)).toEqual(entries)
      }),
      { numRuns: 60 }
    )
  })

  it.each([
    '{"world":{"a":1}',
    '{"world":{"a":1 "b":2}}',
    '{"world":{"a":}}',
    '{"world":{"a"}}',
    '{"world":[]}',
    '{"players":{"0xa":1}}',
    '{"world":{}}{}',
    '{"world":{}} x',
    '[]'
  ])('is refused as %s', async (json) => {
    await expect(stream(json)).rejects.toThrow('Line 1 is not that of a server-storage.json')
  })
})

it('writes a backup as one file, which opens as a storage with its usage counted', async () => {
  const own = mkdtempSync(join(folder, 'backup '))
  const path = join(own, 'copy.sqlite')
  writeFileSync(path, '')
  const entries = await read(RELEASED_EXPORT)
  await writeSqliteFile(path, [entries])
  expect(await entriesOf(new SqliteBulkStore(path, { onlyReads: true }).snapshot())).toEqual(entries)
  expect(readdirSync(own)).toEqual(['copy.sqlite'])
  await expect(new SqliteStore(path, { quotaBytes: 200 }).put([{ ...entries[1], key: 'k' }])).rejects.toThrow('quota')
})
