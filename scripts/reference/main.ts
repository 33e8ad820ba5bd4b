/** Writes the browsable API reference, from the typings as they are packed. It fails on any warning of TypeDoc's. */
import { join } from 'node:path'
import { Application, ReflectionKind } from 'typedoc'
import { ENTRIES, ROOT } from './entries.js'
import { packedProgram } from './packed-program.js'

const FOLDER = join(ROOT, '.cache/reference')

/** TypeDoc names these namespaces after the `declare module` that gives each its comment, in the ecs package's index. */
const NAMESPACES: Record<string, string | undefined> = {
  './schemas/namespace.js': 'Schemas',
  './components/index.js': 'components',
  './composite/namespace.js': 'Composite'
}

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
for (const each of project.getReflectionsByKind(ReflectionKind.SomeModule))
  each.name = NAMESPACES[each.name] ?? each.name
app.validate(project)
await app.generateDocs(project, FOLDER)
if (app.logger.hasErrors() || app.logger.hasWarnings()) process.exitCode = 1
