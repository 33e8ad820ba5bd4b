/** What older scenes had from the web worker that they ran in, and an SDK7 host lacks. */
import '@diorama/sdk'
import { getGlobal, setGlobalPolyfill } from '@diorama/sdk/ecs'
import { XMLHttpRequest } from './xml-http-request.js'

const startedAt = Date.now()

// Libraries set their globals on `self`, which in native Bevy is an object apart. A worker's is read-only, and right.
Reflect.set(globalThis, 'self', globalThis)
setGlobalPolyfill('XMLHttpRequest', XMLHttpRequest)
// Our function cannot cancel a frame of the host's, nor the host's one of ours.
if (!getGlobal('requestAnimationFrame') || !getGlobal('cancelAnimationFrame'))
  Object.assign(globalThis, {
    requestAnimationFrame: (draw: (ms: number) => void) => setTimeout(() => draw(Date.now() - startedAt), 0),
    cancelAnimationFrame: (id: number) => clearTimeout(id)
  })
