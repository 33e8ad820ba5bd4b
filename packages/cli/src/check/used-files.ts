/**
 * Guesses which files a scene uses. A short run reaches few of them, so any sign counts: the file's name in some text of
 * the scene's, or a string that could be the start of a path to it.
 */
import { posix } from 'node:path'
import type { BundleMentions } from '@diorama/build'
import { fileKeyOf } from '@diorama/host'

const LONGEST_PATH = 255
const SHORTEST_START = 3
const EXTENSION = /\.[a-z\d]{2,9}/g

export class UsedFiles {
  private readonly paths: Set<string>
  private readonly extensions: Set<string>
  private readonly names: Set<string>
  private readonly namesFound = new Set<string>()
  /** Whole strings, any of which code may give an extension or use as a folder. */
  private readonly words = new Set<string>()
  /** Strings that code joins more text on to. */
  private readonly starts = new Set<string>()
  private readonly keys = new Set<string>()

  constructor(paths: string[], { strings }: BundleMentions) {
    const keys = paths.map(fileKeyOf)
    this.paths = new Set(keys)
    this.names = new Set(keys.map((key) => posix.basename(key)))
    this.extensions = new Set(keys.map((key) => posix.extname(key)))
    for (const { text, isJoined } of strings) {
      this.addText(text)
      if (text.length > LONGEST_PATH) continue
      const key = fileKeyOf(text)
      this.words.add(key)
      if (isJoined.after && key.length >= SHORTEST_START) this.starts.add(/[\\/]$/.test(text) ? `${key}/` : key)
    }
  }

  /** Notes a file that is certainly used. */
  add(path: string): void {
    this.keys.add(fileKeyOf(path))
  }

  /** Notes each file that a text names, such as that of a composite or of a level's data. */
  addText(saved: string): void {
    const text = saved.normalize().toLowerCase().replace(/\\+/g, '/')
    for (const { index, 0: extension } of text.matchAll(EXTENSION)) {
      const before = text.slice(Math.max(0, index - LONGEST_PATH), index)
      const stem = before.slice(Math.max(before.lastIndexOf('"'), before.lastIndexOf('\n')) + 1)
      // In a binary file, the bytes round a path may look like more of it.
      for (const ending of new Set([extension, extension.slice(0, 5), extension.slice(0, 4)]))
        if (this.extensions.has(ending)) this.addEndOf(stem + ending)
    }
  }

  /** A whole path names one file. A name alone may be that of a file in any folder. */
  private addEndOf(text: string): void {
    for (let start = 0; start < text.length; start++) {
      const end = text.slice(start)
      if (this.names.has(end)) return void this.namesFound.add(end)
      if (this.paths.has(end)) return void this.keys.add(end)
    }
  }

  has(path: string): boolean {
    const key = fileKeyOf(path)
    const { base, name, dir } = posix.parse(key)
    if (this.keys.has(key) || this.namesFound.has(base) || this.words.has(name)) return true
    if (dir && (this.words.has(dir) || this.words.has(`${dir}/${name}`))) return true
    const parts = key.split('/')
    return parts.some((_, depth) => {
      const rest = parts.slice(depth).join('/')
      for (let length = SHORTEST_START; length <= rest.length; length++)
        if (this.starts.has(rest.slice(0, length))) return true
      return false
    })
  }
}
