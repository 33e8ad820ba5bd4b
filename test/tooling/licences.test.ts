import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { previewLibraries } from '../../scripts/licences/included.js'
import { readLibrary } from '../../scripts/licences/library.js'
import { installedLibraries } from '../../scripts/licences/lockfile.js'
import { licenceProblems } from '../../scripts/licences/rules.js'
import { createFolder, execute, ROOT } from '../support/scenes.js'

const libraryWith = (manifest, files = { LICENSE: 'The terms.' }) =>
  readLibrary(createFolder({ 'package.json': { name: 'left-pad', version: '1.0.0', ...manifest }, ...files }))
const problemsOfBundled = (...libraries) =>
  licenceProblems({ included: { 'in the preview': libraries }, installed: [], notice: '' })
const problemsOfInstall = (packages, notice = '') =>
  licenceProblems({
    included: {},
    installed: installedLibraries(createFolder({ 'package-lock.json': { packages } })),
    notice
  })

describe('a bundled or copied library', () => {
  it.each(['MIT', '(GPL-3.0 OR MIT)', 'ISC AND (MIT OR GPL-3.0)'])('may be under %s', (license) => {
    expect(problemsOfBundled(libraryWith({ license }))).toEqual([])
  })

  it.each(['LGPL-3.0', 'UNLICENSED', 'MIT AND GPL-3.0', '(MIT OR ISC) AND GPL-3.0'])(
    'may not be under %s',
    (license) => {
      expect(problemsOfBundled(libraryWith({ license }))).toEqual([
        expect.stringContaining(`left-pad, in the preview, is under ${license}, which is not allowed there.`)
      ])
    }
  )

  it('must state a licence', () => {
    expect(problemsOfBundled(libraryWith({}))).toEqual([expect.stringContaining('states no licence')])
  })

  it('must have the text of its licence, and not only the name', () => {
    expect(problemsOfBundled(libraryWith({ license: 'MIT' }, { 'README.md': '# Licence\n\nMIT' }))).toEqual([
      expect.stringContaining('Put the text in scripts/licences/texts/left-pad.txt')
    ])
  })

  it('may have that text in its README', () => {
    const files = { 'README.md': '# Use\n\nPad.\n\n## Licence\n\nCopyright Ann.\n\nPermission is hereby granted.\n' }
    expect(libraryWith({ license: 'MIT' }, files).text).toBe('Copyright Ann.\n\nPermission is hereby granted.')
  })

  it("is found among a bundle's inputs", () => {
    const libraries = previewLibraries({ inputs: { 'node_modules/eth-connect/eth-connect.js': {} } })
    expect(problemsOfBundled(...libraries)).toEqual([expect.stringMatching(/^eth-connect, .* is under LGPL-3.0/)])
  })
})

describe('an install', () => {
  const bringing = (license, field = 'dependencies') => ({
    '': { dependencies: { outer: '*' }, devDependencies: { tool: '*' } },
    'node_modules/tool': { license: 'AGPL-3.0' },
    'node_modules/inner': { license: 'MIT' },
    'node_modules/outer': { license: 'MIT', [field]: { inner: '*' } },
    'node_modules/outer/node_modules/inner': { license }
  })

  it('is not judged by the tools of development', () => {
    expect(problemsOfInstall(bringing('ISC'))).toEqual([])
  })

  it.each(['dependencies', 'optionalDependencies', 'peerDependencies'])("is judged by a library's %s", (field) => {
    expect(problemsOfInstall(bringing('GPL-3.0', field))).toContainEqual(
      expect.stringContaining('inner, in an install, is under GPL-3.0')
    )
  })

  it('may not bring a library with no licence', () => {
    expect(problemsOfInstall(bringing(undefined))).toEqual([expect.stringContaining('states no licence')])
  })

  it('may bring an LGPL library only if NOTICE lists it', () => {
    expect(problemsOfInstall(bringing('LGPL-3.0'))).toEqual(['NOTICE lacks "  - inner (LGPL-3.0)". Add that line.'])
    expect(problemsOfInstall(bringing('LGPL-3.0'), '  - inner (LGPL-3.0): pads (on the left).')).toEqual([])
  })

  it('must bring each library that NOTICE lists', () => {
    expect(problemsOfInstall(bringing('MIT'), '  - inner (LGPL-3.0)')).toEqual([
      expect.stringContaining('NOTICE lists inner (LGPL-3.0), which an install does not bring')
    ])
  })
})

it("fails the command when a line is missing from Diorama's own NOTICE", async () => {
  const NOTICE = readFileSync(join(ROOT, 'NOTICE'), 'utf8').replace(/^ {2}- codec-parser.*$/m, '')
  const args = ['--import', 'tsx', 'scripts/licences/main.ts', join(createFolder({ NOTICE }), 'NOTICE')]
  const { code, stderr } = await execute(process.execPath, args, { cwd: ROOT })
  expect(stderr.trim()).toBe('NOTICE lacks "  - codec-parser (LGPL-3.0-or-later)". Add that line.')
  expect(code).toBe(1)
})
