/** Turns QuickJS stacks into the author's own files and lines. */
import { bundleIdIn, SCRIPT_NAME_MARK, scriptNameOf, type SourceMapMarks } from '@diorama/crdt'
import { type EncodedSourceMap, isIgnored, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'

export interface Bundle {
  code: string
  /** The bundle's path from the scene's folder, with forward slashes: `bin/index.js`. */
  path: string
  /** The source map, which is needed only if the code has none inline. */
  sourceMap?: string
}

/** How a debugger sees a bundle. */
export interface DebuggerScript {
  /** Stacks have it in place of the bundle's path. */
  url: string
  mapComment: string
}

const INLINE_MAP = '//# sourceMappingURL=data:application/json;'
const NAME_LINE = new RegExp(`^${SCRIPT_NAME_MARK}bundle-[0-9a-f]{16}\\.js`, 'gm')
const FRAME = /^\s*at (?:(.*?) \()?(.*?):(\d+)(?::(\d+))?\)?$/
/** The sandbox wraps a bundle in a function, on a line of its own. */
export const WRAPPER_LINES = 1
const MAX_FRAMES = 10

export class StackMapper {
  /** The bundle without its inline source map, which QuickJS has no use for. */
  readonly code: string
  readonly scriptUrl: string
  private readonly inlineMap: string | undefined
  /** Only a production bundle has one. */
  private readonly bundleId: string | undefined
  /** What frames call the bundle if there is no map. With its id in the name, the right map can be found later. */
  private readonly name: string
  private parsed: { map: TraceMap | null; bundleId?: string } | undefined

  constructor(
    private readonly bundle: Bundle,
    scriptUrl?: string
  ) {
    const at = bundle.code.lastIndexOf(INLINE_MAP)
    const comment = at < 0 ? undefined : /^[^\n,]*,([\w+/=]*)\s*$/.exec(bundle.code.slice(at))
    const code = comment ? bundle.code.slice(0, at) : bundle.code
    const nameLine = [...code.matchAll(NAME_LINE)].at(-1)
    // V8 would put that line's name in place of the one that a debugger needs.
    this.code = nameLine ? code.slice(0, nameLine.index) + code.slice(nameLine.index + nameLine[0].length) : code
    this.bundleId = nameLine && bundleIdIn(nameLine[0])
    this.name = this.bundleId ? scriptNameOf(this.bundleId) : bundle.path
    this.scriptUrl = scriptUrl ?? this.name
    this.inlineMap = comment?.[1]
  }

  /** Null if the bundle has none that can be read. */
  get map(): TraceMap | null {
    return (this.parsed ??= this.parseMap()).map
  }

  /** The id of the bundle that the map says it belongs to. */
  get mappedBundleId(): string | undefined {
    return (this.parsed ??= this.parseMap()).bundleId
  }

  /** The scene's own frames, innermost first, such as `open (src/door.ts:12:5)`. */
  framesOf(stack = ''): string[] {
    const frames: string[] = []
    for (const text of stack.split('\n')) {
      const [, name, file, line, column = '1'] = FRAME.exec(text) ?? []
      const place = file === this.scriptUrl && this.placeOf(Number(line) - WRAPPER_LINES, Number(column))
      const frame = place && (name && name !== '<anonymous>' ? `${name} (${place})` : place)
      if (frame && frame !== frames.at(-1)) frames.push(frame)
      if (frames.length === MAX_FRAMES) break
    }
    return frames
  }

  /** Maps a place in the bundle to the author's file. Returns nothing for one inside the SDK or the bundler's glue. */
  placeOf(line: number, column: number): string | undefined {
    const { map } = this
    if (!map || line < 1) return `${this.name}:${line}:${column}`
    const original = originalPositionFor(map, { line, column: Math.max(0, column - 1) })
    if (original.source === null || isIgnored(map, original.source)) return
    return `${original.source}:${original.line}:${original.column + 1}`
  }

  private parseMap(): { map: TraceMap | null; bundleId?: string } {
    try {
      const bytes = this.inlineMap && Uint8Array.from(atob(this.inlineMap), (character) => character.charCodeAt(0))
      const json = bytes ? new TextDecoder().decode(bytes) : this.bundle.sourceMap
      if (!json) return { map: null }
      const encoded = JSON.parse(json) as EncodedSourceMap & SourceMapMarks
      const { id, path = this.bundle.path } = encoded.dioramaBundle ?? {}
      // The map of another build would name lines that have nothing to do with the error.
      if (this.bundleId && id !== this.bundleId) return { map: null }
      return { map: new TraceMap(encoded, path), bundleId: id }
    } catch {
      // A broken map must not hide the error that is being reported: its frames then name the bundle.
      return { map: null }
    }
  }
}
