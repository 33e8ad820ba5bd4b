import type { IncomingMessage, ServerResponse } from 'node:http'

export interface Call {
  request: IncomingMessage
  response: ServerResponse
  /** What stood in the place of each word in capitals, by that word in lower case. It is not decoded. */
  parts: Partial<Record<string, string>>
  query: URLSearchParams
}

/**
 * A route's method and path, such as `GET [/scenes/NAME]/logs`, and what answers it. The method `*` is any, what is in
 * brackets may be left out, and PATH may have slashes in it. An answer of `false` leaves the request to later routes.
 */
export type Route<Context> = [form: string, answer: (context: Context, call: Call) => unknown]

function patternOf(form: string): RegExp {
  const [method, path] = form.split(' ')
  const source = path
    .replaceAll('.', '\\.')
    .replaceAll('[', '(?:')
    .replaceAll(']', ')?')
    .replace(/[A-Z]+/g, (word) => `(?<${word.toLowerCase()}>${word === 'PATH' ? '.*' : '[^/]+'})`)
  return new RegExp(`^${method === '*' ? '\\S+' : method} ${source}$`)
}

/** The function that it returns resolves to false if no route has answered. */
export function createRouter<Context>(
  routes: Route<Context>[]
): (context: Context, request: IncomingMessage, response: ServerResponse) => Promise<boolean> {
  const patterns = routes.map(([form]) => patternOf(form))
  return async (context, request, response) => {
    const [, path, search] = /^([^?]*)\??(.*)$/s.exec(request.url!)!
    for (const [i, [, answer]] of routes.entries()) {
      const match = patterns[i].exec(`${request.method} ${path}`)
      if (!match) continue
      const call = { request, response, parts: match.groups ?? {}, query: new URLSearchParams(search) }
      if ((await answer(context, call)) !== false) return true
    }
    return false
  }
}
