import ts from 'typescript'
import { withoutUnpublished } from '../api/unpublished.js'

/** Reads typings as they are packed, without their unpublished members. */
export function packedProgram(files: string[]): ts.Program {
  const options: ts.CompilerOptions = {
    strict: true,
    module: ts.ModuleKind.Preserve,
    lib: ['lib.es2020.d.ts'],
    types: []
  }
  const host = ts.createCompilerHost(options)
  host.readFile = (file) => {
    const text = ts.sys.readFile(file)
    return text?.includes('@unpublished') ? withoutUnpublished(text) : text
  }
  return ts.createProgram(files, options, host)
}
