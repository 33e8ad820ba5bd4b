/** Debian's Firefox, over WebDriver BiDi. Even when it is headless, it has WebGL only with an X display. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:net'
import { delimiter, join } from 'node:path'
import { launch } from 'puppeteer-core'
import { slowFrames, VIEWPORT } from './browser.js'
import { afterTest } from './servers.js'

const find = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync)

const [firefox, xvfb] = [find('firefox-esr', 'firefox'), find('Xvfb')]
const REMEDY = "install Debian's firefox-esr, xvfb, libgl1, libegl1 and libgl1-mesa-dri."
const isSkipped = !(firefox && xvfb) && !process.env.CI
if (isSkipped) process.stderr.write(`Skipped the Firefox test: ${REMEDY}\n`)
export const inFirefox = isSkipped ? it.skip : it

async function startDisplay() {
  const display = spawn(xvfb, ['-displayfd', '1', '-nolisten', 'tcp'], { stdio: ['ignore', 'pipe', 'ignore'] })
  afterTest(() => display.kill())
  const [number] = await once(display.stdout, 'data')
  return `:${parseInt(number)}`
}

/** Firefox calls its maker's services by itself. Loopback bypasses a proxy, and this one hangs up on all else. */
async function startProxy() {
  const proxy = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1')
  afterTest(() => proxy.close())
  await once(proxy, 'listening')
  return proxy.address().port
}

export async function openInFirefox(url) {
  if (!firefox || !xvfb) throw new Error(`Firefox or Xvfb is missing: ${REMEDY}`)
  const port = await startProxy()
  const browser = await launch({
    browser: 'firefox',
    executablePath: firefox,
    env: { ...process.env, DISPLAY: await startDisplay() },
    defaultViewport: VIEWPORT,
    extraPrefsFirefox: {
      'webgl.force-enabled': true,
      'network.proxy.type': 1,
      'network.proxy.http': '127.0.0.1',
      'network.proxy.http_port': port,
      'network.proxy.ssl': '127.0.0.1',
      'network.proxy.ssl_port': port,
      'network.proxy.failover_direct': false,
      'network.proxy.allow_bypass': false
    }
  })
  afterTest(() => browser.close())
  const page = await browser.newPage()
  await page.evaluateOnNewDocument(slowFrames)
  await page.goto(url)
  return page
}
