import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { createFolder, createScene, SCENE_JSON } from '../../../test/support/scenes.js'
import { buildRelease, createSceneFiles, loadProject } from '../src/index.js'
import { secretCheck } from '../src/release/secrets.js'

describe('the files of tools', () => {
  const PRIVATE =
    `a.test.js b.spec.mjs a.test.ts.snap __snapshots__/a.png __tests__/a.json __mocks__/fs.js test/helper.js
    tests/data.json a.recording.json lcov.info coverage-final.json junit.xml npm-debug.log jest.config.js jest.config.json
    eslint.config.mjs tsconfig.test.json yarn.lock pnpm-lock.yaml docker-compose.yml prod.env server.pem sdk-7.29.1.tgz
    out/bafkreigh2akiscaildcqabsyg3dfr6chu3fgpregiymsck7e7aqa4s52zy
    backup.tar.gz index.js.map a.mts a.jsx a.ts~ a.json.bak a.ts.orig id_rsa`.split(/\s+/)
  const PUBLIC =
    `a.glb test/a.glb tests/a.png latest.js contest.json game.config.json snap.png log.json key.glb keys.json
    data/coverage.png target.mp3`.split(/\s+/)

  it('are left out in any folder and any letter case, and files that only look like them are not', () => {
    const folder = fc
      .array(fc.constantFrom('src/', 'a b/', 'é/', 'assets/'), { maxLength: 2 })
      .map((each) => each.join(''))
    const file = fc.record({ folder, name: fc.constantFrom(...PRIVATE, ...PUBLIC), isUpper: fc.boolean() })
    const pathOf = ({ folder, name, isUpper }) => folder + (isUpper ? name.toUpperCase() : name)
    fc.assert(
      fc.property(fc.uniqueArray(file, { maxLength: 20, selector: (each) => pathOf(each).toLowerCase() }), (files) => {
        const dir = createFolder(Object.fromEntries(files.map((each) => [pathOf(each), 'x'])))
        const expected = files.filter(({ name }) => PUBLIC.includes(name)).map(pathOf)
        expect(createSceneFiles(dir).list().sort()).toEqual(expected.sort())
      }),
      { numRuns: 40 }
    )
  })

  it('are not reached through a link', () => {
    const dir = createFolder({ 'bin/index.js.map': 'x', 'src/a.ts': 'x', 'a.glb': 'x' })
    for (const [i, target] of ['bin/index.js.map', 'src/a.ts', 'a.glb'].entries())
      symlinkSync(join(dir, target), join(dir, `${i}.txt`))
    expect(createSceneFiles(dir).list()).toEqual(['2.txt', 'a.glb'])
  })

  it('do not include a bundle that is named like one', () => {
    const dir = createFolder({
      'scene.json': { ...SCENE_JSON, main: 'test/index.js' },
      'test/index.js': 'x',
      'test/a.js': 'x'
    })
    expect(createSceneFiles(dir).list()).toEqual(['scene.json', 'test/index.js'])
  })
})

describe('a secret of .env', () => {
  const isRefused = (env, contents) => {
    const check = secretCheck(createFolder({ '.env': env }))
    try {
      check('a.txt', Buffer.from(contents))
      return false
    } catch {
      return true
    }
  }
  const SPELLINGS = [
    (text) => text,
    (text) => JSON.stringify(text),
    (text) => JSON.stringify(JSON.stringify(text)),
    (text) => encodeURIComponent(text),
    (text) => String(new URLSearchParams({ text })),
    (text) => Buffer.from(text).toString('base64').replace(/.{6}/g, '$&\r\n'),
    (text) => text.replace(/[^ -~]/g, (each) => `\\x${each.charCodeAt(0).toString(16)}`),
    (text) => text.replace(/[&"<]/g, (each) => `&#${each.charCodeAt(0)};`),
    (text) => Buffer.from(text).toString('base64'),
    (text) => Buffer.from(text, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le').swap16()
  ]

  it('is found however a file spells it, and only if the file has it', () => {
    const word = fc.stringMatching(/^[A-Za-z0-9]{4,10}$/)
    const secret = fc
      .tuple(word, fc.constantFrom('', '-', '/', '"', '\\', 'é', '$&', ' <'), word)
      .map((parts) => parts.join(''))
    const filler = fc.stringMatching(/^[ .,:]{0,7}$/)
    fc.assert(
      fc.property(
        secret,
        filler,
        filler,
        fc.constantFrom(...SPELLINGS),
        fc.boolean(),
        (value, before, after, spell, isIn) => {
          const text = before + (isIn ? value : value.slice(0, 3)) + after
          expect(isRefused(`API_KEY='${value}'`, spell(text))).toBe(isIn)
        }
      ),
      { numRuns: 300 }
    )
  })

  it.each([
    ['ADMIN_PASSWORD', 'correct horse', true],
    ['OPENAI', 'sk-proj-4f9a8b7c6d5e4f3a2b1c', true],
    ['DATABASE', 'postgres://game:hunter2hunter2@db.example.com/game', true],
    ['DISCORD', 'https://example.com/api/webhooks/1234/aB3dE5fG7hI9jK1lM3nO5pQ', true],
    ['apiKey', 'abcdefgh', true],
    ['SERVICE', '123e4567-e89b-12d3-a456-426614174000', true],
    ['MONKEY_NAME', 'bananaman', false],
    ['WORLD', 'my-coinrace2026-world.dcl.eth', false],
    ['GREETING', 'Welcome to the quiz', false],
    ['AUTH_URL', 'https://login.example.com/start', false],
    ['ADMIN_KEY', `0x${'1f'.repeat(20)}`, false],
    ['PUBLIC_KEY', 'sk-proj-4f9a8b7c6d5e4f3a2b1c', false],
    ['TOKEN_COUNT', '100', false]
  ])('is %s=%s: %s', (name, value, isSecret) => {
    expect(isRefused(`${name}=${value}`, `a ${value} b`)).toBe(isSecret)
  })

  const VALUE = 'sk-live-0123456789'
  it.each([
    ['data/notes.txt', '', { 'data/notes.txt': VALUE }],
    ['bin/index.js', `console.log('${VALUE}')`, {}],
    ['scene.json', '', { 'scene.json': { ...SCENE_JSON, note: VALUE }, '.dclignore': 'scene.json' }]
  ])('in %s stops a release, and is not printed', async (path, source, files) => {
    async function readAll() {
      const release = await buildRelease(loadProject(createScene(source, { '.env': `API_KEY=${VALUE}`, ...files })), {
        splits: false
      })
      for (const read of release.files.values()) await read()
    }
    const { message } = await readAll().catch((error) => error)
    expect(message).toContain(`${path} holds the value of API_KEY`)
    expect(message).not.toContain(VALUE)
  })
})
