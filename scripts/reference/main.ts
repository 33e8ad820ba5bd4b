/** Writes the browsable API reference, from the typings as they are packed. It fails on any warning of TypeDoc's. */
import { join } from 'node:path'
import { Application } from 'typedoc'
import { ENTRIES, ROOT } from './entries.js'
import { packedProgram } from './packed-program.js'

const FOLDER = join(ROOT, '.cache/reference')

const app = await Application.bootstrap(
  {
    name: 'Diorama',
    readme: 'none',
    disableSources: true,
    excludeInternal: true,
    excludeProtected: true,
    // Many public types are built from unexported ones, which an author has no need to name.
    validation: { notExported: false }
  },
  []
)
const program = packedProgram(Object.values(ENTRIES))
const project = app.converter.convert(
  Object.entries(ENTRIES).map(([displayName, file]) => ({
    displayName,
    program,
    sourceFile: program.getSourceFile(file)!
  }))
)
app.validate(project)
await app.generateDocs(project, FOLDER)
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1
