/** A thread that checks one scene with TypeScript 5, answers with its errors as text, and ends. */
import { dirname } from 'node:path'
import { parentPort, workerData } from 'node:worker_threads'
import ts from 'typescript5'
import { displayPath, type JsonObject, readText } from '../files.js'
import { adviceForInternal } from '../import-advice.js'
import type { Configs } from './config.js'

export interface CheckRequest {
  dir: string
  configs: Configs
  /** Whether the scene is from before SDK7. */
  isOld: boolean
  /** Those of the scene's own tsconfig.json, with the ones that compilers have dropped. */
  sceneOptions: JsonObject
}

/** Options that scenes still set and that TypeScript 5.5 dropped, each with the errors that it turned off. */
const SUPPRESSED_CODES: Record<string, number[]> = {
  suppressImplicitAnyIndexErrors: [7015, 7017, 7052, 7053],
  suppressExcessPropertyErrors: [2353, 2561]
}

/** The official configuration's resolver comes first. The second finds what only `exports` names, as the bundler does. */
const RESOLVERS: ts.CompilerOptions[] = [
  { moduleResolution: ts.ModuleResolutionKind.Node10 },
  { resolvePackageJsonExports: true }
]

/** The compiler of older scenes looked for a bare name in each folder above the importer. */
const OLD_RESOLVER: ts.CompilerOptions = { moduleResolution: ts.ModuleResolutionKind.Classic }

const TYPED_FILE = /\.([cm]?ts|tsx|json)$/

function createHost({ dir, isOld }: CheckRequest, options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options)
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors
  host.getCurrentDirectory = () => dir
  // The compiler must see the same text as the bundler, whatever encoding a file was saved in.
  host.readFile = (path) => (host.fileExists(path) ? readText(path, displayPath(dir, path)) : undefined)

  const resolvers = [...RESOLVERS, ...(isOld ? [OLD_RESOLVER] : [])].map((changes) => {
    const own = { ...options, ...changes }
    const cache = ts.createModuleResolutionCache(dir, host.getCanonicalFileName, own)
    return (name: string, importer: string) => ts.resolveModuleName(name, importer, own, host, cache)
  })
  host.resolveModuleNameLiterals = (literals, importer) =>
    literals.map(({ text }) => {
      const results = resolvers.map((resolve) => resolve(text, importer))
      return (
        results.find(({ resolvedModule }) => resolvedModule && TYPED_FILE.test(resolvedModule.extension)) ??
        results.find(({ resolvedModule }) => resolvedModule) ??
        results[0]
      )
    })
  return host
}

/** As `file:line:column`, which is the form that terminals link. */
function describe({ file, start = 0, code, messageText }: ts.Diagnostic, { dir, configs }: CheckRequest): string {
  const text = ts.flattenDiagnosticMessageText(messageText, '\n')
  const [, sdkPath] = /^(?:Module )?'"(@dcl\/[^"]+)"' has no exported member/.exec(text) ?? []
  const message = [`error TS${code}: ${text}`, sdkPath && adviceForInternal(sdkPath)].filter(Boolean).join('\n  ')
  if (!file || !displayPath(dirname(configs.own), file.fileName).startsWith('..')) return `tsconfig.json: ${message}`
  const { line, character } = file.getLineAndCharacterOfPosition(start)
  return `${displayPath(dir, file.fileName)}:${line + 1}:${character + 1}: ${message}`
}

function check(request: CheckRequest, configPath: string): string[] {
  const { dir, sceneOptions } = request
  const { config } = ts.readConfigFile(configPath, ts.sys.readFile)
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(configPath))
  const program = ts.createProgram(fileNames, options, createHost(request, options), undefined, errors)

  const syntaxErrors = program.getSyntacticDiagnostics()
  // After a syntax error, the other errors are mostly its consequences.
  const found = syntaxErrors.length > 0 ? syntaxErrors : ts.getPreEmitDiagnostics(program)
  const suppressed = Object.entries(SUPPRESSED_CODES).flatMap(([name, codes]) => (sceneOptions[name] ? codes : []))
  const remaining = found.filter(({ code }) => !suppressed.includes(code))
  if (remaining.length === 0 && options.declaration) program.emit()
  return remaining.map((diagnostic) => describe(diagnostic, request))
}

const request = workerData as CheckRequest
const own = check(request, request.configs.own)
const official = own.length > 0 ? check(request, request.configs.official) : []
// A real mistake shows with both, so the shorter list has less besides it.
parentPort!.postMessage(official.length < own.length ? official : own)
