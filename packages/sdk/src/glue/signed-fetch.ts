/** What a scene and its libraries get for `~system/SignedFetch`, so that every explorer understands their headers. */
import * as system from '~system/SignedFetch'
import { plainInit } from '../internal/plain-request.js'

const plain = (request: system.SignedFetchRequest): system.SignedFetchRequest =>
  request.init ? { ...request, init: plainInit(request.init) } : request

export const signedFetch: typeof system.signedFetch = async (request) => system.signedFetch(plain(request))
export const getHeaders: typeof system.getHeaders = async (request) => system.getHeaders(plain(request))
