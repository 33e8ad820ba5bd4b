/**
 * Makes programs of TypeScript 5, in its thread.
 *
 * Most of a check's time goes to parsing and resolving the SDK's typings, so files that have not changed are kept from one
 * program to the next.
 */
import { readFileSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import ts from 'typescript'
import { isSdkFile } from '../bundle/sdk-paths.js'
import { displayPath, type JsonObject, readText } from '../project/files.js'
import { isWithin } from '../project/paths.js'
import type { Api } from '../project/project.js'
import type { Configs } from './config.js'
import { OFFICIAL_TYPES_DIR } from './official-types.js'

/** A scene or a library, as the compiler's thread knows it. */
export interface Subject {
  dir: string
  configs: Configs
  api: Api
  /** Those of the scene's own tsconfig.json, with the ones that compilers have dropped. */
  sceneOptions: JsonObject
}

export interface LoadedProgram {
  program: ts.Program
  /** The files that were new or had changed, but for the SDK's and those of the configuration. */
  changed: string[]
  /** The file that an import leads to. */
  resolveImport(name: string, importer: string): string | undefined
}

type Resolution = ts.ResolvedModuleWithFailedLookupLocations

/** The official configuration's resolver comes first. The second finds what only `exports` names, as the bundler does. */
const RESOLVERS: ts.CompilerOptions[] = [
  { moduleResolution: ts.ModuleResolutionKind.Node10 },
  { resolvePackageJsonExports: true }
]

/** The compiler of older scenes looked for a bare name in each folder above the importer. */
const OLD_RESOLVER: ts.CompilerOptions = { moduleResolution: ts.ModuleResolutionKind.Classic }

const TYPED_FILE = /\.([cm]?ts|tsx|json)$/

/** These name the folder of one check's configuration, and change nothing in how a file is parsed. */
const PLACE_OPTIONS = ['paths', 'pathsBasePath', 'typeRoots', 'outDir', 'configFilePath']

/** By the options that they were parsed with, and then by path. */
const parsedFiles = new Map<string, Map<string, ts.SourceFile>>()
const fixedResolutions = new Map<string, Resolution>()
const fixedPaths = new Map<string, boolean>()

const STANDARD_LIBRARY = dirname(ts.getDefaultLibFilePath({}))

/** Whether a file came with Diorama, and so stays as it is while Diorama runs. */
export function isFixed(fileName: string): boolean {
  if (!fixedPaths.has(fileName)) {
    const path = resolve(fileName)
    fixedPaths.set(fileName, isSdkFile(path) || isWithin(OFFICIAL_TYPES_DIR, path) || isWithin(STANDARD_LIBRARY, path))
  }
  return fixedPaths.get(fileName)!
}

function createResolver({ dir, api }: Subject, options: ts.CompilerOptions, host: ts.CompilerHost) {
  const manifests = host.getModuleResolutionCache!()!.getPackageJsonInfoCache()
  const resolvers = [...RESOLVERS, ...(api === 'sdk7' ? [] : [OLD_RESOLVER])].map((changes) => {
    const own = { ...options, ...changes }
    const cache = ts.createModuleResolutionCache(dir, host.getCanonicalFileName, own, manifests)
    return (name: string, importer: string) => ts.resolveModuleName(name, importer, own, host, cache)
  })
  function search(name: string, importer: string): Resolution {
    const results: Resolution[] = []
    for (const resolver of resolvers) {
      const result = resolver(name, importer)
      if (result.resolvedModule && TYPED_FILE.test(result.resolvedModule.extension)) return result
      results.push(result)
    }
    return results.find(({ resolvedModule }) => resolvedModule) ?? results[0]
  }
  return (name: string, importer: string): Resolution => {
    if (!name.startsWith('.') || !isFixed(importer)) return search(name, importer)
    const key = `${importer}\0${name}`
    if (!fixedResolutions.has(key)) fixedResolutions.set(key, search(name, importer))
    return fixedResolutions.get(key)!
  }
}

/** `adjust` may change the configuration's options and its first files. */
export function loadProgram(
  subject: Subject,
  configPath: string,
  adjust?: (parsed: ts.ParsedCommandLine) => void
): LoadedProgram {
  const { dir } = subject
  const config: unknown = JSON.parse(readFileSync(configPath, 'utf8'))
  const parsed = ts.parseJsonConfigFileContent(config, ts.sys, dirname(configPath))
  adjust?.(parsed)
  const { options, fileNames, errors } = parsed

  const host = ts.createCompilerHost(options)
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors
  host.getCurrentDirectory = () => dir
  // The compiler must see the same text as the bundler, whatever encoding a file was saved in.
  host.readFile = (path) => (host.fileExists(path) ? readText(path, displayPath(dir, path)) : undefined)
  // Without this cache, the compiler looks for the package.json of each file anew.
  const cache = ts.createModuleResolutionCache(dir, host.getCanonicalFileName, options)
  host.getModuleResolutionCache = () => cache
  const resolveImport = createResolver(subject, options, host)
  host.resolveModuleNameLiterals = (literals, importer) => literals.map(({ text }) => resolveImport(text, importer))

  const settings = JSON.stringify(Object.entries(options).filter(([name]) => !PLACE_OPTIONS.includes(name)))
  const kept = parsedFiles.get(settings) ?? new Map<string, ts.SourceFile>()
  parsedFiles.set(settings, kept)
  const changed: string[] = []
  const parse = host.getSourceFile
  host.getSourceFile = (path, ...rest) => {
    if (isWithin(dirname(configPath), path)) return parse(path, ...rest)
    const known = kept.get(path)
    if (known && (isFixed(path) || known.text === ts.sys.readFile(path))) return known
    const file = parse(path, ...rest)
    if (file) kept.set(path, file)
    if (file && !isFixed(path)) changed.push(path)
    return file
  }
  return {
    program: ts.createProgram(fileNames, options, host, undefined, errors),
    changed,
    resolveImport: (name, importer) => resolveImport(name, importer).resolvedModule?.resolvedFileName
  }
}
