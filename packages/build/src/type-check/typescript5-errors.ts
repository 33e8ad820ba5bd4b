/** Finds a program's errors with TypeScript 5, and words them. */
import { dirname, resolve } from 'node:path'
import ts from 'typescript'
import { adviceForInternal } from '../bundle/import-advice.js'
import { displayPath } from '../project/files.js'
import { isWithin } from '../project/paths.js'
import { isFixed, type Subject } from './typescript5-program.js'

export interface Findings {
  errors: string[]
  /** The files that were read, but for Diorama's own. */
  files: string[]
  /** The imports that lead nowhere. */
  missing: { name: string; importer: string }[]
}

/** Options that scenes still set and that TypeScript 5.5 dropped, each with the errors that it turned off. */
const SUPPRESSED_CODES: Record<string, number[]> = {
  suppressImplicitAnyIndexErrors: [7015, 7017, 7052, 7053],
  suppressExcessPropertyErrors: [2353, 2561]
}

/** Errors that TypeScript 2 did not raise on a ScriptableScene: a field that is only written, and a spread of any list. */
const NEWER_THAN_SCRIPTABLE = [6133, 2556]

const CANNOT_FIND_MODULE = 2307

/** As `file:line:column`, which is the form that terminals link. */
function describe({ file, start = 0, code, messageText }: ts.Diagnostic, { dir, configs }: Subject): string {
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

/** The errors of the named files, or of the whole program. */
export function errorsOf(
  subject: Subject,
  program: ts.Program,
  paths?: string[],
  token?: ts.CancellationToken
): ts.Diagnostic[] {
  const syntaxErrors = program.getSyntacticDiagnostics()
  const files = paths?.flatMap((path) => program.getSourceFile(path) ?? []) ?? [undefined]
  // After a syntax error, the other errors are mostly its consequences.
  const found =
    syntaxErrors.length > 0
      ? syntaxErrors
      : ts.sortAndDeduplicateDiagnostics(files.flatMap((file) => ts.getPreEmitDiagnostics(program, file, token)))
  const suppressed = Object.entries(SUPPRESSED_CODES).flatMap(([name, codes]) =>
    subject.sceneOptions[name] ? codes : []
  )
  if (subject.api === 'scriptable') suppressed.push(...NEWER_THAN_SCRIPTABLE)
  return found.filter((each) => !suppressed.includes(each.code) && !isUnusedPackage(each))
}

export function findingsOf(subject: Subject, program: ts.Program, errors: ts.Diagnostic[]): Findings {
  return {
    errors: errors.map((error) => describe(error, subject)),
    files: program.getSourceFiles().flatMap(({ fileName }) => (isFixed(fileName) ? [] : resolve(fileName))),
    missing: errors.flatMap(({ code, file, start = 0, length = 0 }) =>
      code === CANNOT_FIND_MODULE && file
        ? { name: file.text.slice(start + 1, start + length - 1), importer: resolve(file.fileName) }
        : []
    )
  }
}
