/** Reads a scene's tsconfig.json, which may extend a package that is not installed. */
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import type { BuildInputs } from './build-inputs.js'
import { displayPath, isFile, isObject, type JsonFile, type JsonObject, readJson } from './files.js'
import { OLD_TSCONFIG, oldTsconfig } from '../legacy/paths.js'
import { sdkTsconfig } from '../bundle/sdk-paths.js'

/** With `extends` followed, and every path absolute. */
export interface Tsconfig {
  compilerOptions: JsonObject & { paths?: Record<string, string[]>; baseUrl?: string }
  /** It extends the configuration of an SDK before 7. */
  isOld?: boolean
  include?: string[]
  exclude?: string[]
  files?: string[]
}

/** `defaults` is a file of options that the scene's own override. */
export function readTsconfig(dir: string, defaults?: string, inputs?: BuildInputs): Tsconfig {
  const own = join(dir, 'tsconfig.json')
  if (!isFile(own))
    return {
      ...read(dir, defaults ?? sdkTsconfig('@dcl/sdk/types/tsconfig.ecs7.json')!, []),
      include: [join(dir, 'src')]
    }
  const config = read(dir, own, [], inputs)
  return {
    ...config,
    compilerOptions: { ...(defaults && read(dir, defaults, []).compilerOptions), ...config.compilerOptions }
  }
}

function read(dir: string, path: string, extenders: string[], inputs?: BuildInputs): Tsconfig {
  inputs?.add(path)
  const file = readJson(path, displayPath(dir, path))
  const here = dirname(path)
  const strings = (value: unknown, ...at: string[]): string[] =>
    Array.isArray(value) && value.every((each) => typeof each === 'string')
      ? value
      : file.refuse(at, `"${at.at(-1)}" must be a list of strings. Write it as ["..."].`)
  const absolute = (from: string, paths: string[]): string[] =>
    paths.map((each) => resolve(from, each.replaceAll('\\', '/')))

  let config: Tsconfig = { compilerOptions: {}, ...(path === OLD_TSCONFIG && { isOld: true }) }
  for (const specifier of strings([file.value.extends ?? []].flat(), 'extends')) {
    const basePath = findBase(file, path, specifier, inputs)
    if ([...extenders, path].includes(basePath))
      file.refuse(['extends'], `"${specifier}" extends this file in turn. Remove one of the two links.`)
    const base = read(dir, basePath, [...extenders, path], inputs)
    config = { ...config, ...base, compilerOptions: { ...config.compilerOptions, ...base.compilerOptions } }
  }

  const own = file.value.compilerOptions ?? {}
  if (!isObject(own))
    return file.refuse(['compilerOptions'], '"compilerOptions" must be an object. Write it as { ... }.')
  const options = Object.assign(config.compilerOptions, own)
  if (typeof own.baseUrl === 'string') options.baseUrl = resolve(here, own.baseUrl)
  if (own.types) strings(own.types, 'compilerOptions', 'types')
  if (own.typeRoots) options.typeRoots = absolute(here, strings(own.typeRoots, 'compilerOptions', 'typeRoots'))
  if (isObject(own.paths)) {
    const entries = Object.entries(own.paths).map(([pattern, targets]) => [
      pattern,
      absolute(options.baseUrl ?? here, strings(targets, 'compilerOptions', 'paths', pattern))
    ])
    options.paths = Object.fromEntries(entries)
  }
  for (const key of ['include', 'exclude', 'files'] as const) {
    if (file.value[key]) config[key] = absolute(here, strings(file.value[key], key))
  }
  return config
}

function findBase(file: JsonFile, from: string, specifier: string, inputs?: BuildInputs): string {
  const name = specifier.replace(/^(\.{1,2}\/)*node_modules\//, '')
  const ours = oldTsconfig(name) ?? sdkTsconfig(name)
  if (ours) return ours
  for (const candidate of [specifier, `${specifier}.json`, `${specifier}/tsconfig.json`]) {
    try {
      const path = createRequire(from).resolve(candidate)
      // Node remembers what it has resolved, even after the file is deleted.
      if (path.endsWith('.json') && isFile(path)) return path
    } catch {
      // Try the next spelling.
    }
  }
  for (const each of [specifier, `${specifier}/tsconfig.json`]) inputs?.addMissing(each, from, {})
  return file.refuse(
    ['extends'],
    `cannot find "${specifier}". Install its package, or extend "@dcl/sdk/types/tsconfig.ecs7.json".`
  )
}
