import { startEditor } from '@diorama/preview/editor'
import { openLink } from '../open-link.js'
import { STOP_SIGNALS } from '../stop-signals.js'

interface Options {
  dir: string
  port?: number
  browser: boolean
}

export async function edit({ dir, port, browser }: Options): Promise<void> {
  const editor = await startEditor({ dir, port, warn: (text) => console.error('%s', text) })
  for (const signal of STOP_SIGNALS) process.on(signal, editor.stop)
  console.log(`\n  Editor:  ${editor.url}\n\n  Each change is saved to the scene. "diorama start" shows it running.\n`)
  // The address is printed, so a browser that does not open needs no message.
  if (browser && process.stdout.isTTY) void openLink(editor.url)
}
