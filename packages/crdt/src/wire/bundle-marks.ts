/**
 * Opens a line at the end of an authoritative scene's bundle, for its server to read. The line goes on with the names of
 * the functions with which the scene moves its player, between commas.
 */
export const MOVES_MARK = '//# dioramaMoves='
