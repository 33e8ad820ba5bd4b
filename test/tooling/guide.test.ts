/** Follows docs/guide.md, with the files that it prints. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createFolder, diorama, ROOT, writeFiles } from '../support/scenes.js'

const GUIDE = readFileSync(join(ROOT, 'docs/guide.md'), 'utf8')

it('leads to a game whose tests pass, and which is fit to deploy', async () => {
  const dir = createFolder()
  const files = Object.fromEntries(
    Array.from(GUIDE.matchAll(/Put this in `(.+)`:\n\n```\w+\n([^]*?)^```/gm), ([, path, text]) => [path, text])
  )
  expect(Object.keys(files)).toEqual([
    'scene.json',
    'src/shared.ts',
    'src/server/index.ts',
    'src/index.ts',
    'src/index.test.ts'
  ])
  await diorama('init', '--dir', dir, '--template', 'authoritative')
  writeFiles(dir, files)
  expect(await diorama('test', '--dir', dir, '--type-check', '--release')).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('3 passed, 3 total')
  })

  const [, settings] = /Add these two settings.*\n\n```json\n([^]*?)^```/m.exec(GUIDE)
  writeFiles(dir, { 'scene.json': { ...JSON.parse(files['scene.json']), ...JSON.parse(settings) } })
  expect(await diorama('deploy', '--dir', dir, '--target-content', '127.0.0.1:1', '--dry-run')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"Coin Race" at 0,0 to the World my-name.dcl.eth'),
    stderr: ''
  })
}, 120_000)
