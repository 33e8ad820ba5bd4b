/** The routes that stream all of a scene's storage out of a server, and into it. */
import { once } from 'node:events'
import { answer, isSwitchedOn } from '../../http.js'
import { EXPORT_TYPE, readExport, withoutVariables, writeExport } from '../../storage/export-format.js'
import type { BulkStore, Entry } from '../../storage/store.js'
import { checkSceneExists, type KnownScenes } from './known-scenes.js'
import { checkAdmin, send } from './requests.js'
import type { Call, Route } from './route.js'

interface TransferContext extends KnownScenes {
  readonly soleScene?: string
  readonly options: { adminToken?: string }
  bulkStoreOf(name: string): BulkStore | undefined
}

/** A reader who stands still for this long is cut off, since a snapshot keeps the database from freeing old values. */
const STALLED_MS = 60_000

function storeFor(context: TransferContext, { request, parts }: Call): BulkStore | undefined {
  const store = context.bulkStoreOf(parts.name ?? context.soleScene ?? '')
  if (store) checkAdmin(request, context.options.adminToken)
  return store
}

async function isEmpty(batches: AsyncIterable<Entry[]>): Promise<boolean> {
  for await (const batch of batches) if (batch.length > 0) return false
  return true
}

async function sendExport(context: TransferContext, call: Call): Promise<void | false> {
  const { response, query } = call
  const store = storeFor(context, call)
  if (!store) return false
  await checkSceneExists(context, call.parts.name ?? context.soleScene ?? '').catch(async (error: unknown) => {
    if (await isEmpty(store.snapshot())) throw error
  })
  const closed = new AbortController()
  response.once('close', () => closed.abort()).setTimeout(STALLED_MS, () => response.destroy())
  const batches = isSwitchedOn(query, 'no-env') ? withoutVariables(store.snapshot()) : store.snapshot()
  for await (const text of writeExport(batches)) {
    // The head waits for the first text, so that a storage that cannot be read is answered with the reason.
    if (!response.headersSent) response.writeHead(200, { 'content-type': EXPORT_TYPE, 'cache-control': 'no-store' })
    if (!response.write(text)) await once(response, 'drain', { signal: closed.signal })
  }
  response.end()
}

/** A body of another type is an official `server-storage.json`, which the storage's own routes take. */
async function takeImport(context: TransferContext, call: Call): Promise<void | false> {
  const { request, response, query } = call
  const store = request.headers['content-type']?.startsWith(EXPORT_TYPE) && storeFor(context, call)
  if (!store) return false
  try {
    const batches = readExport(request.iterator({ destroyOnReturn: false }))
    send(response, answer({ imported: await store.load(batches, { keepsOthers: !isSwitchedOn(query, 'overwrite') }) }))
  } finally {
    // The rest of a refused body is dropped, since a sender may read the refusal only once it has sent all.
    request.resume()
  }
}

export const TRANSFER_ROUTES: Route<TransferContext>[] = [
  ['GET [/scenes/NAME]/export', sendExport],
  ['POST [/scenes/NAME]/import', takeImport]
]
