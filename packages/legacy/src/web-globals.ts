/** What older scenes had from the web worker that they ran in, and an SDK7 host lacks. */
import '@diorama/sdk'
import { setGlobalPolyfill } from '@diorama/sdk/ecs'
import { XMLHttpRequest } from './xml-http-request.js'

const startedAt = Date.now()

setGlobalPolyfill('self', globalThis)
setGlobalPolyfill('XMLHttpRequest', XMLHttpRequest)
setGlobalPolyfill('requestAnimationFrame', (draw: (ms: number) => void) =>
  setTimeout(() => draw(Date.now() - startedAt), 0)
)
setGlobalPolyfill('cancelAnimationFrame', (id: number) => clearTimeout(id))
