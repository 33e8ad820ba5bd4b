/** The one place that reads an author's text files, however their editor saved them. */
import { randomBytes } from 'node:crypto'
import { chmodSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, relative, sep } from 'node:path'
import { decodeSavedText, lineAt } from '@diorama/ecs/internal'
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type JSONPath,
  type ParseError,
  parseTree,
  printParseErrorCode
} from 'jsonc-parser'
import { cannotChange, discard, replaceFile } from './held-files.js'
import { fileIdentity } from './paths.js'
import { ProjectError } from './project-error.js'
import { warnOnce } from './warn-once.js'

const MEGABYTE = 1024 * 1024
const MAX_TEXT_BYTES = 32 * MEGABYTE
const MAX_JSON_DEPTH = 500

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile()
  } catch {
    return false
  }
}

/** How messages and source maps name a file: from the scene's folder, with forward slashes. */
export function displayPath(dir: string, path: string): string {
  return relative(dir, path).split(sep).join('/')
}

export function readBytes(path: string, label: string, maxBytes = MAX_TEXT_BYTES): Buffer {
  try {
    const stats = statSync(path)
    // An empty file may be a database that is being made, whose locks would be dropped by opening it.
    if (stats.isFile() && stats.size === 0) return Buffer.alloc(0)
    if (stats.size <= maxBytes) return readFileSync(path)
  } catch (error) {
    throw new ProjectError(`Cannot read ${label}: ${(error as Error).message}. Check the path and its permissions.`)
  }
  throw new ProjectError(`${label} is larger than the limit of ${maxBytes / MEGABYTE} MB. Split it or make it smaller.`)
}

const utf8 = new TextDecoder('utf-8', { fatal: true })

/** Takes UTF-8 and UTF-16. Anything else is read as Windows-1252, and the user is warned of that once. */
export function decodeText(bytes: Uint8Array, path: string, label: string): string {
  const { text, guess, damagedLine } = decodeSavedText(bytes, (part) => utf8.decode(part))
  if (damagedLine)
    throw new ProjectError(`${label}:${damagedLine}: this line is not valid UTF-16. Save the file as UTF-8.`)
  if (guess)
    warnOnce(
      `warning: ${label}:${guess.line}: this line ${guess.complaint}`,
      `${fileIdentity(path)} ${guess.complaint}`
    )
  return text
}

export function readText(path: string, label: string): string {
  return decodeText(readBytes(path, label), path, label)
}

export type JsonObject = { [key: string]: unknown }

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

export interface JsonFile {
  value: JsonObject
  /** The file's name and the line of the value at `path`, or that of its nearest parent. */
  placeOf(path: JSONPath): string
  /** Throws a complaint about the value at `path`, naming its place. */
  refuse(path: JSONPath, complaint: string): never
}

function checkDepth({ type, children = [] }: Node, depth = 0): void {
  const isContainer = type === 'object' || type === 'array'
  if (isContainer && depth === MAX_JSON_DEPTH) throw new RangeError('too deep')
  for (const child of children) checkDepth(child, depth + Number(isContainer))
}

/** Reads a JSON object. Comments and trailing commas are allowed. */
export function readJson(path: string, label: string): JsonFile {
  const text = readText(path, label)
  const errors: ParseError[] = []
  let tree
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true })
    if (tree) checkDepth(tree)
  } catch {
    throw new ProjectError(`${label} is nested too deeply to read. Keep it within ${MAX_JSON_DEPTH} levels.`)
  }
  if (errors.length > 0) {
    const problem = printParseErrorCode(errors[0].error)
      .replace(/(?<=.)[A-Z]/g, ' $&')
      .toLowerCase()
    throw new ProjectError(
      `${label}:${lineAt(text, errors[0].offset)}: this is not valid JSON (${problem}). Check the quotes, commas and brackets on this line and the one before.`
    )
  }
  const root = tree!
  const placeOf = (at: JSONPath): string => {
    const node = at.length === 0 ? root : findNodeAtLocation(root, [...at])
    return node ? `${label}:${lineAt(text, node.offset)}` : placeOf(at.slice(0, -1))
  }
  const refuse = (at: JSONPath, complaint: string): never => {
    throw new ProjectError(`${placeOf(at)}: ${complaint}`)
  }
  const value: unknown = getNodeValue(root)
  return isObject(value)
    ? { value, placeOf, refuse }
    : refuse([], 'the file must hold one object. Put its contents between { and }.')
}

/**
 * Readers see the old file or the new one, never a part of either. The exception is a file that another program keeps
 * open on Windows, which can only be written in place.
 */
export function writeAtomically(path: string, contents: string | Uint8Array): void {
  // The name cannot be guessed, so no link that leads elsewhere can lie under it.
  const draft = `${path}.${randomBytes(6).toString('hex')}.tmp`
  try {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(draft, contents)
    // Git counts a file's mode as a change, and a private file must stay private.
    if (isFile(path)) chmodSync(draft, statSync(path).mode)
    replaceFile(draft, path, contents)
  } catch (error) {
    throw cannotChange('write', path, error)
  } finally {
    if (isFile(draft)) discard(draft)
  }
}
