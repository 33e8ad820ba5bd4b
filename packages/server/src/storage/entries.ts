/** Checks what is about to be stored, whoever it comes from. */
import {
  BATCH_BYTES,
  BATCH_ENTRIES,
  type Entry,
  givenTwice,
  MAX_KEY_BYTES,
  MAX_VALUE_BYTES,
  ownerOf,
  type Scope,
  StorageError
} from './store.js'

const MAX_SHOWN = 40
export const shown = (text: string): string =>
  JSON.stringify(text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text)

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export function checkedKey(key: string): string {
  // Databases cut text at a NUL, and would store half a surrogate pair as another character.
  if (/\p{Surrogate}/u.test(key) || key.includes('\0'))
    throw new StorageError(400, `The key ${shown(key)} has a NUL or half of a character in it. Take that out.`)
  if (Buffer.byteLength(key) > MAX_KEY_BYTES)
    throw new StorageError(400, `The key ${shown(key)} is over the limit of ${MAX_KEY_BYTES} bytes. Shorten it.`)
  return key
}

export const playerScope = (address: string): Scope => `player:${checkedKey(address).toLowerCase()}`

export function toEntry(scope: Scope, key: string, value: unknown): Entry {
  if (key === '' || value === undefined)
    throw new StorageError(400, `An entry of ${ownerOf(scope)} needs a key and a value.`)
  if (scope === 'env' && typeof value === 'object')
    throw new StorageError(400, `The variable ${shown(key)} must be text. Put its value in quotes.`)
  const json = JSON.stringify(scope === 'env' ? String(value) : value)
  const size = Buffer.byteLength(json)
  if (size > MAX_VALUE_BYTES)
    throw new StorageError(
      413,
      `The value of ${shown(key)} takes ${size} bytes, and the limit is ${MAX_VALUE_BYTES}. Split it over several keys.`
    )
  return { scope, key: checkedKey(key), json }
}

export const unknownSection = (name: string): StorageError =>
  new StorageError(400, `${shown(name)} has no place here. The file may have "env", "world" and "players".`)

/** The entries of the official `server-storage.json`: `{ env, world, players }`, the last by address. */
export function officialEntries(file: unknown): Entry[] {
  const membersOf = (value: unknown, name: string): [string, unknown][] => {
    if (isObject(value)) return Object.entries(value)
    throw new StorageError(400, `${name} must be an object of keys and values.`)
  }
  const unknown = membersOf(file, 'The file').find(([name]) => !['env', 'world', 'players'].includes(name))
  if (unknown) throw unknownSection(unknown[0])
  const { env = {}, world = {}, players = {} } = file as Record<string, unknown>
  const scopes: [Scope, [string, unknown][]][] = [
    ['env', membersOf(env, '"env"')],
    ['world', membersOf(world, '"world"')]
  ]
  for (const [address, values] of membersOf(players, '"players"'))
    scopes.push([playerScope(address), membersOf(values, `The player ${shown(address)}`)])

  const entries = new Map<string, Entry>()
  for (const entry of scopes.flatMap(([scope, members]) => members.map(([key, value]) => toEntry(scope, key, value)))) {
    const place = `${entry.scope}\0${entry.key}`
    if ((entries.get(place) ?? entry).json !== entry.json) throw givenTwice(entry)
    entries.set(place, entry)
  }
  return [...entries.values()]
}

/** Gathers entries, which may come in groups of any size, into batches. */
export async function* inBatches(groups: AsyncIterable<Iterable<Entry>>): AsyncGenerator<Entry[]> {
  let batch: Entry[] = []
  let length = 0
  for await (const group of groups)
    for (const entry of group) {
      length += entry.json.length
      if (batch.push(entry) < BATCH_ENTRIES && length < BATCH_BYTES) continue
      yield batch
      batch = []
      length = 0
    }
  if (batch.length > 0) yield batch
}
