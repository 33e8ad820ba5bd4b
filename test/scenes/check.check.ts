/** `diorama check` as its users run it, and its parts in `run` and `deploy`. */
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createSceneFiles } from '@diorama/build'
import { gltf } from '../support/models.js'
import { png, textured } from '../support/pictures.js'
import { BRIEF, CLI, createFolder, diorama, execute, ROOT, SCENE_JSON, writeFiles } from '../support/scenes.js'

const TSCONFIG = { extends: '@dcl/sdk/types/tsconfig.ecs7.json', include: ['src'] }
const IMPORTS = `import { ColliderLayer, engine, GltfContainer, Material, MeshCollider, MeshRenderer, pointerEventsSystem, Transform, AudioSource, VisibilityComponent } from '@dcl/sdk/ecs'
  const place = (x = 8, y = 1, z = 8, size = 1) => {
    const entity = engine.addEntity()
    Transform.create(entity, { position: { x, y, z }, scale: { x: size, y: size, z: size } })
    return entity
  }
  const show = (src) => { const entity = place(); GltfContainer.create(entity, { src }); return entity }
  const paint = (src) => { const entity = place(); MeshRenderer.setPlane(entity); Material.setPbrMaterial(entity, { texture: Material.Texture.Common({ src }) }) }
  const onClick = (entity, hoverText, handler = () => {}) => pointerEventsSystem.onPointerDown({ entity, opts: { hoverText } }, handler)
`
const square = (change = undefined) => gltf([{ mesh: 0 }], { change })
const spawnAt = (name, x, z) => ({ name, position: { x, y: 0, z } })

/** A closed box of 1 m that only collides. */
const crate = gltf([{ mesh: 0, name: 'crate_collider' }], {
  change(json, accessor) {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((i) => [1, 2, 4].map((bit) => (i & bit ? 0.5 : -0.5)))
    const faces = ['0132', '4576', '0154', '2376', '0264', '1375'].flatMap(([a, b, c, d]) => [a, b, c, a, c, d])
    json.meshes[0].primitives = [
      { attributes: { POSITION: accessor(corners, 3) }, indices: accessor(faces.map(Number), 1, Uint16Array) }
    ]
  }
})
const STRING = { type: 'string', serializationType: 'utf8-string' }
const sharedPicture = png(400, 400)

const sceneOf = (source, files = {}, settings = {}) => ({
  'scene.json': { ...SCENE_JSON, ...settings },
  'tsconfig.json': TSCONFIG,
  'src/index.ts': IMPORTS + source,
  ...files
})

const SCENES = {
  files: sceneOf(
    `export function main() {
      paint('images/briks.png'); paint('./images/stone.png'); paint('private/logo.png'); paint('images/huge.png')
      paint('https://example.com/remote.png')
      for (const name of ['tree.gltf', 'bare.gltf', 'a.gltf', 'b.gltf', 'wrong.gltf', 'cut.glb']) show('models/' + name)
      const button = place(); MeshCollider.setBox(button)
      onClick(button, 'Play', () => {
        AudioSource.create(button, { audioClipUrl: 'sounds/win.mp3' })
        paint(\`cards/\${Date.now() % 2}.png\`)
      })
    }`,
    {
      '.dclignore': 'private',
      ...Object.fromEntries(
        ['images/bricks', 'images/stone', 'images/spare', 'private/logo', 'cards/0'].map((name) => [
          `${name}.png`,
          png(2, 2)
        ])
      ),
      'images/huge.png': png(2048, 2),
      'models/tree.glb': square(),
      'models/bare.gltf': square(textured('bark.png')),
      'models/a.gltf': square(textured(sharedPicture)),
      'models/b.gltf': square(textured(sharedPicture)),
      'models/wrong.gltf': square((json) => (json.materials[0].alphaCutoff = -1)),
      'models/cut.glb': 'glTF'
    }
  ),
  mistakes: sceneOf(
    `import { movePlayerTo, triggerEmote } from '~system/RestrictedActions'
    export function main() {
      const bare = place(); MeshRenderer.setBox(bare); onClick(bare, 'Bare')
      const wall = place(); MeshCollider.setBox(wall, ColliderLayer.CL_PHYSICS); onClick(wall, 'Wall')
      onClick(show('square.gltf'), 'Model')
      const hidden = place(); VisibilityComponent.create(hidden, { visible: false }); onClick(hidden, 'Hidden')
      const good = place(2, 1, 2, 2); MeshCollider.setBox(good)
      onClick(good, 'Good', () => { movePlayerTo({ newRelativePosition: { x: 1, y: 0, z: 1 } }); triggerEmote({ predefinedEmote: 'wave' }) })
      GltfContainer.create(place(13, 1, 13, 3), { src: 'crate.gltf' })
      MeshRenderer.setBox(place(16)); MeshRenderer.setBox(place(500))
      fetch('https://example.com/offline')
      engine.addSystem(function slowSum() { let sum = 0; for (let i = 0; i < 5000; i++) sum += i; Transform.getMutable(bare).scale.x = sum ? 1 : 2 })
    }`,
    { 'square.gltf': square(), 'crate.gltf': crate },
    {
      requiredPermissions: ['ALLOW_TO_TRIGGER_AVATAR_EMOTE'],
      spawnPoints: [spawnAt('box', 2, 2), spawnAt('model', 13, 13), spawnAt('free', 5, 12)]
    }
  ),
  ui: sceneOf(`export { main } from './ui'`, {
    'src/ui.tsx': `import ReactEcs, { Button, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
      const at = (position) => ({ positionType: 'absolute', position, width: 160, height: 60 })
      const button = (value, position) => <Button value={value} uiTransform={at(position)} onMouseDown={() => {}} />
      export function main() {
        ReactEcsRenderer.setUiRenderer(() => (
          <UiEntity uiTransform={{ width: '100%', height: '100%' }}>
            {button('Low', { top: 900, left: 700 })}
            {button('Parked', { top: 100, left: -900 })}
            {button('Fire', { bottom: 40, right: 40 })}
            {button('Middle', { top: 100, left: 700 })}
            <Label value="Centred" uiTransform={{ ...at({ bottom: 40 }), width: '100%' }} />
            <UiEntity uiTransform={{ ...at({ top: 200, left: 700 }), overflow: 'scroll' }}>{button('Listed', { top: 900 })}</UiEntity>
          </UiEntity>
        ))
      }`
  }),
  heavy: sceneOf(
    `export function main() { for (let i = 0; i < 1300; i++) MeshRenderer.setSphere(place()); show('square.gltf') }`,
    { 'square.gltf': square() },
    { checkIgnore: ['parcel-budget:nowhere'] }
  ),
  server: sceneOf(
    `import { isServer, syncEntity } from '@dcl/sdk/network'
    export function main() {
      if (!isServer()) return
      syncEntity(show('prize.glb'), [Transform.componentId, GltfContainer.componentId])
      engine.addSystem(function pay() { throw new Error('No coins') })
    }`,
    {},
    { authoritativeMultiplayer: true, serverUrl: 'wss://play.example.com/scenes/a' }
  ),
  edited: sceneOf('export function main() {}', {
    'assets/scene/main.composite': {
      version: 1,
      components: [
        { name: 'core-schema::Name', data: { 512: { json: { value: 'Gate' } } } },
        { name: 'core::GltfContainer', data: { 512: { json: { src: 'assets/gate.glb' } } } },
        {
          name: 'test::Actions',
          jsonSchema: { type: 'object', serializationType: 'map', properties: { jsonPayload: STRING } },
          data: { 512: { json: { jsonPayload: '{"src":"assets/creak.mp3"}' } } }
        }
      ]
    },
    'assets/scene/gate.glb': square()
  }),
  classes: {
    'scene.json': { ...SCENE_JSON, main: 'bin/game.js' },
    'tsconfig.json': { extends: './node_modules/decentraland-ecs/types/tsconfig.json', include: ['src/**/*.ts'] },
    'src/game.ts': `import { movePlayerTo } from '@decentraland/RestrictedActions'
      const door = new Entity()
      door.addComponent(new GLTFShape('models/door.glb'))
      door.addComponent(new OnPointerDown(() => void movePlayerTo({ x: 1, y: 0, z: 1 })))
      engine.addEntity(door)`
  },
  wearable: sceneOf(`export function main() { fetch('https://example.com').catch(() => {}) }`, { 'wearable.json': {} }),
  lazy: sceneOf(
    `export function main() {
      show('ship.fbx')
      const button = place(); MeshCollider.setBox(button)
      onClick(button, 'Go', async () => {
        const { movePlayerTo } = await import('~system/RestrictedActions')
        await movePlayerTo({ newRelativePosition: { x: 1, y: 0, z: 1 } })
        await require('~system/RestrictedActions').triggerEmote({ predefinedEmote: 'wave' })
      })
    }`,
    { 'ship.fbx': 'Kaydara FBX Binary' }
  ),
  hasty: sceneOf(
    `import { readFile } from '~system/Runtime'
    export async function main() {
      paint('pointer.png'); paint('file:///Users/me/wall.png')
      await fetch('https://example.com')
      await readFile({ fileName: 'data/levels.json' })
    }`,
    { 'pointer.png': 'version https://git-lfs.github.com/spec/v1' }
  ),
  broken: sceneOf('export const = 1'),
  misspelt: sceneOf('export function main() {}', {}, { checkIgnore: ['unused-files'] })
}

/** One process checks them all. */
async function checkAll(dir, names) {
  writeFiles(dir, { 'dcl-workspace.json': { folders: names.map((path) => ({ path })) } })
  const { code, stdout, stderr } = await diorama('check', '--dir', dir, '--json', '--ticks', '15')
  return { code, stderr, reports: Object.fromEntries(JSON.parse(stdout).scenes.map((report) => [report.dir, report])) }
}

describe('a workspace of faulty scenes', () => {
  const dir = createFolder()
  let result
  const found = (scene, code) => result.reports[scene].findings.filter((finding) => finding.code === code)
  const about = (scene, file) => result.reports[scene].findings.filter((finding) => finding.file === file)
  const said = (...patterns) =>
    patterns.map((text) => expect.objectContaining({ message: expect.stringMatching(text) }))

  beforeAll(async () => {
    for (const [name, files] of Object.entries(SCENES)) writeFiles(join(dir, name), files)
    result = await checkAll(dir, Object.keys(SCENES))
  }, 300_000)

  it('exits with 1', () => expect(result.code).toBe(1))

  it('says that a main which ends at a request was not checked', () =>
    expect(found('hasty', 'scene-unchecked')).toEqual(said('so what it makes after that was not checked')))

  it.each([
    ['pointer.png', 'texture-invalid'],
    ['file:///Users/me/wall.png', 'file-not-found'],
    ['data/levels.json', 'file-not-found']
  ])('reports %s as %s', (file, code) => expect(about('hasty', file)).toMatchObject([{ code }]))

  it('writes no file', () =>
    expect(readdirSync(join(dir, 'server')).sort()).toEqual(['scene.json', 'src', 'tsconfig.json']))

  it.each([
    ['images/briks.png', 'file-not-found', 'error', 'Did you mean "images/bricks.png"?'],
    ['models/tree.gltf', 'model-not-found', 'error', 'Did you mean "models/tree.glb"?'],
    ['./images/stone.png', 'path-spelling', 'error', 'Write "images/stone.png".'],
    ['private/logo.png', 'file-not-found', 'error', 'Remove the line that matches "private/".'],
    ['models/bark.png', 'file-not-found', 'error', 'Add the file'],
    ['sounds/win.mp3', 'file-not-found', 'warning', 'Add the file'],
    ['images/huge.png', 'large-texture', 'warning', '1024'],
    ['models/a.gltf', 'repeated-image', 'warning', 'separate files'],
    ['models/wrong.gltf', 'model-refused', 'warning', 'export it again'],
    ['images/spare.png', 'unused-file', 'note', '.dclignore']
  ])('says of %s: %s', (file, code, severity, remedy) => {
    expect(about('files', file)).toMatchObject([{ code, severity, remedy: expect.stringContaining(remedy) }])
  })

  it('takes a model that cannot be read for an error', () => {
    expect(found('files', 'model-invalid')).toMatchObject([{ file: 'models/cut.glb', severity: 'error' }])
  })

  it.each(['cards/0.png', 'models/bare.gltf', 'https://example.com/remote.png'])('says nothing of %s', (file) => {
    expect(about('files', file)).toEqual([])
  })

  it('finds the handlers that nobody can click', () => {
    expect(found('mistakes', 'nothing-to-hit')).toEqual(said('"Bare"', '"Wall"', '"Model"'))
  })

  it('finds a call that has not been made yet, and lacks its permission', () => {
    expect(found('mistakes', 'missing-permission')).toMatchObject([
      { severity: 'warning', file: 'src/index.ts', line: 17, remedy: expect.stringContaining('MOVE_PLAYER') },
      { severity: 'note', remedy: expect.stringContaining('USE_FETCH') }
    ])
  })

  it('finds the permissions of calls that come by import() and require', () =>
    expect(found('lazy', 'missing-permission')).toEqual(said('movePlayerTo', 'triggerEmote')))

  it('says to export a model of another format as glTF', () =>
    expect(about('lazy', 'ship.fbx')).toMatchObject([{ remedy: expect.stringContaining('as a .glb file') }]))

  it("takes a smart wearable's missing permission for an error", () => {
    expect(found('wearable', 'missing-permission')).toMatchObject([{ severity: 'error' }])
  })

  it('finds spawn points inside a shape and inside a model', () => {
    expect(found('mistakes', 'spawn-in-collider')).toEqual(said('"box"', '"model"'))
  })

  it('tells what is over the edge from what is kept far away', () => {
    expect(found('mistakes', 'out-of-bounds')).toEqual(said(/from \(15.5/))
  })

  it('does not blame a scene for the network that the check lacks', () => {
    expect(found('mistakes', 'scene-error')).toEqual([])
  })

  it('times the systems of a release by their names', () => {
    expect(result.reports.mistakes.systems.map(({ name }) => name)).toContain('slowSum')
  })

  it('divides the bundle among its sources', () => {
    expect(result.reports.ui.bundle.sources.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['the SDK', 'src/ui.tsx'])
    )
  })

  it("finds UI that is off a phone's screen, and only notes what is off every screen", () => {
    expect(found('ui', 'ui-off-screen')).toMatchObject([
      { severity: 'warning', message: expect.stringContaining('"Low"') },
      { severity: 'note', message: expect.stringContaining('"Parked"') }
    ])
  })

  it("finds UI under a phone's controls", () => {
    expect(found('ui', 'ui-under-controls')).toEqual(said('"Fire".* under the action buttons'))
  })

  it("warns of each of the parcels' limits, with the heaviest assets first", () => {
    expect(found('heavy', 'parcel-budget')).toEqual(
      said(/1,248,004 triangles.* 10,000\. The heaviest: MeshRenderer sphere .* and square.gltf/, 'entities', 'meshes')
    )
  })

  it("takes the mobile app's hard limit for an error", () => {
    expect(found('heavy', 'mobile-budget')).toMatchObject([{ severity: 'error' }])
  })

  it('reports the errors of a server', () => {
    expect(found('server', 'scene-error')).toEqual(said('on the server in system "pay", at src/index.ts:14: No coins'))
  })

  it('sees what a server gives its players', () => {
    expect(about('server', 'prize.glb')).toMatchObject([{ code: 'model-not-found', severity: 'error' }])
  })

  it('names an entity as the editor does', () => {
    expect(found('edited', 'model-not-found')).toMatchObject([
      { entity: 512, message: expect.stringContaining('"Gate"'), remedy: 'Did you mean "assets/scene/gate.glb"?' }
    ])
  })

  it('finds a missing file in an action that the editor saved', () => {
    expect(about('edited', 'assets/creak.mp3')).toMatchObject([{ code: 'file-not-found', severity: 'warning' }])
  })

  it('checks a scene of the class API', () => {
    expect(result.reports.classes.findings).toMatchObject([
      { code: 'model-not-found', file: 'models/door.glb' },
      { code: 'missing-permission', file: 'src/game.ts', line: 4 }
    ])
  })

  it('reports a scene that does not build, with the place', () => {
    expect(result.reports.broken.findings).toMatchObject([{ code: 'build-failed', file: 'src/index.ts', line: 10 }])
  })

  it('refuses to silence a code that does not exist', () => {
    expect(result.reports.misspelt.findings).toEqual(said(/^scene.json:\d+: "unused-files" .* Write "unused-file"/))
  })
})

it('finds nothing in the examples and the templates', async () => {
  const dir = createFolder()
  const templates = join(ROOT, 'packages/cli/templates')
  const names = readdirSync(templates).filter((name) => !['common', 'library'].includes(name))
  await Promise.all(names.map((name) => diorama('init', '--template', name, '--dir', join(dir, name))))
  cpSync(join(ROOT, 'examples'), dir, { recursive: true, filter: (path) => !/[\\/](bin|node_modules)$/.test(path) })
  const { reports } = await checkAll(dir, readdirSync(dir))
  expect(Object.keys(reports).length).toBeGreaterThan(names.length)
  expect(Object.values(reports).flatMap(({ findings }) => findings)).toEqual([])
}, 300_000)

describe('a scene with only warnings', () => {
  const HOSTILE = '\u001b[2J<script>.png'
  const source = `export function main() { for (let i = 0; i < 11; i++) MeshRenderer.setSphere(place()); onClick(place(), ${JSON.stringify(HOSTILE)}) }`
  const dir = createFolder(sceneOf(source, {}, { display: { title: HOSTILE } }))
  const silenced = createFolder(sceneOf(source, {}, { checkIgnore: ['parcel-budget', 'nothing-to-hit'] }))

  it('passes, and gets a page without Chromium that is not deployed', async () => {
    const env = { ...process.env, CHROMIUM_PATH: join(dir, 'none') }
    const { code, stdout } = await execute(process.execPath, [...BRIEF, CLI, 'check', '--html'], { cwd: dir, env })
    expect(code).toBe(0)
    expect(stdout).not.toContain('\u001b')
    expect(readFileSync(join(dir, 'check.html'), 'utf8')).toMatch(/&lt;script&gt;[^]*<svg/)
    expect(createSceneFiles(dir).list()).toEqual(['scene.json'])
  })

  it.each(['check', 'run'])('fails %s --strict', async (command) => {
    const { code, stdout, stderr } = await diorama(command, '--dir', dir, '--strict', '--skip-type-check')
    expect(stdout + stderr).toContain('warning[parcel-budget]')
    expect(code).toBe(1)
  })

  it.each(['check', 'run'])('passes %s --strict once they are silenced', async (command) => {
    expect(await diorama(command, '--dir', silenced, '--strict', '--skip-type-check')).toMatchObject({ code: 0 })
  })

  it('refuses a page that would not be known for one', async () => {
    expect(await diorama('check', '--dir', dir, '--html', join(dir, 'page.txt'))).toMatchObject({ code: 2 })
    expect(existsSync(join(dir, 'page.txt'))).toBe(false)
  })
})

it('reports each path that is still empty at the end, and warns if a player misses its file', async () => {
  const source = `export function main() {
    show(''); show(' '); paint('')
    AudioSource.create(place(), { audioClipUrl: '', playing: true })
    AudioSource.create(place(), { audioClipUrl: '' })
    const later = show('')
    setTimeout(() => (GltfContainer.getMutable(later).src = 'square.gltf'), 100)
  }`
  const dir = createFolder(sceneOf(source, { 'square.gltf': square() }))
  const { findings } = JSON.parse((await diorama('check', '--dir', dir, '--json')).stdout)
  expect(findings.map(({ severity, code, message }) => `${severity}[${code}] ${message.split(' has ')[0]}`)).toEqual([
    'warning[empty-path] The GltfContainer of entity 512',
    'warning[empty-path] The GltfContainer of entity 513',
    'warning[empty-path] The AudioSource of entity 515',
    'note[empty-path] The Material of entity 514',
    'note[empty-path] The AudioSource of entity 516'
  ])
})

describe('a scene with a missing texture', () => {
  const dir = createFolder(sceneOf(`export function main() { paint('bricks.png') }`))

  it('gets a warning from run, which leaves its exit code and its diagnostics alone', async () => {
    const { code, stdout, stderr } = await diorama('run', '--dir', dir, '--json', '--skip-type-check')
    expect(stderr).toMatch(/warning\[file-not-found].*"bricks.png"/)
    expect(JSON.parse(stdout)).toMatchObject({ diagnostics: [], findings: [{ file: 'bricks.png' }] })
    expect(code).toBe(0)
  })

  it('gets the summary from deploy, which goes on', async () => {
    const { code, stdout } = await diorama('deploy', '--dir', dir, '--dry-run', '--skip-type-check')
    expect(stdout).toMatch(/error\[file-not-found][^]*This was a dry run/)
    expect(code).toBe(0)
  })

  it('gets the summary from deploy --skip-build, which says that it is of the sources', async () => {
    writeFiles(dir, { [SCENE_JSON.main]: 'exports.onUpdate = () => {}' })
    const { stdout } = await diorama('deploy', '--dir', dir, '--dry-run', '--skip-build')
    expect(stdout).toMatch(/error\[file-not-found][^]*built the sources anew[^]*This was a dry run/)
  })
})
