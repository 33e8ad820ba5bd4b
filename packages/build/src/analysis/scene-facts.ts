/** What a build knows of a scene's code before it compiles any of it. */
import type { Node } from 'oxc-parser'
import { sdkModuleOf } from '../bundle/sdk-paths.js'
import { isSmartItemFile } from '../smart-items/library.js'
import { type Escape, escapesIn } from './escapes.js'
import { Meanings } from './meanings.js'
import { memberUsesIn } from './member-names.js'
import { PlayerAnswers } from './player-answers.js'
import { sdkExportsOf } from './sdk-names.js'
import type { SourceFile } from './source-file.js'

/** A scene that looks components up at run time may ask for one that it never imports. */
const LOOKUPS = ['getComponent', 'getComponentOrNull', 'componentsIter']
const PROTOBUFJS = /node_modules[\\/]protobufjs[\\/]/
const NEEDS_WEB_GLOBALS = /node_modules[\\/](@colyseus[\\/]sdk|colyseus\.js)[\\/]/

function filesReachingSdk(files: SourceFile[]): Set<SourceFile> {
  const importers = new Map<SourceFile | undefined, SourceFile[]>(files.map((file) => [file, []]))
  for (const file of files) for (const imported of file.imports.values()) importers.get(imported)?.push(file)
  const reaching = new Set(files.filter(({ imports }) => [...imports.keys()].some(sdkExportsOf)))
  for (const file of reaching) for (const importer of importers.get(file)!) reaching.add(importer)
  return reaching
}

/** Each fact is worked out when it is first asked for, so a development build parses few files. */
export class SceneFacts {
  readonly meanings: Meanings
  readonly answers: PlayerAnswers
  private cachedEscapes: Escape[] | undefined
  private readonly usedMembers = new Map<string, boolean>()

  /** `files` are the scene's and its libraries', in an order that is the same for each build. */
  constructor(
    readonly files: SourceFile[],
    /** The files that the bundle starts from. */
    readonly roots: SourceFile[]
  ) {
    this.meanings = new Meanings(filesReachingSdk(files))
    this.answers = new PlayerAnswers(this.meanings)
  }

  /** The smart items' library does not count, since `smart-items/plan.ts` knows when it looks for others than its own. */
  get looksUpComponents(): boolean {
    return this.usesMember(LOOKUPS, (_, file) => !isSmartItemFile(file.path))
  }

  /** Whether the scene may add a transport of its own, which could be of the type `network`. */
  get addsTransports(): boolean {
    return this.usesMember(['addTransport'])
  }

  /** Whether a library of the scene's needs `URL` and `Headers`. */
  get needsWebGlobals(): boolean {
    return this.files.some(({ path }) => NEEDS_WEB_GLOBALS.test(path))
  }

  /** Whether the scene has a version of protobufjs that needs `TextDecoder`, as the official SDK's does not. */
  get needsTextCodecs(): boolean {
    return this.files.some(({ path, text }) => PROTOBUFJS.test(path) && text.includes('TextDecoder'))
  }

  /** Whether any code may call `fetch`. A mention in a comment counts too, and costs only a few hundred bytes. */
  get mayFetch(): boolean {
    return this.mentions(/\bfetch\b/)
  }

  /** SDK modules that the scene may reach only through `import()`, which is too late for them to define components. */
  get eagerImports(): string[] {
    if (!this.files.some((file) => file.hasDynamicImport)) return []
    return [...new Set(this.files.flatMap(({ imports }) => [...imports.keys()].filter(sdkModuleOf)))]
  }

  /** Whether any code may depend on being the server. */
  get mentionsIsServer(): boolean {
    return this.mentions(/isServer/)
  }

  /** Whether code may read the props of a JSX element. A class that reads its own does not count. */
  get readsPropsOfElements(): boolean {
    return this.usesMember(
      ['props'],
      (node) => node.type !== 'MemberExpression' || node.object.type !== 'ThisExpression'
    )
  }

  get escapes(): Escape[] {
    return (this.cachedEscapes ??= escapesIn(this.meanings))
  }

  /** Whether the text of any code, with its comments, has a match. */
  mentions(pattern: RegExp): boolean {
    return this.files.some((file) => file.isCode && pattern.test(file.text))
  }

  /** Whether code may replace a member of this export of the SDK's, such as `create` of `Vector3`. */
  mayChange(sdkName: string): boolean {
    return this.escapes.some(({ value }) => value.kind === 'sdk' && value.name === sdkName)
  }

  /** Whether any code uses a member with one of these names, of whatever object. Code that does not parse may use all. */
  private usesMember(names: string[], counts: (use: Node, file: SourceFile) => boolean = () => true): boolean {
    const key = names.join()
    const isIn = (file: SourceFile): boolean =>
      file.isCode &&
      names.some((name) => file.text.includes(name)) &&
      (!file.syntax || memberUsesIn(file.syntax.program, names).some(({ node }) => counts(node, file)))
    if (!this.usedMembers.has(key)) this.usedMembers.set(key, this.files.some(isIn))
    return this.usedMembers.get(key)!
  }
}
