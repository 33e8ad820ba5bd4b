/**
 * Opens a line at the end of an authoritative scene's bundle, for its server to read. The line goes on with the names of
 * the functions with which the scene moves its player, between commas.
 */
export const MOVES_MARK = '//# dioramaMoves='

/** The name that a bundle has in stacks. Its id says which source map is the right one. */
export const scriptNameOf = (bundleId: string): string => `bundle-${bundleId}.js`

/** The id of the first bundle that a text names, such as a frame of a stack. */
export const bundleIdIn = (text: string): string | undefined => /\bbundle-([0-9a-f]{16})\.js\b/.exec(text)?.[1]

/** Opens a line of a production bundle that gives its name. V8 and Firefox then use that name in any host. */
export const SCRIPT_NAME_MARK = '//# sourceURL='

/** What Diorama adds to a source map. */
export interface SourceMapMarks {
  /** The bundle that the map belongs to. The map's sources are relative to its path. */
  dioramaBundle?: { id: string; path: string }
  /** In the map of a published server: the maps of bundles that its players may run, by their ids. */
  dioramaPlayerMaps?: Record<string, string>
}
