/** Answers and refusals as HTTP has them, with no socket. The storage's routes and the server's others share them. */

export interface HttpResponse {
  status: number
  /** JSON, or empty. That of a failure is `{ error }`. */
  body: string
}

/** A refusal or failure whose message is fit for the scene's author or the server's operator. */
export class HttpError extends Error {
  override name = 'HttpError'

  constructor(
    readonly status: number,
    message: string
  ) {
    super(message)
  }
}

export const answer = (value: unknown): HttpResponse => ({ status: 200, body: JSON.stringify(value) })
export const failure = (status: number, error: string): HttpResponse => ({ status, body: JSON.stringify({ error }) })

/** Whether a query turns a switch on, as `?overwrite` and `?overwrite=true` do, and `?overwrite=false` does not. */
export function isSwitchedOn(query: URLSearchParams, name: string): boolean {
  const value = query.get(name)
  return value !== null && !/^(false|no|off|0)$/i.test(value)
}
