/** The bundler adds this file to a scene that may call `fetch`, so that every explorer understands the call. */
import { getGlobal } from '@diorama/ecs'
import { currentHost } from '@diorama/ecs/internal'
import { plainInit } from '../internal/plain-request.js'

const hostFetch = getGlobal<(target: unknown, init?: RequestInit) => Promise<Response>>('fetch')

async function plainFetch(target: unknown, given?: RequestInit): Promise<Response> {
  // With no headers given, a Request keeps its own.
  const init = given && (given.headers ? plainInit(given) : { ...given })
  // The desktop explorer fails on any body that is not JSON, and an empty one can be left out.
  if (init?.body === '') delete init.body
  // Explorers take no URL object.
  return hostFetch!(Object(target).href ?? target, init)
}

// Unlike an assignment, this does not throw where `fetch` cannot be replaced. Those hosts have a browser's own.
if (hostFetch && !currentHost()) Reflect.set(globalThis, 'fetch', plainFetch)
