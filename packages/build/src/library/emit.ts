/**
 * Compiles a library with TypeScript 5, in its thread.
 *
 * Types are inferred against the official SDK's typings, so that the result names only types that both SDKs have. A
 * library that does not check with those is compiled against Diorama's, with a warning.
 */
import { dirname, join, relative, resolve } from 'node:path'
import type ts from 'typescript'
import { isWithin } from '../project/paths.js'
import { errorsOf, type Findings, findingsOf } from '../type-check/typescript5-errors.js'
import { loadProgram, type Subject } from '../type-check/typescript5-program.js'
import { importsOfDiorama, withPortableImports } from './imports.js'
import { LIBRARY_OUTPUT } from './project.js'

export interface BuiltLibrary {
  /** The text of each file that was written, by its absolute path. */
  outputs: Map<string, string>
  warnings: string[]
}

export type EmittedLibrary = Findings & BuiltLibrary

function emitWith(subject: Subject, entry: string, configPath: string): EmittedLibrary {
  const [sources, outDir] = [dirname(entry), join(subject.dir, LIBRARY_OUTPUT)]
  const loaded = loadProgram(subject, configPath, (parsed) => {
    // Tests and their helpers stay out, since the entry does not import them.
    parsed.fileNames = [entry, ...parsed.fileNames.filter((path) => path.endsWith('.d.ts'))]
    Object.assign(parsed.options, {
      noEmit: false,
      declaration: true,
      preserveConstEnums: true,
      rootDir: sources,
      outDir
    })
    parsed.options.rewriteRelativeImportExtensions = parsed.options.allowImportingTsExtensions
  })
  const { program } = loaded
  const findings = findingsOf(subject, program, errorsOf(subject, program))
  const ownFiles = program.getSourceFiles().filter(({ fileName }) => isWithin(sources, resolve(fileName)))
  const errors = [...ownFiles.flatMap((file) => importsOfDiorama(subject.dir, file)), ...findings.errors]
  const outputs = new Map<string, string>()
  const add = (path: string, text: string, source: ts.SourceFile): void => {
    const portable = withPortableImports({ ...loaded, dir: subject.dir, sources }, source, path, text)
    outputs.set(resolve(path), portable.text)
    errors.push(...portable.errors)
  }
  if (errors.length === 0) {
    program.emit(undefined, (path, text, _, __, from) => add(path, text, from![0]))
    for (const file of ownFiles)
      if (file.isDeclarationFile) add(join(outDir, relative(sources, file.fileName)), file.text, file)
  }
  return { ...findings, errors, outputs, warnings: [] }
}

export function emitLibrary(subject: Subject, entry: string): EmittedLibrary {
  const official = emitWith(subject, entry, subject.configs.official!)
  if (official.errors.length === 0) return official
  const own = emitWith(subject, entry, subject.configs.own)
  if (own.errors.length > 0) return own.errors.length < official.errors.length ? own : official
  const warning = `warning: this library does not check against the official SDK's typings, so it may work only on Diorama. Avoid these uses if it is for both:\n${official.errors.join('\n')}`
  return { ...own, warnings: [warning] }
}
