/** A thread that checks one scene with TypeScript 5, answers with its errors as text, and ends. */
import { dirname } from 'node:path'
import { parentPort, workerData } from 'node:worker_threads'
import ts from 'typescript'
import { displayPath, type JsonObject, readText } from '../project/files.js'
import { adviceForInternal } from '../bundle/import-advice.js'
import { isWithin } from '../project/paths.js'
import type { Api } from '../project/project.js'
import type { Configs } from './config.js'

export interface CheckRequest {
  dir: string
  configs: Configs
  api: Api
  /** Those of the scene's own tsconfig.json, with the ones that compilers have dropped. */
  sceneOptions: JsonObject
}

/** Options that scenes still set and that TypeScript 5.5 dropped, each with the errors that it turned off. */
const SUPPRESSED_CODES: Record<string, number[]> = {
  suppressImplicitAnyIndexErrors: [7015, 7017, 7052, 7053],
  suppressExcessPropertyErrors: [2353, 2561]
}

/** Errors that TypeScript 2 did not raise on a ScriptableScene: a field that is only written, and a spread of any list. */
const NEWER_THAN_SCRIPTABLE = [6133, 2556]

const CANNOT_FIND_MODULE = 2307

/** The official configuration's resolver comes first. The second finds what only `exports` names, as the bundler does. */
const RESOLVERS: ts.CompilerOptions[] = [
  { moduleResolution: ts.ModuleResolutionKind.Node10 },
  { resolvePackageJsonExports: true }
]

/** The compiler of older scenes looked for a bare name in each folder above the importer. */
const OLD_RESOLVER: ts.CompilerOptions = { moduleResolution: ts.ModuleResolutionKind.Classic }

const TYPED_FILE = /\.([cm]?ts|tsx|json)$/

function createHost({ dir, api }: CheckRequest, options: ts.CompilerOptions): ts.CompilerHost {
  const host = ts.createCompilerHost(options)
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors
  host.getCurrentDirectory = () => dir
  // The compiler must see the same text as the bundler, whatever encoding a file was saved in.
  host.readFile = (path) => (host.fileExists(path) ? readText(path, displayPath(dir, path)) : undefined)

  const resolvers = [...RESOLVERS, ...(api === 'sdk7' ? [] : [OLD_RESOLVER])].map((changes) => {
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
  if (!file || isWithin(dirname(configs.own), file.fileName)) return `tsconfig.json: ${message}`
  const { line, character } = file.getLineAndCharacterOfPosition(start)
  return `${displayPath(dir, file.fileName)}:${line + 1}:${character + 1}: ${message}`
}

/**
 * Editors add imports by themselves, from any of the hundreds of packages that the official SDK installs. One whose
 * names are never used is dropped by the bundler, so it does not matter that the package is not here.
 */
function isUnusedPackage({ code, file, start = 0 }: ts.Diagnostic): boolean {
  const statement = code === CANNOT_FIND_MODULE && file?.statements.find(({ pos, end }) => pos <= start && start < end)
  if (!statement || !ts.isImportDeclaration(statement) || !statement.importClause) return false
  if (/^\.(?!.*node_modules)/.test((statement.moduleSpecifier as ts.StringLiteral).text)) return false
  const namesIn = (node: ts.Node, names = new Set<string>()): Set<string> => {
    if (ts.isIdentifier(node)) names.add(node.text)
    node.forEachChild((child) => void namesIn(child, names))
    return names
  }
  const imported = namesIn(statement.importClause)
  return file!.statements.every(
    (other) => other === statement || ![...namesIn(other)].some((name) => imported.has(name))
  )
}

function check(request: CheckRequest, configPath: string): string[] {
  const { sceneOptions } = request
  const { config } = ts.readConfigFile(configPath, ts.sys.readFile)
  const { options, fileNames, errors } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(configPath))
  const program = ts.createProgram(fileNames, options, createHost(request, options), undefined, errors)

  const syntaxErrors = program.getSyntacticDiagnostics()
  // After a syntax error, the other errors are mostly its consequences.
  const found = syntaxErrors.length > 0 ? syntaxErrors : ts.getPreEmitDiagnostics(program)
  const suppressed = Object.entries(SUPPRESSED_CODES).flatMap(([name, codes]) => (sceneOptions[name] ? codes : []))
  if (request.api === 'scriptable') suppressed.push(...NEWER_THAN_SCRIPTABLE)
  const remaining = found.filter((each) => !suppressed.includes(each.code) && !isUnusedPackage(each))
  if (remaining.length === 0 && options.declaration) program.emit()
  return remaining.map((diagnostic) => describe(diagnostic, request))
}

const request = workerData as CheckRequest
const own = check(request, request.configs.own)
const official = own.length > 0 && request.configs.official ? check(request, request.configs.official) : own
// A real mistake shows with both, so the shorter list has less besides it.
parentPort!.postMessage(official.length < own.length ? official : own)
