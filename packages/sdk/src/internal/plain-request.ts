/** The desktop and Godot explorers take a request's headers only as a plain record of strings. */

type HeaderList = { forEach(visit: (value: unknown, name: unknown) => void): void }

function pairsOf(headers: object): Iterable<unknown[]> {
  if (Symbol.iterator in headers) return headers as Iterable<unknown[]>
  // The explorers' own Headers classes cannot be iterated.
  if (typeof (headers as HeaderList).forEach !== 'function') return Object.entries(headers)
  const pairs: unknown[][] = []
  ;(headers as HeaderList).forEach((value, name) => pairs.push([name, value]))
  return pairs
}

/** As on the web, names that differ only in letter case are one header. It keeps the first spelling. */
function plainHeaders(headers: unknown): Record<string, string> {
  const joined = new Map<string, [name: string, value: string]>()
  for (const [name, value] of pairsOf(Object(headers))) {
    const key = String(name).toLowerCase()
    const earlier = joined.get(key)
    joined.set(key, earlier ? [earlier[0], `${earlier[1]}, ${value}`] : [String(name), String(value)])
  }
  return Object.fromEntries(joined.values())
}

/** It is a copy, since hosts write to it: the desktop explorer parses the body in place, and Bevy adds its signature. */
export function plainInit<Init extends { headers?: unknown }>(init: Init): Init {
  return { ...init, headers: plainHeaders(init.headers) }
}
