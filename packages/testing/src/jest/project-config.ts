/** Reads a project's own jest configuration, and lays it over the preset. */
import { createRequire } from 'node:module'
import { basename, dirname, join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { isFile, isObject, ProjectError, readJson, readText, warnOnce } from '@diorama/build'
import { transformSync } from 'esbuild'
import preset from './preset.js'

export type JestConfig = Record<string, unknown>

const NAMES = ['js', 'ts', 'mjs', 'mts', 'cjs', 'cts', 'json'].map((extension) => `jest.config.${extension}`)

/** The kit works only with the preset's own. */
const FIXED = ['preset', 'projects', 'testEnvironment', 'resolver', 'dependencyExtractor', 'transformIgnorePatterns']
/** Values that ask for nothing but what `diorama test` does anyway. */
const IMPLIED = ['diorama-sdk', '@dcl/sdk', 'node']

function evaluateTypeScript(path: string): unknown {
  const { code } = transformSync(readText(path, basename(path)), { loader: 'ts', format: 'cjs', sourcefile: path })
  const module: { exports: JestConfig } = { exports: {} }
  new Function('module', 'exports', 'require', '__dirname', code)(
    module,
    module.exports,
    createRequire(path),
    dirname(path)
  )
  return module.exports.default ?? module.exports
}

async function read(path: string): Promise<JestConfig | undefined> {
  if (path.endsWith('.json')) {
    const { value } = readJson(path, basename(path))
    return basename(path) !== 'package.json' ? value : isObject(value.jest) ? value.jest : undefined
  }
  const given: unknown = /\.[cm]?ts$/.test(path)
    ? evaluateTypeScript(path)
    : (await import(pathToFileURL(path).href)).default
  const config: unknown = await (typeof given === 'function' ? given() : given)
  if (!isObject(config)) throw new Error('it exports no object')
  return config
}

function overPreset({ ...own }: JestConfig, path: string): JestConfig {
  const unused = FIXED.filter((key) => key in own && !IMPLIED.includes(own[key] as string))
  for (const key of FIXED) delete own[key]
  const transforms = Object.entries(own.transform ?? {})
  const forOtherFiles = transforms.filter(
    ([pattern]) => !['a.ts', 'a.tsx', 'a.js'].some((name) => new RegExp(pattern).test(name))
  )
  if (forOtherFiles.length < transforms.length) unused.push('transform of code')
  if (unused.length > 0)
    warnOnce(
      `warning: ${basename(path)}: "diorama test" has its own ${unused.join(', ')}. It uses the rest of the file.`,
      path
    )
  const joined = (key: 'setupFilesAfterEnv' | 'moduleFileExtensions'): unknown[] => [
    ...new Set([preset[key], own[key] ?? []].flat())
  ]
  return {
    ...preset,
    ...(own.testRegex !== undefined && { testMatch: undefined }),
    ...own,
    rootDir: resolve(dirname(path), String(own.rootDir ?? '.')),
    setupFilesAfterEnv: joined('setupFilesAfterEnv'),
    moduleFileExtensions: joined('moduleFileExtensions'),
    transform: { ...Object.fromEntries(forOtherFiles), ...preset.transform }
  }
}

function parsedInline(text: string): JestConfig {
  try {
    return JSON.parse(text)
  } catch (error) {
    throw new ProjectError(`--config is not JSON: ${(error as Error).message}. Give a file, or a JSON object.`)
  }
}

/** The configuration for a folder's tests. `chosen` is what `--config` gives: a file, or JSON. */
export async function jestConfigOf(dir: string, chosen?: string): Promise<JestConfig> {
  if (chosen?.startsWith('{')) return overPreset(parsedInline(chosen), join(dir, '--config'))
  const path = (chosen === undefined ? [...NAMES, 'package.json'] : [chosen])
    .map((name) => resolve(dir, name))
    .find(isFile)
  if (chosen !== undefined && !path)
    throw new ProjectError(`There is no ${join(dir, chosen)}. Give --config a file, from the scene's folder.`)
  try {
    const own = path && (await read(path))
    if (own) return overPreset(own, path)
  } catch (error) {
    const fault = `${basename(path!)} cannot be used: ${String((error as Error).message).split('\n')[0]}`
    if (chosen !== undefined) throw new ProjectError(fault)
    // A scene that came from the official SDK may have a file for tools that are no longer installed.
    warnOnce(`warning: ${fault}\nThe tests run without it. Fix the file, or remove it.`, path!)
  }
  return { ...preset, rootDir: dir }
}
