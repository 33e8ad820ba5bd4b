/** Turns QuickJS stacks into the author's own files and lines. */
import { isIgnored, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'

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
const FRAME = /^\s*at (?:(.*?) \()?(.*?):(\d+)(?::(\d+))?\)?$/
/** The sandbox wraps a bundle in a function, on a line of its own. */
export const WRAPPER_LINES = 1
const MAX_FRAMES = 10

export class StackMapper {
  /** The bundle without its inline source map, which QuickJS has no use for. */
  readonly code: string
  private readonly inlineMap: string | undefined
  private parsed: TraceMap | null | undefined

  constructor(
    private readonly bundle: Bundle,
    readonly scriptUrl = bundle.path
  ) {
    const at = bundle.code.lastIndexOf(INLINE_MAP)
    const comment = at < 0 ? undefined : /^[^\n,]*,([\w+/=]*)\s*$/.exec(bundle.code.slice(at))
    this.code = comment ? bundle.code.slice(0, at) : bundle.code
    this.inlineMap = comment?.[1]
  }

  /** Null if the bundle has none that can be read. */
  get map(): TraceMap | null {
    return (this.parsed ??= this.parseMap())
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
  private placeOf(line: number, column: number): string | undefined {
    const { map } = this
    if (!map || line < 1) return `${this.bundle.path}:${line}:${column}`
    const original = originalPositionFor(map, { line, column: Math.max(0, column - 1) })
    if (original.source === null || isIgnored(map, original.source)) return
    return `${original.source}:${original.line}:${original.column + 1}`
  }

  private parseMap(): TraceMap | null {
    try {
      const bytes = this.inlineMap && Uint8Array.from(atob(this.inlineMap), (character) => character.charCodeAt(0))
      const json = bytes ? new TextDecoder().decode(bytes) : this.bundle.sourceMap
      return json ? new TraceMap(json, this.bundle.path) : null
    } catch {
      // A broken map must not hide the error that is being reported: its frames then name the bundle.
      return null
    }
  }
}
