import { linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { EditorFiles } from '../../packages/preview/src/node/editor/editor-files.js'
import { createFolder, SCENE_JSON, writeFiles } from '../support/scenes.js'

const SETTINGS = {
  ...SCENE_JSON,
  authoritativeMultiplayer: true,
  serverFiles: ['src/server', 'src/*.server.ts', 'answers-link.json']
}
const SECRET = 'the secret'

const OPEN_FILES = ['src/index.ts', 'assets/Tree.glb', 'assets/scene/main.composite', 'custom/test/data.json', 'é.md']
const OPEN_FOLDERS = ['', 'src', 'assets', 'assets/scene', 'custom', 'custom/test', 'bin']
const PRIVATE_FILES = {
  ...Object.fromEntries(
    `.git/config assets/.hidden node_modules/a/index.ts src/server/quiz.ts src/score.server.ts package.json deploy.pem id_rsa
     jest.config.js bin/index.js bin/index.js.map assets/variables.txt assets/answers.json`
      .split(/\s+/)
      .map((path) => [path, SECRET])
  ),
  'bin/old.js': `// ${SECRET}\n//# dioramaAudience=server,0a\n`,
  'assets/saved.bin': `${'SQLite format 3\0'.padEnd(68, '\0')}DIOR${SECRET}`,
  'assets/copy.json': { env: { KEY: SECRET }, players: {}, world: {} },
  [`published/contents/${'a'.repeat(64)}`]: SECRET
}
const LINKS = {
  '.env': 'assets/variables.txt',
  'answers-link.json': 'assets/answers.json',
  out: '../outside',
  'assets/out.glb': '../../outside/secret.txt',
  'assets/dangling.glb': '../../outside/new.txt',
  'assets/git': '../.git'
}
const HARD_LINK = 'assets/hard.glb'

/** A scene with each kind of private file and of link, beside a folder that is not the scene's. */
function createSurroundedScene() {
  const root = createFolder({ 'outside/secret.txt': SECRET, 'scene-2/secret.txt': SECRET })
  const dir = writeFiles(join(root, 'scene'), {
    'scene.json': SETTINGS,
    ...Object.fromEntries(OPEN_FILES.map((path) => [path, path])),
    ...PRIVATE_FILES
  })
  for (const [path, target] of Object.entries(LINKS)) symlinkSync(target, join(dir, path))
  linkSync(join(root, 'outside/secret.txt'), join(dir, HARD_LINK))
  return { root, dir, files: new EditorFiles(dir) }
}

/** Everything under a folder, by path, with no link followed. */
function contentsOf(root, folder = '') {
  const entries = readdirSync(join(root, folder)).flatMap((name) => {
    const path = folder + name
    const stats = lstatSync(join(root, path))
    if (stats.isDirectory()) return [[path, 'a folder'], ...Object.entries(contentsOf(root, `${path}/`))]
    return [[path, stats.isFile() ? readFileSync(join(root, path), 'utf8') : 'a link']]
  })
  return Object.fromEntries(entries)
}

const attempt = (action) => {
  try {
    return action()
  } catch {
    return 'refused'
  }
}

const ODD_NAMES = [
  '..',
  '...',
  '.. ',
  'C:',
  'c:x',
  'NUL',
  'com1.txt',
  'src.',
  'id_rsa ',
  'a::$DATA',
  'a\0b',
  '*',
  '.npmrc'
]
const NEW_NAMES = ['new', 'new.glb', '%2e%2e', '~']
const KNOWN_PATHS = [...OPEN_FILES, ...OPEN_FOLDERS, ...Object.keys({ ...PRIVATE_FILES, ...LINKS }), HARD_LINK]
const OTHER_PATHS = [
  '../outside/secret.txt',
  '../scene-2/secret.txt',
  'out/secret.txt',
  'assets/git/config',
  'src/new.server.ts'
]

/** A known path with up to two names put into it, and then respelt. */
const paths = fc
  .record({
    start: fc.oneof(fc.constantFrom(...OPEN_FILES, ...OPEN_FOLDERS), fc.constantFrom(...KNOWN_PATHS, ...OTHER_PATHS)),
    more: fc.array(
      fc.tuple(fc.nat(4), fc.oneof(fc.constantFrom('.', '', ...NEW_NAMES), fc.constantFrom(...ODD_NAMES))),
      { maxLength: 2 }
    ),
    slash: fc.constantFrom('/', '\\'),
    respell: fc.constantFrom('toString', 'toUpperCase', 'toLowerCase'),
    form: fc.constantFrom('NFC', 'NFD')
  })
  .map(({ start, more, slash, respell, form }) => {
    const names = start.split('/')
    for (const [at, name] of more) names.splice(at, 0, name)
    return names.join(slash)[respell]().normalize(form)
  })

/** The plain model: a table of what may be used, and lists of what may not. It knows nothing of the disk. */
function createModel() {
  const entries = new Map([
    ...OPEN_FOLDERS.map((path) => [path, 'a folder']),
    ...OPEN_FILES.map((path) => [path, path]),
    ['scene.json', JSON.stringify(SETTINGS, null, 2)]
  ])
  const fold = (text) => text.normalize('NFC').toLowerCase()
  const closedPaths = [
    ...Object.keys({ ...PRIVATE_FILES, ...LINKS }),
    HARD_LINK,
    'src/server',
    'published',
    'src/new.server.ts'
  ]
  const closedNames = [
    ...ODD_NAMES,
    ...'.git .env .hidden node_modules package.json deploy.pem id_rsa jest.config.js index.js.map'.split(' ')
  ].map(fold)

  /** The folders that lead to the path and then the path, as they are spelt in the table. */
  function stepsOf(text) {
    if (/^[/\\]/.test(text)) throw new Error('absolute')
    const steps = ['']
    for (const name of text.split(/[/\\]/).filter((each) => each !== '' && each !== '.')) {
      if ((entries.get(steps.at(-1)) ?? 'a folder') !== 'a folder') throw new Error('through a file')
      const path = steps.length === 1 ? name : `${steps.at(-1)}/${name}`
      if (closedNames.includes(fold(name)) || closedPaths.includes(fold(path))) throw new Error('closed')
      steps.push([...entries.keys()].find((each) => fold(each) === fold(path)) ?? path)
    }
    return steps
  }
  function find(text, isFolder) {
    const path = stepsOf(text).at(-1)
    if (!entries.has(path) || (entries.get(path) === 'a folder') !== isFolder) throw new Error('missing')
    return path
  }
  const namesIn = (folder) =>
    [...entries.keys()]
      .filter((path) => path && path.split('/').slice(0, -1).join('/') === folder)
      .map((path) => path.split('/').at(-1))

  return {
    entries,
    exists: (text) => entries.has(attempt(() => stepsOf(text).at(-1))),
    read: (text) => entries.get(find(text, false)),
    list: (text) => namesIn(find(text, true)).sort(),
    delete: (text) => void entries.delete(find(text, false)),
    write(text, contents) {
      const steps = stepsOf(text)
      if (entries.get(steps.at(-1)) === 'a folder') throw new Error('a folder')
      for (const path of steps) entries.set(path, path === steps.at(-1) ? contents : 'a folder')
    },
    removeFolder(text) {
      const path = find(text, true)
      if (namesIn(path).length > 0 || closedPaths.some((each) => each.startsWith(`${path}/`))) throw new Error('in use')
      entries.delete(path)
    }
  }
}

it('answers generated operations as a plain model does, and changes nothing else on disk', () => {
  const methods = fc.constantFrom('exists', 'read', 'list', 'write', 'delete', 'removeFolder')
  const outcomes = new Set()
  fc.assert(
    fc.property(fc.array(fc.tuple(methods, paths), { minLength: 60, maxLength: 100 }), (operations) => {
      const { root, files } = createSurroundedScene()
      const model = createModel()
      const inScene = () => Object.fromEntries([...model.entries].map(([path, value]) => [join('scene', path), value]))
      const open = inScene()
      const closed = Object.entries(contentsOf(root)).filter(([path]) => !(path in open))
      const actual = {
        read: (path) => String(files.read(path)),
        list: (path) =>
          files
            .list(path)
            .map(({ name }) => name)
            .sort(),
        write: (path, text) => files.write(path, Buffer.from(text))
      }
      for (const [i, [method, path]] of operations.entries()) {
        const answer = attempt(() => (actual[method] ?? files[method]).call(files, path, `write ${i}`))
        expect({ method, path, answer }).toEqual({
          method,
          path,
          answer: attempt(() => model[method](path, `write ${i}`))
        })
        outcomes.add(`${method} ${answer === 'refused' || answer === false}`)
      }
      expect(contentsOf(root)).toEqual({ ...Object.fromEntries(closed), ...inScene() })
    }),
    { numRuns: 60, endOnFailure: true }
  )
  // Each of the six operations was both allowed and refused.
  expect(outcomes.size).toBe(12)
})

it.each([...Object.keys({ ...PRIVATE_FILES, ...LINKS }), HARD_LINK, ...OTHER_PATHS])('refuses %s', (path) => {
  const { files } = createSurroundedScene()
  expect(() => files.read(path)).toThrow(`The editor may not use "${path}", which `)
  expect(() => files.write(path, Buffer.from('x'))).toThrow('may not use')
  expect(() => files.stat(path)).toThrow('may not use')
})

it('refuses an absolute path, even to a file of the scene', () => {
  const { dir, files } = createSurroundedScene()
  expect(() => files.read(join(dir, 'src/index.ts'))).toThrow("does not stay inside the scene's folder")
})

it('replaces a file by another, so that a reader of the old one sees all of it', () => {
  const { dir, files } = createSurroundedScene()
  const before = statSync(join(dir, 'src/index.ts')).ino
  files.write('src/index.ts', Buffer.from('new'))
  expect(statSync(join(dir, 'src/index.ts')).ino).not.toBe(before)
})

describe('scene.json', () => {
  const save = (files, value, path = 'scene.json') => files.write(path, Buffer.from(JSON.stringify(value)))

  it('is saved with a new title', () => {
    const { files } = createSurroundedScene()
    save(files, { ...SETTINGS, display: { title: 'Garden' } })
    expect(JSON.parse(files.read('scene.json')).display.title).toBe('Garden')
  })

  it.each([
    ['serverFiles', undefined, 'scene.json'],
    ['serverFiles', ['src/server'], './SCENE.JSON'],
    ['main', '.git/hook.js', 'scene.json']
  ])('keeps its %s when given %j as %s', (name, value, path) => {
    const { files } = createSurroundedScene()
    expect(() => save(files, { ...SETTINGS, [name]: value }, path)).toThrow(`may not change its "${name}"`)
  })

  it('is neither damaged nor deleted', () => {
    const { files } = createSurroundedScene()
    expect(() => files.write('scene.json', Buffer.from('{'))).toThrow('is no JSON object')
    expect(() => files.delete('Scene.json')).toThrow('may not delete scene.json')
  })

  it('makes a file private as soon as it lists it', () => {
    const { dir, files } = createSurroundedScene()
    expect(files.exists('assets/Tree.glb')).toBe(true)
    writeFiles(dir, { 'scene.json': { ...SETTINGS, serverFiles: ['assets'] } })
    expect(files.exists('assets/Tree.glb')).toBe(false)
  })

  it.each([
    ['{', 'is not valid JSON'],
    [{ ...SETTINGS, serverFiles: 'src' }, 'must be a list of paths'],
    [{ ...SETTINGS, serverFiles: ['src/sevrer'] }, 'matches no file']
  ])('closes every file while it cannot say which are private: %#', (contents, complaint) => {
    const { dir, files } = createSurroundedScene()
    writeFiles(dir, { 'scene.json': contents })
    expect(() => files.read('src/index.ts')).toThrow(complaint)
  })
})
