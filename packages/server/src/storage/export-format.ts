/**
 * The format of an export: a line of JSON that names it, a line for each entry, and a last line with the number of entries
 * and a checksum of all lines before. It says nothing of where or when it was made, so equal storages give equal bytes.
 */
import { createHash } from 'node:crypto'
import { banEntry } from './bans.js'
import { inBatches, isObject, playerScope, toEntry } from './entries.js'
import { type Batches, type Entry, MAX_VALUE_BYTES, PLAYER_SCOPE, StorageError } from './store.js'
import { type Bytes, textOf } from './text-stream.js'

export const EXPORT_TYPE = 'application/x-ndjson'

/** `build/release/private-files.ts` knows an export by this name at its start, and keeps it from being deployed. */
const FORMAT = 'diorama-storage'
const VERSION = 1
const MAX_LINE_LENGTH = 2 * MAX_VALUE_BYTES

/** Whether a file that starts with these bytes is meant as an export, in any encoding that `textOf` reads. */
export const startsAsExport = (head: Buffer): boolean =>
  new RegExp(`^\\W*\\{\\s*"format"\\s*:\\s*"${FORMAT}"`).test(head.toString('latin1').replaceAll('\0', ''))

function lineOf({ scope, key, json }: Entry): string {
  if (scope === 'ban') return `{"scope":"ban","address":${JSON.stringify(key)},"value":${json}}\n`
  const owner = scope.startsWith(PLAYER_SCOPE)
    ? `"player","address":${JSON.stringify(scope.slice(PLAYER_SCOPE.length))}`
    : `"${scope === 'world' ? 'scene' : scope}"`
  return `{"scope":${owner},"key":${JSON.stringify(key)},"value":${json}}\n`
}

function entryOf({ scope, address, key, value }: Record<string, unknown>): Entry {
  if (scope === 'ban' && typeof address === 'string' && isObject(value))
    return banEntry(address, value.reason, String(value.since))
  if (typeof key === 'string') {
    if (scope === 'player' && typeof address === 'string') return toEntry(playerScope(address), key, value)
    if (scope === 'scene' || scope === 'env') return toEntry(scope === 'scene' ? 'world' : scope, key, value)
  }
  throw new Error('It is no value, variable or ban.')
}

export async function* withoutVariables(batches: Batches): AsyncGenerator<Entry[]> {
  for await (const batch of batches) yield batch.filter(({ scope }) => scope !== 'env')
}

/** It gives nothing until the first batch has come, so that a storage that cannot be read fails before the first byte. */
export async function* writeExport(batches: Batches): AsyncGenerator<string> {
  const hash = createHash('sha256')
  let text = `${JSON.stringify({ format: FORMAT, version: VERSION })}\n`
  let count = 0
  for await (const batch of batches) {
    text += batch.map(lineOf).join('')
    count += batch.length
    hash.update(text)
    yield text
    text = ''
  }
  yield `${text}${JSON.stringify({ count, sha256: hash.update(text).digest('hex') })}\n`
}

/** Takes an export line by line. Blank lines and the ends of lines do not count, since tools change those. */
class ExportReader {
  private readonly hash = createHash('sha256')
  private stage: 'first' | 'entries' | 'ended' = 'first'
  private lineNumber = 0
  private count = 0
  private unfinishedLine = ''

  take(text: string): Entry[] {
    const lines = (this.unfinishedLine + text).split('\n')
    this.unfinishedLine = lines.pop()!
    const entries = lines.flatMap((line) => this.takeLine(line.trim()) ?? [])
    if (this.unfinishedLine.length <= MAX_LINE_LENGTH) return entries
    this.lineNumber++
    throw this.damage('It is longer than any value.')
  }

  end(): void {
    // The checksum's line may lack its line break. Any other line that does is where the file was cut.
    if (/^\{"count":.*\}\s*$/.test(this.unfinishedLine) || this.stage === 'ended') this.take('\n')
    if (this.stage !== 'ended')
      throw new StorageError(
        400,
        `The export is cut off after line ${this.lineNumber}: its last line, with the checksum, is missing. Copy or export it again.`
      )
  }

  private takeLine(line: string): Entry | undefined {
    this.lineNumber++
    if (line === '') return
    if (this.stage === 'ended') throw this.damage('It follows the checksum.')
    const fields = this.parse(line)
    if (this.stage === 'entries' && 'sha256' in fields) return void this.takeLast(fields)
    this.hash.update(`${line}\n`)
    if (this.stage === 'first') return void this.takeFirst(fields)
    this.count++
    try {
      return entryOf(fields)
    } catch (error) {
      throw this.damage((error as Error).message)
    }
  }

  private parse(line: string): Record<string, unknown> {
    try {
      return Object(JSON.parse(line))
    } catch {
      // The parser's own message quotes the line, which may hold a secret.
      throw this.damage('It is not JSON.')
    }
  }

  private takeFirst({ format, version }: Record<string, unknown>): void {
    if (format !== FORMAT || !Number.isInteger(version)) throw this.damage('It does not name the format.')
    if (version !== VERSION)
      throw new StorageError(
        400,
        `The export has version ${version}, and this Diorama knows only ${VERSION}. Upgrade Diorama.`
      )
    this.stage = 'entries'
  }

  private takeLast({ count, sha256 }: Record<string, unknown>): void {
    if (count !== this.count || sha256 !== this.hash.digest('hex'))
      throw this.damage('Its checksum is not that of the lines before, so one was changed, added or lost.')
    this.stage = 'ended'
  }

  private damage(cause: string): StorageError {
    return new StorageError(400, `The export is damaged at line ${this.lineNumber}. ${cause} Copy or export it again.`)
  }
}

/** An export is known to be whole only at its end, so nothing that this gives may be kept until it has finished. */
export function readExport(bytes: Bytes): AsyncGenerator<Entry[]> {
  async function* groups(): AsyncGenerator<Entry[]> {
    const reader = new ExportReader()
    for await (const text of textOf(bytes)) yield reader.take(text)
    reader.end()
  }
  return inBatches(groups())
}
