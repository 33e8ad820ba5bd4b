import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { sbomOf } from '../../scripts/licences/sbom.js'
import { relinked } from '../../scripts/packing/bundled-libraries.js'
import { moduleProblems } from '../../scripts/packing/checks.js'
import { fromRoot } from '../../scripts/packing/files.js'
import { refuseHiddenLoads, REPORT_HIDDEN_LOADS } from '../../scripts/packing/hidden-loads.js'
import { COPIED_WHOLE, installedNames } from '../../scripts/packing/libraries.js'
import { readModule } from '../../scripts/packing/own-files.js'
import { createFolder, ROOT } from '../support/scenes.js'

const LOG = 'packages/server/dist/node/log.js'

it('points each kind of import of a bundled library at its file, and changes nothing else', () => {
  const source = (from) => `// Café: import 'pino'
    import { pino } from '${from}'
    export { a, b } from '${from}'
    import { WebSocket } from 'ws'
    const later = (name) => [import('${from}'), import(name), 'pino']`
  const targets = new Map([['pino', 'dist/libraries/pino.js']])
  expect(relinked(readModule(LOG, source('pino')), targets)).toBe(source('../../../../../libraries/pino.js'))
})

it('leaves on disk each package that scenes may import without listing it', () => {
  const source = readFileSync(join(ROOT, 'packages/build/src/bundle/implicit-packages.ts'), 'utf8')
  const names = /const PACKAGES = \[([^\]]+)/.exec(source)[1].match(/[\w@/-]+/g)
  expect([...COPIED_WHOLE, ...installedNames()]).toEqual(expect.arrayContaining(names))
})

// A packed file has lost its real map comment. Jest then parses such a line whenever a stack passes through the file.
it('has no line of code that jest would take for an inline source map', () => {
  const folders = readdirSync(join(ROOT, 'packages')).map((name) => join('packages', name, 'src'))
  const sources = folders.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true })
      .filter((name) => /\.[cm]?tsx?$/.test(name))
      .map((name) => join(folder, name))
  )
  const hasMapLine = (path) => /\/\/# sourceMappingURL=data:[^\s'"]+$/m.test(readFileSync(join(ROOT, path), 'utf8'))
  expect(sources.length).toBeGreaterThan(100)
  expect(sources.filter(hasMapLine)).toEqual([])
})

describe('packing fails', () => {
  const problemsOf = (text) => moduleProblems([readModule(LOG, text)], new Set(['packages/server/dist/here.js']))

  it('for an import of a file that is not shipped', () => {
    expect(problemsOf("import '../here.js'; import('../gone.js')")).toEqual([
      expect.stringContaining('imports ../gone.js, which the package lacks')
    ])
  })

  it.each(["createRequire(import.meta.url)('pino')", "require.resolve('pino/package.json')"])('for %s', (code) => {
    expect(problemsOf(`${code}; require('libsql')`)).toEqual([expect.stringContaining('looks for pino on disk')])
  })

  it.each(["require('fs').readFileSync(__dirname + '/table.bin')", 'exports.load = (name) => require(name)'])(
    'for a library that has %s',
    async (code) => {
      const file = fromRoot(join(createFolder({ 'node_modules/pad/index.js': code }), 'node_modules/pad/index.js'))
      const options = { entryPoints: [file], bundle: true, platform: 'node', write: false }
      const { warnings } = await build({ ...options, ...REPORT_HIDDEN_LOADS })
      expect(() => refuseHiddenLoads([file], warnings)).toThrow(/would lack:\n.*pad\/index.js/)
    }
  )
})

it('lists a library once for audits, with each place that holds it', () => {
  const library = { name: '@a/pad', version: '1.2.3', licence: 'MIT' }
  const { components } = sbomOf(
    { name: 'kit', version: '1.0.0', license: 'MIT' },
    { here: [library], there: [library] }
  )
  expect(components).toMatchObject([
    {
      purl: 'pkg:npm/%40a/pad@1.2.3',
      licenses: [{ expression: 'MIT' }],
      properties: [{ value: 'here' }, { value: 'there' }]
    }
  ])
})
