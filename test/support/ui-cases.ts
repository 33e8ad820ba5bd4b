/** One preview of the scene in test/preview/scenes/ui-cases.tsx, which all the tests of a file share. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { viewedScene } from './browser.js'
import { CLI, ROOT } from './scenes.js'
import { spawnCli } from './servers.js'

let preview
afterAll(() => preview?.kill())

export async function urlOfUiCases() {
  if (!preview) {
    const read = (path) => readFileSync(join(ROOT, path), 'utf8')
    const dir = viewedScene(read('test/preview/scenes/ui-cases.tsx'), {
      'src/guestbook.tsx': read('examples/guestbook/src/index.tsx')
    })
    const flags = ['--port', '0', '--no-browser', '--offline', '--skip-type-check', '--no-watch']
    preview = spawnCli(['start', '--dir', dir, ...flags], {}, CLI)
  }
  const { msg } = await preview.logged((line) => line.msg.includes('Preview:'))
  return msg.split(' ').at(-1)
}
