/** A machine that SQLite has no binary for, such as Windows on Arm. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { BRIEF, CLI, createFolder, execute } from '../support/scenes.js'
import { servedScene, startCli } from '../support/servers.js'

const HIDE_BINARY = `const Module = require('module')
  const load = Module._load
  Module._load = (name, ...rest) => load(name.startsWith('@libsql/') ? '@libsql/missing' : name, ...rest)`
const env = { NODE_OPTIONS: `--require "${join(createFolder({ 'hide.cjs': HIDE_BINARY }), 'hide.cjs')}"` }
const diorama = (...args) => execute(process.execPath, [...BRIEF, CLI, ...args], { env: { ...process.env, ...env } })

it('tests an authoritative scene that stores values', async () => {
  const test = `import { loadRoom } from 'diorama-sdk/test'
    it('stores', async () => {
      const room = await loadRoom('.', { players: 1 })
      await room.advance({ ticks: 5 })
      expect(room.server.logs.map(({ text }) => text)).toEqual(['stored true'])
    })`
  const stores = "Storage.set('a', 7).then((isDone) => console.log('stored', isDone))"
  const dir = servedScene(stores, {}, { 'src/index.test.ts': test })
  expect(await diorama('test', '--dir', dir)).toMatchObject({ code: 0, stderr: expect.stringContaining('1 passed') })
})

it('says why it cannot serve, and leaves no empty file', async () => {
  const dir = servedScene()
  expect(await startCli(['serve', '--dir', dir, '--port', '0'], env).exited).toEqual({
    code: 1,
    stderr: expect.stringMatching(
      /^Cannot open .*storage\.sqlite: SQLite has no working binary for .*Install again.*\n$/
    )
  })
  expect(existsSync(join(dir, '.diorama/storage.sqlite'))).toBe(false)
})
