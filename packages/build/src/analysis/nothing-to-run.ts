import { displayPath, readText } from '../project/files.js'
import type { Project } from '../project/project.js'

/** A scene that is worth starting has a `main`, loads another file, or calls something. */
const SIGN_OF_LIFE =
  /\b(main|onStart|onUpdate|import|from|require|new)\b|(?<!\bfunction\s*\w*)\((?![^()]*\)\s*(:[^=;]*)?=>)/

/** Such a scene builds and runs without a fault, and shows nothing, which leaves its author with no clue. */
export function nothingToRunWarnings({ dir, api, entry, initialState }: Project): string[] {
  const label = displayPath(dir, entry)
  if (api !== 'sdk7' || initialState || SIGN_OF_LIFE.test(readText(entry, label))) return []
  return [`warning: this scene has nothing to run: ${label} calls nothing. Export a function called main from it.`]
}
