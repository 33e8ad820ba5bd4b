/** Finds an installed Chromium, and speaks the DevTools protocol with it over a pipe, so that no port is opened. */
import { delimiter, join } from 'node:path'
import { isFile, ProjectError } from '@diorama/build'
import { launch } from 'chrome-launcher'

export interface Chromium {
  /** Sends a command: to the browser, or with `sessionId` to one of its pages. */
  send<Result>(method: string, params?: object, sessionId?: string): Promise<Result>
  close(): void
}

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe', 'msedge.exe']
const USUAL_PLACES = [
  '/Applications/Chromium.app/Contents/MacOS/Chromium',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
  'C:\\Program Files (x86)\\Microsoft\\Edge\\Application\\msedge.exe'
]

/** With no GPU, it draws in software. Its own sandbox cannot start in most containers, and it only shows our page. */
export const CHROMIUM_FLAGS = ['--enable-unsafe-swiftshader', '--disable-quic', '--no-sandbox']

export function findChromium(): string | undefined {
  const { CHROMIUM_PATH, PATH = '' } = process.env
  const onPath = NAMES.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)))
  return (CHROMIUM_PATH ? [CHROMIUM_PATH] : [...onPath, ...USUAL_PLACES]).find(isFile)
}

export async function openChromium(): Promise<Chromium> {
  const chromePath = findChromium()
  if (!chromePath)
    throw new ProjectError('There is no Chromium or Chrome here. Install one, or set CHROMIUM_PATH to its program.')
  const cannotStart = (error: Error): never => {
    throw new ProjectError(`Cannot start ${chromePath}: ${error.message}. Set CHROMIUM_PATH to one that runs.`)
  }
  const chromeFlags = [...CHROMIUM_FLAGS, '--headless', '--disable-dev-shm-usage', '--remote-debugging-pipe']
  const { process: child, remoteDebuggingPipes, kill } = await launch({ chromePath, chromeFlags }).catch(cannotStart)
  const { incoming, outgoing } = remoteDebuggingPipes!
  const waiting = new Map<number, (answer: { result?: unknown; error?: { message: string } }) => void>()
  const ended = new Promise<never>((_, reject) => {
    child.once('error', reject).once('exit', () => reject(new Error('the browser has ended')))
  })
  let lastId = 0
  let unread = ''
  // A broken pipe means that the browser has ended, which `ended` reports.
  for (const pipe of [incoming, outgoing]) pipe.on('error', () => {})
  incoming.setEncoding('utf8').on('data', (text: string) => {
    const messages = (unread + text).split('\0')
    unread = messages.pop()!
    for (const answer of messages.map((message) => JSON.parse(message))) waiting.get(answer.id)?.(answer)
  })

  function send<Result>(method: string, params = {}, sessionId?: string): Promise<Result> {
    const id = ++lastId
    const answered = new Promise<Result>((resolve, reject) =>
      waiting.set(id, ({ result, error }) => (error ? reject(new Error(error.message)) : resolve(result as Result)))
    )
    outgoing.write(`${JSON.stringify({ id, method, params, sessionId })}\0`)
    return Promise.race([answered, ended]).finally(() => waiting.delete(id))
  }

  await send('Browser.getVersion').catch((error: Error) => (kill(), cannotStart(error)))
  return { send, close: kill }
}
