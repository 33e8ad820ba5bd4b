/** What other people's SDK7 projects do, and our examples do not. */
import { readFileSync, symlinkSync, truncateSync } from 'node:fs'
import { join } from 'node:path'
import { createFolder, createScene, diorama, runScene, SCENE_JSON, writeFiles } from '../support/scenes.js'

const build = (dir) => diorama('build', '--dir', dir)
const linesOf = async (dir, ...flags) => {
  const { lines, stderr, code } = await runScene(dir, ...flags)
  expect({ code, stderr }).toMatchObject({ code: 0 })
  return lines
}

describe('types', () => {
  it('accepts what TypeScript 5 accepts, and still refuses a mistake', async () => {
    const source = `import { price } from 'shop'
      export module Till { export const total = price * 2 }
      export const byName = (name: string) => ({ apple: 1 })[name]`
    const files = {
      'tsconfig.json': {
        extends: '@dcl/sdk/types/tsconfig.ecs7.json',
        compilerOptions: { suppressImplicitAnyIndexErrors: true, moduleResolution: 'node' }
      },
      'node_modules/shop/index.js': 'exports.price = 2',
      'node_modules/shop/index.d.ts': '/// <reference types="node" />\nexport const price: number'
    }
    expect(await build(createScene(source, files))).toMatchObject({ code: 0, stderr: '' })
    expect(await build(createScene(`${source}\nconst label: string = Till.total`, files))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^src\/index.ts:4:7: error TS2322[^\n]*\n\nFix these/)
    })
  })
})

describe('imports', () => {
  it('finds what the official SDK brought along, and a ~system module through import()', async () => {
    const dir = createScene(`import mitt from 'mitt'
      import future from 'fp-future'
      import type { AbiItem } from 'eth-connect'
      const abi: AbiItem[] = []
      export async function main() {
        const { getRealm } = await import('~system/Runtime')
        console.log(typeof mitt().on, future().isPending, abi.length, (await getRealm({})).realmInfo!.isPreview)
      }`)
    expect(await linesOf(dir)).toEqual(['function true 0 true'])
  })

  it('can write and read a text with protobufjs, whose present version needs TextDecoder', async () => {
    const dir = createScene(`import { Reader, Writer } from 'protobufjs/minimal'
      console.log(Reader.create(Writer.create().string('héllo').finish()).string())`)
    expect(await linesOf(dir)).toEqual(['héllo'])
  })

  it('says how to get a package or a part of Node, and takes that advice', async () => {
    const dir = createScene("import 'clock'; import '@acme/tools/deep'", {
      'node_modules/clock/index.js': "require('node:timers'); require('fs')"
    })
    const { stderr } = await build(dir)
    expect(stderr).not.toContain('platform')
    for (const advice of [
      'npm install @acme/tools\n',
      'npm install timers@npm:timers-browserify',
      '"browser": { "fs": false }'
    ])
      expect(stderr).toContain(advice)
    writeFiles(dir, {
      'node_modules/@acme/tools/deep.js': '',
      'node_modules/timers/index.js': '',
      'package.json': { browser: { fs: false } }
    })
    expect(await build(dir)).toMatchObject({ code: 0, stderr: '' })
  })

  it('lets a test import the network, which gets its answer from an engine that is attached later', async () => {
    const dir = createScene('', {
      'src/a.test.ts': `import { engine } from '@dcl/sdk/ecs'
        import { myProfile } from '@dcl/sdk/network'
        import { getRealm } from '~system/Runtime'
        import { attachEngine } from 'diorama-sdk/test'
        it('waits', async () => {
          await expect(getRealm({})).rejects.toThrow('no host')
          await attachEngine(engine)
          expect(myProfile.userId).toMatch(/^0x/)
        })`
    })
    const { code, stdout, stderr } = await diorama('test', '--dir', dir)
    expect([code, stdout + stderr]).toEqual([0, expect.not.stringContaining('console.error')])
  })
})

describe('a host', () => {
  /** Runs a built scene in this process, on the given `~system` functions. */
  async function startOn(source, functions) {
    const dir = createScene(source)
    await build(dir)
    const [module, errors] = [{}, []]
    const host = { crdtGetState: async () => ({}), subscribe: async () => ({}), ...functions }
    const load = new Function(
      'module',
      'require',
      'console',
      'globalThis',
      readFileSync(join(dir, 'bin/index.js'), 'utf8')
    )
    load(module, () => host, { error: (text) => errors.push(text) }, {})
    await module.exports.onStart()
    return { ...module.exports, errors }
  }

  it('that refuses a batch, or answers nothing, gets it again and ends no tick', async () => {
    const answers = [() => Promise.reject(new Error('busy')), () => undefined, async () => undefined]
    const sizes = []
    const { onUpdate, errors } = await startOn(
      `import { engine, Transform } from '@dcl/sdk/ecs'
      export const main = () => Transform.create(engine.addEntity())`,
      { crdtSendToRenderer: ({ data }) => (sizes.push(data.length), answers.shift()?.()) }
    )
    for (let i = 0; i < 3; i++) await onUpdate(0)
    expect([sizes, errors]).toEqual([[68, 68, 0, 0], [expect.stringContaining('busy')]])
  })

  it('that is slow gets one bus message at a time, in order', async () => {
    const calls = []
    await startOn(
      `import { MessageBus } from '@dcl/sdk/message-bus'
      for (const n of [1, 2, 3]) new MessageBus().emit('count', { n })`,
      { send: ({ message }) => new Promise((resolve, reject) => calls.push({ message, resolve, reject })) }
    )
    for (const [i, settle] of ['reject', 'resolve', 'resolve'].entries()) {
      expect(calls.map(({ message }) => JSON.parse(message).payload.n)).toEqual([1, 2, 3].slice(0, i + 1))
      calls[i][settle](new Error('lost'))
      await new Promise(setImmediate)
    }
  })

  it('of ours still takes a burst of bus messages within a tick or two', async () => {
    const dir = createScene(`import { MessageBus } from '@dcl/sdk/message-bus'
      const bus = new MessageBus()
      bus.on('n', ({ n }, sender) => n === 499 && sender !== 'self' && console.log('all here'))
      export const main = () => void setTimeout(() => { for (let n = 0; n < 500; n++) bus.emit('n', { n }) }, 100)`)
    expect(await linesOf(dir, '--players', '2', '--ticks', '10')).toEqual(['all here'])
  })

  it('tells the language, and each change of it', async () => {
    const locales = ['pt_BR', 'fr', undefined]
    const events = locales.map((locale) => ({
      generic: { eventId: 'localeChanged', eventData: JSON.stringify({ locale }) }
    }))
    const { onUpdate, heard } = await startOn(
      `import { getPlayerLanguage, onPlayerLanguageChanged } from '@dcl/sdk/platform'
      export const heard = [getPlayerLanguage()]
      onPlayerLanguageChanged.add(({ language }) => heard.push(language))
      export const main = () => void heard.push(getPlayerLanguage())`,
      {
        getExplorerInformation: async () => ({ configurations: { locale: 'pt_BR' } }),
        crdtSendToRenderer: async () => ({}),
        sendBatch: async () => ({ events })
      }
    )
    await onUpdate(0)
    expect(heard).toEqual(['en', 'pt-BR', 'fr', 'en'])
  })

  it('gives the camera a MainCamera, which a scene may change or create', async () => {
    const dir = createScene(`import { engine, MainCamera } from '@dcl/sdk/ecs'
      export function main() {
        console.log(MainCamera.has(engine.CameraEntity))
        MainCamera.create(engine.CameraEntity, { virtualCameraEntity: 600 })
      }`)
    const { lines, errors, entities } = await runScene(dir)
    expect([lines, errors, entities[2].MainCamera]).toEqual([['true'], [], { virtualCameraEntity: 600 }])
  })
})

it('loads a saved value whose schema has since gained, lost and moved fields', async () => {
  const field = (serializationType, more) => ({ type: 'object', serializationType, ...more })
  const step = field('map', { properties: { gone: field('boolean'), name: field('utf8-string') } })
  const jsonSchema = field('map', { properties: { steps: field('array', { items: step }), id: field('int32') } })
  const data = { 512: { json: { id: 4, steps: [{ gone: true, name: 'open' }] } } }
  const dir = createScene(
    `import { engine, Schemas } from '@dcl/sdk/ecs'
    const step = Schemas.Map({ name: Schemas.String, delay: Schemas.Float, note: Schemas.Optional(Schemas.String) })
    const Quest = engine.defineComponent('Quest', { id: Schemas.Int, reward: Schemas.Int, steps: Schemas.Array(step) }, { reward: 9 })
    export const main = () => console.log(JSON.stringify([...engine.getEntitiesWith(Quest)]))`,
    { 'assets/scene/main.composite': { version: 1, components: [{ name: 'Quest', jsonSchema, data }] } }
  )
  const quest = { id: 4, reward: 9, steps: [{ name: 'open', delay: 0 }] }
  const { lines, errors, entities } = await runScene(dir)
  expect([JSON.parse(lines[0]), errors, entities[512].Quest]).toEqual([[[512, quest]], [], quest])
})

describe('saved files', () => {
  const windows = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1')

  it('are read as Windows-1252 or UTF-16 by the build and by tests, with one warning for each guess', async () => {
    const dir = createScene(
      windows("import sign from './sign.json'\nexport const text = 'Café 5€ ' + sign.text\nconsole.log(text)"),
      {
        'src/sign.json': Buffer.from('\ufeff{ "text": "niño" }', 'utf16le'),
        'src/a.test.ts': "import { text } from './index'\nit('reads', () => expect(text).toBe('Café 5€ niño'))"
      }
    )
    const { lines, stderr } = await runScene(dir)
    expect(lines).toEqual(['Café 5€ niño'])
    expect(stderr.match(/warning.*/g)).toEqual([expect.stringMatching(/src\/index.ts:2: .*Windows-1252.*"Café"/)])
    expect(await diorama('test', '--dir', dir)).toMatchObject({ code: 0 })
  })

  it('get a warning that names the field for whatever would stop a deployment or an arrival', async () => {
    const dir = createScene("import { isServer } from '@dcl/sdk/network'\nconsole.log(isServer())", {
      'scene.json': {
        main: 'dist/index.js',
        display: { navmapThumbnail: 'map.png' },
        scene: { base: '0, 0', parcels: ['0,0', '200,0'] },
        spawnPoints: [{ position: { x: [1, 17], y: -1, z: 16 } }, { position: { x: 0, y: 0, z: 16 } }]
      },
      'Door.png': '',
      'door.png': '',
      'film.mp4': ''
    })
    truncateSync(join(dir, 'film.mp4'), 51 * 2 ** 20)
    const { code, stderr } = await build(dir)
    expect(code).toBe(0)
    expect(stderr.trim().split('\n')).toEqual(
      [
        'src/index.ts uses isServer.*"authoritativeMultiplayer"',
        'scene.json:8: "scene.parcels" are not all joined',
        '"scene.parcels\\[1]" is outside Genesis City',
        '"scene.base" .* "0,0"',
        '"spawnPoints\\[0].position" is outside',
        '"spawnPoints\\[0].position" is under',
        '"spawnPoints\\[0].position" mixes',
        '"main" .* because of the name "dist"',
        '"display.navmapThumbnail" is "map.png"',
        'film.mp4 has 51.0 MB',
        '"scene.parcels" allow 30.0 MB',
        'Door.png and door.png differ',
        '"runtimeVersion" must be "7"'
      ].map((pattern) => expect.stringMatching(pattern))
    )
  })

  it('give a model that is there but left out its real cause', async () => {
    const model = { asset: { version: '2.0' }, buffers: [{ uri: 'a.bin', byteLength: 1 }] }
    const dir = createScene(
      `import { engine, GltfContainer } from '@dcl/sdk/ecs'
      for (const src of ['Props/a.gltf', 'export/a.gltf', 'linked/a.gltf', 'a.gltf', 'props/none.gltf'])
        GltfContainer.create(engine.addEntity(), { src })`,
      { '.dclignore': 'props\n*.bin', 'props/a.gltf': model, 'export/a.gltf': model, 'a.gltf': model, 'a.bin': '0' }
    )
    symlinkSync(createFolder({ 'a.gltf': model }), join(dir, 'linked'))
    const { diagnostics } = await runScene(dir)
    expect(diagnostics.map(({ message }) => message).sort()).toEqual(
      [
        '.dclignore',
        'the name "export"',
        'symbolic link "linked"',
        'needs "a.bin", which is left out',
        'is not among'
      ].map((cause) => expect.stringContaining(cause))
    )
  })
})

describe('the first hour', () => {
  it.each(['peer', 'authoritative'])(
    'adds scripts to what npm init wrote, and a %s game whose test passes',
    async (template) => {
      const scripts = { start: 'mine', test: 'echo "Error: no test specified" && exit 1' }
      const dir = createFolder({ 'package.json': { name: 'mine', scripts } })
      expect((await diorama('init', '--dir', dir, '--template', template)).stdout).toContain(
        'Added the scripts build, test'
      )
      expect(JSON.parse(readFileSync(join(dir, 'package.json'), 'utf8'))).toEqual({
        name: 'mine',
        scripts: { start: 'mine', test: 'diorama test --type-check --release', build: 'diorama build' }
      })
      expect(await build(dir)).toMatchObject({ code: 0, stderr: '' })
      expect(await diorama('test', '--dir', dir, '--type-check', '--release')).toMatchObject({
        code: 0,
        stderr: expect.stringContaining('1 passed')
      })
    }
  )

  it('runs every scene of a workspace, though one fails', async () => {
    const sources = { broken: 'let = ;', throws: 'throw 1', fine: "console.log('ran')" }
    const dir = createFolder({ 'dcl-workspace.json': { folders: Object.keys(sources).map((path) => ({ path })) } })
    for (const [name, source] of Object.entries(sources))
      writeFiles(join(dir, name), { 'scene.json': SCENE_JSON, 'src/index.ts': source })
    expect(await diorama('run', '--dir', dir)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('ran\n'),
      stderr: expect.stringMatching(/2 of 3 scenes failed: broken, throws.\n$/)
    })
  })
})
