/** One file of a scene or of its libraries. It is read, parsed and resolved at most once, when something first asks. */
import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { lineAt } from '@diorama/ecs/internal'
import type { Metafile } from 'esbuild'
import type { Program } from 'oxc-parser'
import { isSdkFile } from '../bundle/sdk-paths.js'
import { decodeText, displayPath, isFile, type JsonObject } from '../project/files.js'
import type { Project } from '../project/project.js'
import { type Binding, type Bindings, resolveBindings } from './bindings.js'
import { parse, type SyntaxFault, walk } from './syntax.js'

export interface Syntax {
  program: Program
  bindings: Bindings
  /** The names that the file's JSX uses without spelling them, such as `ReactEcs`. */
  jsxFactories: Set<Binding>
}

function jsxFactoriesOf(program: Program, bindings: Bindings, source: string, options: JsonObject): Set<Binding> {
  const nameOf = (pragma: string, configured: unknown): string =>
    new RegExp(`@${pragma}\\s+([\\w$]+)`).exec(source)?.[1] ?? String(configured ?? 'React').split('.')[0]
  const [element, fragment] = [nameOf('jsx', options.jsxFactory), nameOf('jsxFrag', options.jsxFragmentFactory)]
  const factories = new Set<Binding>()
  walk(program, (node) => {
    const names = node.type === 'JSXElement' ? [element] : node.type === 'JSXFragment' ? [element, fragment] : []
    for (const binding of names.flatMap((name) => bindings.lookUp(name, node) ?? [])) factories.add(binding)
  })
  return factories
}

export class SourceFile {
  /** From the scene's folder. */
  readonly label: string
  readonly isLibrary: boolean
  readonly isCode: boolean
  /** By the path as it is written. An import of the SDK or of a `~system` module leads to no file. */
  readonly imports = new Map<string, SourceFile | undefined>()
  hasDynamicImport = false
  private parsed: Syntax | SyntaxFault | undefined

  constructor(
    readonly project: Pick<Project, 'dir' | 'tsconfig'>,
    readonly path: string,
    /** It is given for a file whose text on disk is not the one to compile. */
    private cachedText?: string
  ) {
    this.label = displayPath(project.dir, path)
    this.isLibrary = /(^|\/)node_modules\//.test(this.label)
    this.isCode = !/\.(json|txt|css)$/.test(path)
  }

  get text(): string {
    return (this.cachedText ??= decodeText(readFileSync(this.path), this.path, this.label))
  }

  /** Nothing for data, or for code that the parser refuses. */
  get syntax(): Syntax | undefined {
    if (!this.isCode) return undefined
    this.parsed ??= this.parse()
    return 'program' in this.parsed ? this.parsed : undefined
  }

  /** Why the parser refused the file, if it has been asked for it and did. */
  get fault(): SyntaxFault | undefined {
    return this.parsed && 'message' in this.parsed ? this.parsed : undefined
  }

  /** Such as `src/door.ts:12`. */
  placeOf(offset: number): string {
    return `${this.label}:${lineAt(this.text, offset)}`
  }

  private parse(): Syntax | SyntaxFault {
    const program = parse(this.path, this.text)
    if (!('type' in program)) return program
    const bindings = resolveBindings(program)
    const { compilerOptions } = this.project.tsconfig
    const jsxFactories = this.path.endsWith('x')
      ? jsxFactoriesOf(program, bindings, this.text, compilerOptions)
      : new Set<Binding>()
    return { program, bindings, jsxFactories }
  }
}

/** The files that the bundler has found, but for the SDK's own. */
export function sourceFilesOf(
  project: Project,
  { inputs }: Metafile,
  texts: ReadonlyMap<string, string>
): SourceFile[] {
  const { dir } = project
  const files = new Map<string, SourceFile>()
  for (const label of Object.keys(inputs)) {
    const path = resolve(dir, label)
    if (!isSdkFile(path) && isFile(path)) files.set(path, new SourceFile(project, path, texts.get(path)))
  }
  for (const [label, { imports }] of Object.entries(inputs)) {
    const file = files.get(resolve(dir, label))
    for (const { path, original = path, kind, external } of file ? imports : []) {
      // An import of nothing but types is listed as external too, and loads nothing.
      if (external && !path.startsWith('~system/')) continue
      file!.imports.set(original, files.get(resolve(dir, path)))
      file!.hasDynamicImport ||= kind === 'dynamic-import' && !external
    }
  }
  return [...files.values()]
}
