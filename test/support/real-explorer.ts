/** Decentraland's web explorer of 2024, from npm, in Chromium. It reaches nothing but loopback. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { findChromium } from '@diorama/preview/screenshot'
import { chromium } from 'playwright-core'
import send from 'send'
import { execute, ROOT } from './scenes.js'
import { afterTest } from './servers.js'

const VERSION = '1.0.164509-20240802172549.commit-fb95b9b'
/** It takes 244 MB, so it is no dependency of the project's. */
const CACHE = join(ROOT, '.cache/explorer')
const FOLDER = join(CACHE, 'node_modules/@dcl/explorer')

export const VIEWPORT = { width: 640, height: 400 }
const PATIENCE_MS = 180_000
const FLAGS = [
  '--use-angle=swiftshader',
  '--enable-unsafe-swiftshader',
  '--ignore-gpu-blocklist',
  '--disable-features=LocalNetworkAccessChecks,BlockInsecurePrivateNetworkRequests',
  '--disable-quic',
  // A worker's sockets pass by Playwright's routes, so no name may lead anywhere either.
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'
]
const QUERY = 'ALLOW_SWIFT_SHADER&DEBUG_KERNEL_LOG&DEBUG_LOGS&PIPE_SCENE_CONSOLE&DISABLE_EMPTY_SCENES'
/** A preview sends these on to a public server. */
const LEADS_OUTWARDS = /^\/(lambdas|explorer)\//
const RPC_ANSWERS = { net_version: '1', eth_chainId: '0x1' }

async function install() {
  if (existsSync(join(CACHE, VERSION))) return
  mkdirSync(CACHE, { recursive: true })
  writeFileSync(join(CACHE, 'package.json'), JSON.stringify({ dependencies: { '@dcl/explorer': VERSION } }))
  const { code, stderr } = await execute('npm', ['install', '--ignore-scripts', '--no-audit', '--prefix', CACHE], {
    cwd: CACHE
  })
  if (code !== 0) throw new Error(stderr)
  writeFileSync(join(CACHE, VERSION), '')
}

async function serveFolder() {
  const server = createServer((request, response) => {
    response.setHeader('access-control-allow-origin', '*')
    send(request, request.url.split('?')[0], { root: FOLDER }).pipe(response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => server.close().closeAllConnections())
  return `http://127.0.0.1:${server.address().port}`
}

/** Drawing in software takes all the machine has, so the draw calls do nothing until a picture is wanted. */
export function skipDrawing() {
  const { prototype } = WebGL2RenderingContext
  for (const name of [
    'drawArrays',
    'drawElements',
    'drawArraysInstanced',
    'drawElementsInstanced',
    'clear',
    'blitFramebuffer'
  ]) {
    const draw = prototype[name]
    prototype[name] = function (...values) {
      if (globalThis.draws) draw.apply(this, values)
    }
  }
}

async function answerRequest(route, realm, isPreview) {
  const request = route.request()
  const url = new URL(request.url())
  const headers = { 'access-control-allow-origin': '*' }
  if (url.href.includes('feature-flags'))
    return route.fulfill({ headers, json: { flags: { 'explorer-ecs7': true }, variants: {} } })
  if (url.hostname !== '127.0.0.1') return route.abort()
  if (url.origin !== realm) return route.continue()
  if (url.pathname === '/')
    return route.fulfill({ contentType: 'text/html', body: readFileSync(join(FOLDER, 'preview.html')) })
  const pointers = url.pathname.includes('/entities/')
    ? (request.postDataJSON()?.pointers ?? url.searchParams.getAll('pointer'))
    : ['0,0']
  const isSentOn =
    LEADS_OUTWARDS.test(url.pathname) ||
    /\/(Qm|baf)\w+$/.test(url.pathname) ||
    !pointers.some((each) => /^-?\d+,-?\d+$/.test(each))
  return isPreview && isSentOn ? route.abort() : route.continue()
}

/** Opens a realm as a guest: a `diorama start`, or with `isPreview: false` a content server. */
export async function openExplorer(realm, { isPreview = true, position = '0,0' } = {}) {
  await install()
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS })
  afterTest(() => browser.close())
  const context = await browser.newContext({ viewport: VIEWPORT })
  await context.addInitScript(skipDrawing)
  await context.route(/^http/, (route) => answerRequest(route, realm, isPreview))
  await context.routeWebSocket(
    ({ hostname }) => hostname !== '127.0.0.1',
    (socket) =>
      socket.onMessage((text) => {
        const { id, method } = JSON.parse(String(text))
        socket.send(JSON.stringify({ jsonrpc: '2.0', id, result: RPC_ANSWERS[method] ?? '0x' }))
      })
  )
  const page = await context.newPage()
  const lines = []
  page.on('console', (message) => lines.push(message.text()))
  await page.goto(`${realm}/?explorer=${await serveFolder()}&position=${position}&${QUERY}`)

  /** Does something, again and again, until a condition holds. The explorer loses its first clicks. */
  async function until(condition, action = () => {}) {
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await setTimeout(500)) {
      const result = await condition()
      if (result) return result
      await action()
    }
    throw new Error(
      `This did not come to hold: ${condition}\n${lines
        .slice(-60)
        .map((line) => line.slice(0, 300))
        .join('\n')}`
    )
  }
  /** What the scene has logged after "probe:". */
  const probes = () => lines.flatMap((line) => /probe: (.*)/.exec(line)?.[1].trim() ?? [])
  const logs = (pattern, action?) => until(() => probes().find((line) => pattern.test(line)), action)

  async function click(x = VIEWPORT.width / 2, y = VIEWPORT.height / 2) {
    await page.mouse.click(x, y, { delay: 200 })
    await setTimeout(800)
  }

  async function picture() {
    await page.evaluate('globalThis.draws = true')
    for (let i = 0; i < 4; i++) await page.evaluate('new Promise(requestAnimationFrame)')
    const png = await page.screenshot({ timeout: PATIENCE_MS })
    await page.evaluate('globalThis.draws = false')
    return png
  }

  /** The red, green and blue of each point in one picture. */
  const coloursAt = async (...points) =>
    page.evaluate(
      async ([base64, wanted]) => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (each) => each.charCodeAt(0))]))
        const sheet = new OffscreenCanvas(image.width, image.height).getContext('2d')
        sheet.drawImage(image, 0, 0)
        return wanted.map(([x, y]) => [...sheet.getImageData(x, y, 1, 1).data.slice(0, 3)])
      },
      [(await picture()).toString('base64'), points]
    )

  return { page, lines, until, probes, logs, click, picture, coloursAt }
}
