/** The local server of `diorama edit`: a page that frames the project's own editor, and the scene's files for that page. */
import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { ProjectError, readSceneJson } from '@diorama/build'
import { reply, sendFile } from '../explorer-routes.js'
import { PAGE_FOLDER } from '../page-folder.js'
import { EditorFiles, plainJsonOf } from './editor-files.js'
import { FILES_PATH, serveFiles } from './file-routes.js'
import { inspectorPageFolder } from './inspector-install.js'
import { isCausedByOtherPage, isFromOwnPage, isLocal } from './request-origins.js'

export { DATA_LAYER_PACKAGES } from './inspector-install.js'

export interface EditorOptions {
  dir: string
  /** Without one, any that is free. */
  port?: number
  /** Takes each refusal and failure, for the terminal. */
  warn(text: string): void
}

export interface RunningEditor {
  url: string
  stop(): void
}

const INSPECTOR_PATH = '/inspector/'
const OWN_FILES = new Map([
  ['/', 'editor.html'],
  ['/editor.js', 'editor.js'],
  ['/editor.css', 'editor.css']
])

/** The editor believes a message from any window, so no other page may frame it or keep a handle on its tab. */
const HEADERS = {
  'content-security-policy': "frame-ancestors 'self'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff'
}

export async function startEditor({ dir, port = 0, warn }: EditorOptions): Promise<RunningEditor> {
  readSceneJson(dir)
  const inspectorFolder = inspectorPageFolder(dir)
  const files = new EditorFiles(dir)
  if (!plainJsonOf(files.read('scene.json')))
    throw new ProjectError(
      'The editor cannot read scene.json. Save it as UTF-8, with no comments and no comma before a closing bracket.'
    )

  async function answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const url = new URL(request.url!, 'http://localhost')
    const { pathname } = url
    const isForFiles = pathname.startsWith(FILES_PATH)
    for (const [name, value] of Object.entries(HEADERS)) response.setHeader(name, value)
    // A link may lead to the front page, which takes no parameters. The editor's own page obeys those that it is given.
    const isAllowed = isForFiles ? isFromOwnPage(request) : isLocal(request)
    if (!isAllowed || (pathname !== '/' && isCausedByOtherPage(request)))
      return reply(response, 403, { error: 'Open the editor at the address that "diorama edit" has printed.' })
    if (request.method !== (isForFiles ? 'POST' : 'GET'))
      return reply(response, 405, { error: 'Use POST for files, and GET for pages.' })
    if (isForFiles) return serveFiles(files, { url, request, response }, warn)
    if (pathname.startsWith(INSPECTOR_PATH))
      return sendFile(request, response, inspectorFolder, pathname.slice(INSPECTOR_PATH.length))
    const ownFile = OWN_FILES.get(pathname)
    if (ownFile) return sendFile(request, response, PAGE_FOLDER, ownFile)
    reply(response, 404, { error: 'There is no such page.' })
  }

  const server = createServer((request, response) => void answer(request, response).catch(() => response.destroy()))
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    throw new ProjectError(`Cannot listen on port ${port} (${code}). Choose another with --port.`)
  })
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    stop: () => server.close().closeAllConnections()
  }
}
