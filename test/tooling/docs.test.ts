/** Holds the manual to the product: its samples compile, its commands exist and its links lead somewhere. */
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { SUBPATHS } from '@diorama/build'
import { program } from '../../packages/cli/src/program.js'
import { createFolder, execute, ROOT } from '../support/scenes.js'

const PAGES = ['README.md', 'CONTRIBUTING.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)].filter(
  (path) => path.endsWith('.md')
)
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8')
const found = (pattern) =>
  PAGES.flatMap((page) => Array.from(textOf(page).matchAll(pattern), (match) => [page, ...match.slice(1)]))

it('has samples that compile', async () => {
  const samples = found(/(?:Put this in `(.+)`:\n\n)?^```(tsx?)\n([^]*?)^```/gm)
  const types = (path) => [join(ROOT, 'packages', `${path}.d.ts`)]
  const paths = { 'diorama-sdk/test': types('testing/dist/index'), 'diorama-sdk/client': types('server/dist/node/bot') }
  for (const [subpath, module] of SUBPATHS)
    for (const name of ['@dcl/sdk', 'diorama-sdk']) paths[`${name}/${subpath}`] = types(`sdk/dist/${module}`)
  const compilerOptions = {
    ...{
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      target: 'es2022',
      module: 'preserve',
      moduleDetection: 'force',
      jsx: 'react',
      jsxFactory: 'ReactEcs.createElement'
    },
    ...{ paths, typeRoots: [join(ROOT, 'node_modules/@types')], types: ['node', 'jest'] }
  }
  const dir = createFolder({
    'tsconfig.json': { compilerOptions },
    'wrong.ts': "import { engine } from '@dcl/sdk/ecs'\n// @ts-expect-error The types are found.\nengine.addEntity(1)",
    ...Object.fromEntries(
      samples.map(([page, path, extension, code], i) => [path ?? `${page}.${i}.${extension}`, code])
    )
  })
  expect(samples.length).toBeGreaterThan(5)
  const tsc = join(ROOT, 'node_modules/typescript7/bin/tsc')
  expect(await execute(process.execPath, [tsc], { cwd: dir })).toMatchObject({ stdout: '', code: 0 })
})

it('names only commands, flags and scripts that exist', () => {
  const wrong = found(/(?:^|npx |`|… )diorama ([a-z][^`#\n]*)/gm).flatMap(([page, line]) => {
    const words = line.trim().split(/\s+/)
    let command = program
    for (const word of words) command = command.commands.find((each) => each.name() === word) ?? command
    const isKnown = (flag) =>
      command.name() === 'test' || command.options.some(({ long, short }) => [long, short].includes(flag))
    return command !== program && words.filter((word) => /^--?[a-z]/.test(word)).every(isKnown)
      ? []
      : `${page}: ${line}`
  })
  const { scripts } = JSON.parse(textOf('package.json'))
  expect([...wrong, ...found(/npm run ([\w:]+)/g).filter(([, name]) => !scripts[name])]).toEqual([])
})

it('has no link that leads nowhere', () => {
  const anchorsOf = (page) =>
    Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')
    )
  const broken = found(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g).filter(([page, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor))
  })
  expect(broken).toEqual([])
})

it('names only files that exist in the pages for contributors', () => {
  const page = textOf('docs/architecture.md') + textOf('CONTRIBUTING.md')
  const paths = Array.from(page.matchAll(/`(\w+)\/([\w/-]+(?:\.ts|\/))`/g), ([, first, rest]) =>
    ['scripts', 'test'].includes(first) ? `${first}/${rest}` : `packages/${first}/src/${rest}`
  )
  expect(paths.length).toBeGreaterThan(50)
  expect(paths.filter((path) => !existsSync(join(ROOT, path)))).toEqual([])
})
