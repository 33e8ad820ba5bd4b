/** Lists files by their paths from the checkout's root, with forward slashes on every system, as esbuild gives them. */
import { existsSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'

export const fromRoot = (path: string): string => relative('.', path).replaceAll('\\', '/')

export function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return []
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => fromRoot(join(parentPath, name)))
}

/** Where a file of the workspace or of a library stands in the package. */
export const stagedPath = (path: string): string => `dist/${path.replace(/^packages\//, 'node_modules/@diorama/')}`

export function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, text)
}
