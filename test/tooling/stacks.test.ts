/** Stacks that real engines make of a production bundle, wrapped as each host wraps it. */
import { createContext, runInContext } from 'node:vm'
import { bundle, BundleMap, keepMaps, keptMaps, loadProject, translateStacks } from '@diorama/build'
import { StackMapper } from '@diorama/host'
import { Sandbox } from '@diorama/sandbox'
import { loadEngine } from '@diorama/sandbox/node'
import { createFolder, createScene, SCENE_JSON } from '../support/scenes.js'

const SOURCE = `const notes = ['one\\ntwo', 'three\\nfour\\n' + Math.random()]
function inner(door: any) {
  return door.hinge.angle + notes.length
}
function outer() {
  return 1 + inner({})
}
export function onUpdate() {
  try {
    return 1 + outer()
  } catch (error: any) {
    return error.stack
  }
}`
const LINES = ['src/index.ts:3', 'src/index.ts:6', 'src/index.ts:10']
const DESKTOP_HEAD = '(function (exports, require, module, __filename, __dirname) { '.repeat(2).trimEnd()
const WRAPPERS = {
  'the desktop explorer and native Bevy': (code) => `${DESKTOP_HEAD}${code}\n})(0, 0, module) })(0, 0, module)`,
  "Bevy's web build": (code) => `new Function('module', ${JSON.stringify(`${'\n'.repeat(61)}${code}`)})(module)`,
  'a plain script': (code) => code
}

const build = (source) => bundle(loadProject(createScene(source)), { production: true, customEntryPoint: true })
let built, moved
beforeAll(async () => ([built, moved] = await Promise.all([build(SOURCE), build(`// A new line.\n${SOURCE}`)])))

const withoutName = (code) => code.replace(/\/\/# sourceURL=.*/, '')
const mapOf = ({ sourceMap }) => new BundleMap(sourceMap, 'bin/index.js', 'the map')
const linesIn = (text) => text.match(/src\/index\.ts:\d+/g)

function stackInV8(code, wrap = WRAPPERS['a plain script']) {
  const module = { exports: {} }
  const context = createContext({ module })
  // Jest would write the frames in its own way, and not as V8 does.
  runInContext(`Error.prepareStackTrace = (error, frames) => [error, ...frames].join('\\n    at ')`, context)
  runInContext(wrap(code), context, { filename: 'Script [14]' })
  return module.exports.onUpdate()
}

async function translate(text, maps = [built]) {
  const all = maps.map(mapOf)
  const find = async (id) => all.find(({ bundleId }) => bundleId === id)
  const { rows, ...rest } = await translateStacks(text, { find, all: async () => all })
  return { ...rest, text: rows.join('\n') }
}

describe.each(Object.keys(WRAPPERS))('a stack from %s', (host) => {
  it('is read with the map of its own bundle, and no doubt', async () => {
    const { text, doubts } = await translate(stackInV8(built.code, WRAPPERS[host]), [moved, built])
    expect(linesIn(text)).toEqual(LINES)
    expect(doubts).toEqual([])
  })

  it('is read with a warning if it names no bundle', async () => {
    const { text, doubts } = await translate(stackInV8(withoutName(built.code), WRAPPERS[host]))
    expect(linesIn(text)).toEqual(LINES)
    expect(doubts).toEqual([expect.stringContaining('not certain')])
  })
})

it('reads a stack from QuickJS', async () => {
  const sandbox = await Sandbox.create(await loadEngine())
  const { code, scriptUrl } = new StackMapper({ code: built.code, path: 'bin/index.js' })
  await sandbox.load(code, scriptUrl)
  const { text, doubts } = await translate(await sandbox.call('onUpdate'))
  sandbox.dispose()
  expect(linesIn(text)).toEqual(LINES)
  expect(doubts).toEqual([])
})

it.each([
  ["Firefox's form", (stack) => stack.replace(/^ +at (\S+).*\((.*)\)$/gm, '$1@$2')],
  ['CRLF', (stack) => stack.replaceAll('\n', '\r\n')],
  ['no-break spaces', (stack) => stack.replaceAll(' ', '\u00a0')],
  ['one line', (stack) => stack.replaceAll('\n', ' ')],
  ['a line of JSON', (stack) => JSON.stringify({ time: '2026-01-01T12:30:45', msg: stack })],
  ['JSON inside JSON', (stack) => JSON.stringify({ log: JSON.stringify({ msg: stack }) })],
  ['colours and times', (stack) => stack.replace(/^.*$/gm, '\u001b[31m(12:30:45) | $&\u001b[0m')]
])('reads a stack in %s', async (_, reword) => {
  for (const code of [built.code, withoutName(built.code)])
    expect(linesIn((await translate(reword(stackInV8(code)))).text)).toEqual(LINES)
})

it('leaves a stack as it is if the only map is of the same code on other lines', async () => {
  expect(withoutName(moved.code)).toBe(withoutName(built.code))
  const stack = stackInV8(built.code)
  expect(await translate(stack, [moved])).toMatchObject({ text: stack, unknownBundles: [mapOf(built).bundleId] })
})

it('names the other maps that fit a stack with no name as well', async () => {
  const { doubts } = await translateStacks(stackInV8(withoutName(built.code)), {
    all: async () => [mapOf(built), new BundleMap(moved.sourceMap, 'bin/index.js', 'the later map')]
  })
  expect(doubts).toContainEqual(expect.stringContaining('give other lines: the later map'))
})

it.each([
  [true, { serverUrl: 'wss://example.com' }],
  [false, { serverUrl: 'wss://example.com', reportPlayerErrors: false }],
  [false, {}]
])('has the code that reports errors in a bundle (%s) with %j', async (isThere, settings) => {
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, ...settings }
  const dir = createScene("import '@dcl/sdk/network'", { 'scene.json': sceneJson })
  const { code } = await bundle(loadProject(dir), { production: true, optimise: false })
  expect(code.includes('unhandledrejection')).toBe(isThere)
})

it("has a host pass over another build's map that lies beside a bundle", () => {
  const mapper = new StackMapper({ code: built.code, path: 'bin/index.js', sourceMap: moved.sourceMap })
  expect(mapper.map).toBeNull()
})

it('gives the same sources the same bundle in another folder', async () => {
  const plainBuild = () => bundle(loadProject(createScene('export function main() {}')), { production: true })
  expect((await plainBuild()).code).toBe((await plainBuild()).code)
})

it("keeps a deployed bundle's map, however many others are published", () => {
  const dir = createFolder()
  const mapWith = (number) => JSON.stringify({ dioramaBundle: { id: `${number}`.padStart(16, '0') } })
  keepMaps(dir, 'deployed', [built.sourceMap])
  keepMaps(
    dir,
    'served',
    Array.from({ length: 60 }, (_, i) => mapWith(i))
  )
  expect(keptMaps(dir).map(({ id }) => id)).toContain(mapOf(built).bundleId)
  expect(keptMaps(dir)).toHaveLength(51)
})
