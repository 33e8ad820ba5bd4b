/** Tests and benchmarks drive the browser through Playwright, which is too large for users to install. */
import { CHROMIUM_FLAGS, findChromium } from '@diorama/preview/screenshot'
import { type Browser, chromium } from 'playwright-core'

export async function launchChromium(): Promise<Browser> {
  const executablePath = findChromium()
  if (!executablePath) throw new Error('There is no Chromium here. Install one, or set CHROMIUM_PATH to its program.')
  return chromium.launch({ executablePath, args: CHROMIUM_FLAGS })
}
