/** Compares our exports with those of the official packages: values from their code, and types from their typings. */
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { adviceForInternal, sdkModuleOf } from '@diorama/build'
import { build } from 'esbuild'
import ts from 'typescript'
import { createScene, diorama, ROOT } from '../support/scenes.js'

const MODULES = join(ROOT, 'node_modules')
const FOLDERS = { '@dcl/sdk': 'official-sdk', '@dcl/ecs': 'official-ecs', '@dcl/react-ecs': '@dcl/react-ecs' }

/** Each published module, as a scene would import it, and its file without the extension. */
const PUBLISHED = Object.entries(FOLDERS).flatMap(([name, folder]) =>
  readdirSync(join(MODULES, folder), { recursive: true })
    .filter((file) => /(\.js|(?<!\.d)\.ts)$/.test(file) && !file.includes('node_modules'))
    .map((file) => file.replace(/\.[jt]s$/, ''))
    .map((file) => ({ path: `${name}/${file}`, file: join(MODULES, folder, file) }))
)

/** What the `auth-server` branch of the SDK has besides. It is on no registry. */
const SERVER_BRANCH = {
  atom: ['Atom'],
  future: ['future', 'default', 'IFuture'],
  network: ['isServer', 'registerMessages', 'getRoom', 'eventBus'],
  'network/chunking': ['chunkCrdtMessages'],
  'network/events': ['registerMessages', 'getRoom', 'EventContext', 'EventSchemaRegistry'],
  'network/events/implementation': ['Room', 'EventCallback', 'SendOptions'],
  'network/events/protocol': [],
  'network/events/registry': ['EventTypes', 'RegisteredEvents', 'ValidateEventRegistry'],
  'network/message-bus-sync': ['AUTH_SERVER_PEER_ID'],
  'network/server/index': [],
  'network/server/utils': [],
  server: ['EnvVar', 'Storage', 'IStorage', 'StorageOptions'],
  'server/env-var': ['EnvVar'],
  'server/storage-url': ['getStorageServerUrl'],
  'server/storage/constants': ['GetValuesOptions', 'GetValuesResult'],
  'server/storage/index': ['Storage'],
  'server/storage/player': ['IPlayerStorage'],
  'server/storage/scene': ['ISceneStorage'],
  'server/storage/value-cache': [],
  'server/storage/write-queue': [],
  'server/utils': ['assertIsServer', 'tryCatch', 'wrapSignedFetch', 'Result', 'FetchResult']
}

/** The official engine's own helpers, which leak from its code but are kept out of its typings. */
const UNDECLARED = ['AMOUNT_VERSION_AVAILABLE', 'MAX_ENTITY_NUMBER', 'MAX_U16', 'Vector3', 'localeChangedEvents']

const ourFile = (path, extension) => join(ROOT, 'packages/sdk/dist', sdkModuleOf(path) + extension)

async function valuesOf(file) {
  const options = { bundle: true, format: 'esm', metafile: true, write: false, logLevel: 'silent' }
  const { metafile } = await build({ ...options, entryPoints: [file], external: ['~system/*', '~sdk/*'] })
  return Object.values(metafile.outputs)[0].exports
}

/** Gives a function from each of these typings to the names that it exports. */
function exportedNames(files) {
  const program = ts.createProgram(files, { module: ts.ModuleKind.Preserve, noLib: true, types: [] })
  const checker = program.getTypeChecker()
  return (file) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file))
    return module ? checker.getExportsOfModule(module).map(({ name }) => name) : []
  }
}

it('resolves every published module', () => {
  expect(PUBLISHED.length).toBeGreaterThan(500)
  const paths = [...PUBLISHED.map(({ path }) => path), ...Object.keys(SERVER_BRANCH).map((path) => `@dcl/sdk/${path}`)]
  expect(paths.filter((path) => !existsSync(ourFile(path, '.js')))).toEqual([])
})

it('declares every name of every published module, or says what to use in its place', () => {
  const typed = PUBLISHED.filter(({ path, file }) => !path.includes('dist-cjs') && existsSync(`${file}.d.ts`))
  const branch = Object.entries(SERVER_BRANCH).map(([path, names]) => ({ path: `@dcl/sdk/${path}`, names }))
  const namesOf = exportedNames([
    ...typed.map(({ file }) => `${file}.d.ts`),
    ...[...typed, ...branch].map(({ path }) => ourFile(path, '.d.ts'))
  ])
  const lacking = (path, names) => {
    const ours = namesOf(ourFile(path, '.d.ts'))
    return names.filter((name) => !ours.includes(name)).map((name) => `${path}: ${name}`)
  }
  // Any path of `@dcl/sdk` is public. Only the other two packages have internals.
  const wanted = typed.filter(({ path }) => path.startsWith('@dcl/sdk/') || !adviceForInternal(path))
  expect(wanted.flatMap(({ file }) => namesOf(`${file}.d.ts`)).length).toBeGreaterThan(1500)
  expect([
    ...wanted.flatMap(({ path, file }) => lacking(path, namesOf(`${file}.d.ts`))),
    ...branch.flatMap(({ path, names }) => lacking(path, names))
  ]).toEqual([])
})

it.each(PUBLISHED.filter(({ path }) => /^@dcl\/sdk\/(?!src\/)/.test(path)))(
  '$path has every official value',
  async ({ path, file }) => {
    const [ours, theirs] = await Promise.all([ourFile(path, '.js'), file].map(valuesOf))
    expect(theirs.filter((name) => !ours.includes(name) && !UNDECLARED.includes(name))).toEqual([])
  }
)

it('names an internal by the path that the author wrote, with what to use in its place', async () => {
  const path = '@dcl/ecs/dist/engine/systems'
  const dir = createScene(`import {\n  SystemContainer\n} from '${path}'\nSystemContainer()`)
  const { code, stderr } = await diorama('build', '--dir', dir)
  expect([code, stderr]).toEqual([1, expect.stringMatching(new RegExp(`"${path}"[^]*Use engine.addSystem`))])
})

it('gives working helpers on the deep paths', async () => {
  const dir = createScene(`
    import { engine, Engine, Name, Transform } from '@dcl/sdk/ecs'
    import { Atom } from '@dcl/sdk/atom'
    import future from '@dcl/sdk/future'
    import { serializeCrdtMessages } from '@dcl/sdk/internal/transports/logger'
    import { entityUtils } from '@dcl/sdk/network/entities'
    import { syncFilter } from '@dcl/sdk/network/filter'
    import { engineToCrdt, NOT_SYNC_COMPONENTS_IDS } from '@dcl/sdk/network/state'
    import { tryCatch } from '@dcl/sdk/server/utils'
    import type { Color4 } from '@dcl/ecs/dist/components/generated/pb/decentraland/common/colors.gen'
    import defineName from '@dcl/ecs/dist/components/manual/Name'
    import { defineTransformComponent } from '@dcl/ecs/dist/components/manual/Transform'
    import { unsignedCRC32 } from '@dcl/ecs/dist/runtime/crc'
    import { __DEV__ } from '@dcl/ecs/dist/runtime/invariant'
    import { ReadWriteByteBuffer } from '@dcl/ecs/dist/serialization/ByteBuffer'
    import { readMessage } from '@dcl/ecs/dist/serialization/crdt/message'
    import { parseUiTransform } from '@dcl/react-ecs/dist/components/uiTransform'

    const red: Color4 = { r: 1, g: 0, b: 0, a: 1 }
    const digits = Uint8Array.from('123456789', (digit) => digit.charCodeAt(0))
    console.log(__DEV__, red.r, unsignedCRC32(digits.slice(4), unsignedCRC32(digits.slice(0, 4))).toString(16))
    console.log(defineName(engine) === Name, parseUiTransform({ width: '50%' }).width, NOT_SYNC_COMPONENTS_IDS.length)

    const other = Engine()
    const transforms = defineTransformComponent(other)
    let sent = 0
    other.addTransport({ type: 'network', filter: syncFilter(other), send: async (all) => void (sent += all.length) })
    const { syncEntity } = entityUtils(other, { networkId: 7, userId: 'me' })
    export async function main() {
      const [shared, own] = [other.addEntity(), other.addEntity()]
      for (const entity of [shared, own]) transforms.create(entity)
      syncEntity(shared, [Transform.componentId])
      await other.update(0)
      transforms.getMutable(own).position.x++
      await other.update(0)
      const [state] = engineToCrdt(other)
      console.log(sent, readMessage(new ReadWriteByteBuffer(state))!.length)
      console.log([...serializeCrdtMessages('out', state, other)][0].slice(0, 54))

      const level = Atom<number>()
      const first = level.deref()
      await level.pipe((value) => console.log('level', value))
      level.swap(3)
      const failed = future<void>()
      failed.reject(new Error('no'))
      console.log(await first, (await tryCatch(failed))[0]!.message, failed.isPending)
    }`)
  expect(await diorama('run', '--dir', dir)).toMatchObject({
    stderr: '',
    stdout: expect.stringContaining(
      'true 1 cbf43926\ntrue 50 17\n1 72\nout: PUT_COMPONENT_NETWORK e=512 c=core::Transform t=1\nlevel 3\n3 no false\n'
    )
  })
})

it('answers the deep paths that scenes and libraries import, with one engine', async () => {
  const dir = createScene(`
    import { engine, Transform } from '@dcl/sdk/ecs.js'
    import { engine as same } from '@dcl/ecs/dist-cjs'
    import * as components from '@dcl/ecs/dist/components'
    import { TextAlignMode } from '@dcl/ecs/dist/components/generated/pb/decentraland/sdk/components/common/texts.gen'
    import { ReadWriteByteBuffer } from '@dcl/ecs/dist/serialization/ByteBuffer'
    import { Observable } from '@dcl/sdk/internal/Observable'
    import { getPlayer } from '@dcl/sdk/src/players'
    import players from '@dcl/sdk/players/index'
    console.log(same === engine, components.Transform(engine) === Transform, players.getPlayer === getPlayer)
    console.log(TextAlignMode.TAM_MIDDLE_CENTER, typeof ReadWriteByteBuffer, typeof Observable)`)
  expect(await diorama('run', '--dir', dir)).toMatchObject({
    stderr: '',
    stdout: expect.stringMatching(/^true true true\n4 function function\n/)
  })
})
