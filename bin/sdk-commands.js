#!/usr/bin/env node
// The official SDK has a command of this name too, and npm links whichever it installs last. So in a project that still
// has the official SDK, this runs that one.
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { locate } from './locate.js'

/**
 * The nearest package of that name at or above a folder.
 * @type {(name: string, from: string) => { dir: string, manifest: { name?: string, bin?: Record<string, string>, forwardsToDiorama?: boolean } } | undefined}
 */
function findPackage(name, from) {
  const dir = join(from, 'node_modules', name)
  if (existsSync(join(dir, 'package.json')))
    return { dir, manifest: JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8')) }
  return from === dirname(from) ? undefined : findPackage(name, dirname(from))
}

const here = dirname(fileURLToPath(import.meta.url))
const commands = findPackage('@dcl/sdk-commands', here)
const official =
  findPackage('@dcl/sdk', here)?.manifest.name !== 'diorama-sdk' &&
  !commands?.manifest.forwardsToDiorama &&
  commands?.manifest.bin?.['sdk-commands']

await import(official ? pathToFileURL(join(commands.dir, official)).href : locate('cli/bin/diorama.js'))
