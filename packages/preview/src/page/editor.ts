/** The page of `diorama edit`. It frames the official editor, and answers that frame's messages from the local server. */

interface Request {
  id: number
  method: string
  params?: { path?: string; content?: BodyInit; notification?: { message?: string } }
}

/** `id` names a channel, on which one side pings and the other answers before any request is sent. */
type Message = { id: string } & (
  { type: 'connection'; payload: { type: 'ping' | 'pong' } } | { type: 'request'; payload: Request }
)

const CHANGING_METHODS = ['write_file', 'delete', 'rmdir']

const frame = document.getElementById('editor') as HTMLIFrameElement
const notice = document.getElementById('notice')!
let lastChange: Promise<unknown> = Promise.resolve()
let unsavedChanges = 0

function show(text: string): void {
  document.getElementById('notice-text')!.textContent = text
  notice.hidden = false
}

async function askServer({ method, params }: Request): Promise<unknown> {
  const url = `/files/${encodeURIComponent(method)}?${new URLSearchParams({ path: params?.path ?? '' })}`
  const response = await fetch(url, { method: 'POST', body: params?.content }).catch(() => {
    const text = 'Changes are not being saved, since "diorama edit" has stopped. Start it again.'
    show(text)
    throw new Error(text)
  })
  if (response.ok) return method === 'read_file' ? new Uint8Array(await response.arrayBuffer()) : response.json()
  const { error } = await response.json()
  // The editor logs a failed save and carries on, so the author would not learn of it.
  if (response.status !== 404 && method !== 'rmdir') show(error)
  throw new Error(error)
}

/** Requests can overtake each other, so each one waits for the changes before it. */
function useFiles(request: Request): Promise<unknown> {
  const result = lastChange.then(() => askServer(request))
  if (CHANGING_METHODS.includes(request.method)) {
    unsavedChanges++
    lastChange = Promise.allSettled([result]).then(() => unsavedChanges--)
  }
  return result
}

/** What the editor would ask of the Creator Hub's window. */
async function useWindow({ method, params }: Request): Promise<unknown> {
  if (method === 'get_feature_flags') return { flags: {} }
  if (method === 'push_notification') return show(String(params?.notification?.message))
  if (method === 'open_file' || method === 'open_directory') return show(`Open ${params?.path} in your code editor.`)
  throw new Error(`Only the Creator Hub has ${method}.`)
}

const CHANNELS = new Map([
  ['IframeStorage', useFiles],
  ['SceneRpcOutbound', useWindow]
])

addEventListener('message', async ({ source, origin, data }: MessageEvent<Message | undefined>) => {
  if (source !== frame.contentWindow || origin !== location.origin || !data) return
  const answer = CHANNELS.get(data.id)
  if (!answer) return
  const send = (type: string, payload: object): void =>
    frame.contentWindow!.postMessage({ id: data.id, type, payload }, location.origin)
  if (data.type === 'connection' && data.payload.type === 'ping') send('connection', { type: 'pong' })
  if (data.type !== 'request') return
  const outcome = await answer(data.payload).then(
    (result) => ({ success: true, result }),
    (error: Error) => ({ success: false, error: error.message })
  )
  send('response', { id: data.payload.id, method: data.payload.method, ...outcome })
})

addEventListener('beforeunload', (event) => {
  if (unsavedChanges > 0) event.preventDefault()
})
document.getElementById('dismiss')!.addEventListener('click', () => (notice.hidden = true))

frame.src = `/inspector/index.html?${new URLSearchParams({ dataLayerRpcParentUrl: location.origin })}`
