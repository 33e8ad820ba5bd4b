/** The editor's file operations as HTTP: `POST /files/METHOD?path=PATH`, under the names that the editor gives them. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { ProjectError, RefusedPathError } from '@diorama/build'
import { reply } from '../explorer-routes.js'
import { type EditorFiles, MAX_EDITOR_FILE_BYTES, MissingFileError, tooLargeError } from './editor-files.js'

type Operation = (files: EditorFiles, path: string, body: Buffer) => unknown

const OPERATIONS = new Map<string, Operation>([
  ['read_file', (files, path) => files.read(path)],
  ['write_file', (files, path, body) => files.write(path, body)],
  ['exists', (files, path) => files.exists(path)],
  ['delete', (files, path) => files.delete(path)],
  ['rmdir', (files, path) => files.removeFolder(path)],
  ['list', (files, path) => files.list(path)],
  ['stat', (files, path) => files.stat(path)]
])

export const FILES_PATH = '/files/'

async function perform(files: EditorFiles, url: URL, request: IncomingMessage): Promise<unknown> {
  const operation = OPERATIONS.get(url.pathname.slice(FILES_PATH.length))
  const path = url.searchParams.get('path')
  const length = request.headers['content-length']
  if (!operation || path === null || length === undefined)
    throw new ProjectError(
      `Give a content-length, a path, and one of the methods ${[...OPERATIONS.keys()].join(', ')}.`
    )
  if (Number(length) > MAX_EDITOR_FILE_BYTES) throw tooLargeError(path)
  // A body that is cut short fails here, before anything is written.
  return operation(files, path, await buffer(request))
}

export async function serveFiles(
  files: EditorFiles,
  { url, request, response }: { url: URL; request: IncomingMessage; response: ServerResponse },
  warn: (text: string) => void
): Promise<void> {
  try {
    const result = await perform(files, url, request)
    if (Buffer.isBuffer(result)) response.writeHead(200, { 'content-type': 'application/octet-stream' }).end(result)
    else reply(response, 200, result ?? null)
  } catch (error) {
    const { message } = error as Error
    if (error instanceof MissingFileError) return reply(response, 404, { error: message })
    warn(message)
    reply(response, error instanceof RefusedPathError ? 403 : 400, { error: message })
  }
}
