/** The lines of source around the place of an error. */
const LINES_AROUND = 2
const MAX_WIDTH = 160
const INLINE_MAP = '//# sourceMappingURL=data:application/json;base64,'
/** Paths are resolved as URLs. The base is deep, so that a source outside the scene's folder keeps its own address. */
const SCENE_URL = `file:///${'folder/'.repeat(32)}`

/** `frame` is such as `open (src/door.ts:12:5)`. The excerpt is empty if `sourceOf` does not know the file. */
export function excerptOf(frame: string, sourceOf: (path: string) => string | undefined): string {
  const [, path, line, column] = /^(?:.*? \()?(.+):(\d+):(\d+)\)?$/.exec(frame) ?? []
  const source = path && sourceOf(path)
  if (!source) return ''
  const first = Math.max(1, Number(line) - LINES_AROUND)
  return source
    .split(/\r\n?|\n/)
    .slice(first - 1, Number(line) + LINES_AROUND)
    .map((text, i) => {
      const row = `${String(first + i).padStart(5)} │ ${text.slice(0, MAX_WIDTH)}`
      const lead = text.slice(0, Math.min(Number(column) - 1, MAX_WIDTH)).replace(/[^\t]/g, ' ')
      return first + i === Number(line) ? `${row}\n      │ ${lead}^` : row
    })
    .join('\n')
}

function readSources(code: string, bundlePath: string): Map<string, string | undefined> {
  const at = code.lastIndexOf(INLINE_MAP)
  if (at < 0) return new Map()
  try {
    const bytes = Uint8Array.from(atob(code.slice(at + INLINE_MAP.length)), (character) => character.charCodeAt(0))
    const map: { sources: string[]; sourcesContent: string[] } = JSON.parse(new TextDecoder().decode(bytes))
    return new Map(map.sources.map((path, i) => [new URL(path, SCENE_URL + bundlePath).href, map.sourcesContent[i]]))
  } catch {
    // A broken map must not hide the error, which is then shown without its lines.
    return new Map()
  }
}

/** Gives the sources that a bundle was built from, out of its inline map. The files may have changed since. */
export function sourcesIn(bundle: { code: string; path: string }): (path: string) => string | undefined {
  let sources: Map<string, string | undefined> | undefined
  return (path) => (sources ??= readSources(bundle.code, bundle.path)).get(new URL(path, SCENE_URL).href)
}
