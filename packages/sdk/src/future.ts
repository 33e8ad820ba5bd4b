/** `@dcl/sdk/future`: a promise that is settled from outside. */
import type { Untyped } from '@diorama/ecs/internal'

export type IFuture<T> = Promise<T> & { resolve(value: T): void; reject(error: Error): void; isPending: boolean }

export function future<T = Untyped>(): IFuture<T> {
  let settle!: { resolve(value: T): void; reject(error: Error): void }
  const promise = new Promise<T>((resolve, reject) => (settle = { resolve, reject }))
  // Nobody may be waiting yet when it is rejected, and that is no fault.
  promise.catch(() => {})
  const settling =
    <Argument>(how: (argument: Argument) => void) =>
    (argument: Argument): void => {
      made.isPending = false
      how(argument)
    }
  const made = Object.assign(promise, {
    isPending: true,
    resolve: settling(settle.resolve),
    reject: settling(settle.reject)
  })
  return made
}

export default future
