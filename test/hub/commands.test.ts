import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { respelt } from '../../packages/cli/src/official-spellings.js'
import { program } from '../../packages/cli/src/program.js'
import { createScene, diorama } from '../support/scenes.js'

/** The flags of @dcl/sdk-commands 7.28.0, with `=` after one that takes a value. `npm run test:hub` holds this to its typings. */
const OFFICIAL = JSON.parse(readFileSync(new URL('official-flags.json', import.meta.url), 'utf8'))

it.each(Object.entries(OFFICIAL))(
  'takes each flag of the official %s, with a value where that has one',
  (name, flags) => {
    const { options } = program.commands.find((each) => each.name() === name)
    const wrong = flags.split(' ').filter((flag) => {
      const [, word] = respelt(program, [name, flag.replace('=', '')])
      const option = options.find(({ long, short }) => long === word || short === word)
      return (
        !/^(--help|-h)$/.test(flag) &&
        (!option || (word === flag.replace('=', '') && word.startsWith('--') && option.required !== flag.endsWith('=')))
      )
    })
    expect(wrong).toEqual([])
  }
)

it('takes a value after a flag that needs none, and leaves what follows -- alone', () => {
  const given = ['start', '--hub=true', '--mcp=false', '--realm=true', '--', '--hub=true']
  expect(respelt(program, given)).toEqual(['start', '--hub', '--realm=true', '--', '--hub=true'])
})

it("writes Diorama's manual beside the official context files", async () => {
  const dir = createScene('', { 'dclcontext/official.md': 'theirs', 'dclcontext/diorama/notes.md': 'mine' })
  expect((await diorama('get-context-files', '--dir', dir)).code).toBe(0)
  expect(readdirSync(join(dir, 'dclcontext'))).toEqual(['diorama', 'official.md'])
  expect(readdirSync(join(dir, 'dclcontext/diorama'))).toContain('testing.md')
  expect(readdirSync(join(dir, 'dclcontext/diorama'))).toContain('notes.md')
})

describe('pack-smart-wearable', () => {
  const pack = (dir) => diorama('pack-smart-wearable', '--dir', dir, '--skip-type-check')
  const wearable = (mainFile) => ({ data: { representations: [{ mainFile, contents: [mainFile] }] } })

  it('packs the release and no private file', async () => {
    const dir = createScene('console.log(DEBUG)', {
      'wearable.json': wearable('é/hat.glb'),
      'é/hat.glb': 'hat',
      '.env': 'A=1',
      'a.snap': 'x'
    })
    expect((await pack(dir)).code).toBe(0)
    const files = unzipSync(readFileSync(join(dir, 'smart-wearable.zip')))
    expect(Object.keys(files).sort()).toEqual(['bin/index.js', 'scene.json', 'wearable.json', 'é/hat.glb'])
    expect(Buffer.from(files['bin/index.js']).toString()).toContain('console.log(!1)')
  })

  it('refuses a wearable whose model is missing', async () => {
    expect(await pack(createScene('', { 'wearable.json': wearable('hat.glb') }))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^wearable.json:\d+: "hat.glb" is not among/)
    })
  })
})
