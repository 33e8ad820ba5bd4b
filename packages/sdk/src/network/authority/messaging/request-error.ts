/** Thrown in a request's handler, it rejects the player's request with this message. Other errors stay on the server. */
export class RequestError extends Error {
  override name = 'RequestError'
}
