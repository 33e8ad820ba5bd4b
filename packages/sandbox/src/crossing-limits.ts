/**
 * How much one value may hold as it leaves the guest.
 *
 * The host's copy can be many times the guest's: one buffer may be named a thousand times, and three characters of JSON
 * make an object of 60 bytes. V8 ends the whole process if a single such step overruns its heap, so each is measured first.
 */
import { HostLimitError, MEGABYTE } from './errors.js'

const MAX_CHARACTERS = 16 * MEGABYTE
const MAX_MEMBERS = 500_000
const MAX_BYTES = 128 * MEGABYTE

const tooLarge = (what: string): HostLimitError =>
  new HostLimitError(`one call to the host held more than the limit of ${what}. Send less at a time.`)

export function checkCharacters(count: number): void {
  if (!(count <= MAX_CHARACTERS)) throw tooLarge(`${MAX_CHARACTERS} characters`)
}

export function checkBytes(count: number): void {
  if (count > MAX_BYTES) throw tooLarge(`${MAX_BYTES / MEGABYTE} MB`)
}

export function checkMembers(count: number): void {
  if (!(count <= MAX_MEMBERS)) throw tooLarge(`${MAX_MEMBERS} values`)
}

/** Counts the commas and opening brackets that are outside strings. */
export function checkJson(json: string): void {
  if (json.length <= MAX_MEMBERS) return
  let members = 0
  let isInString = false
  for (let i = 0; i < json.length; i++) {
    const character = json[i]
    if (character === '\\') i++
    else if (character === '"') isInString = !isInString
    else if (!isInString && (character === ',' || character === '[' || character === '{')) members++
  }
  checkMembers(members)
}

/** In V8 a slice keeps the whole of its text alive, so what is kept is a copy. */
export const cutText = (text: string, length: number): string =>
  text.length <= length ? text : structuredClone(text.slice(0, length))
