/** The parts of `diorama check` that need no process. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createSceneFiles } from '@diorama/build'
import { loadScene, matchers } from '@diorama/testing'
import { countUsage } from '@diorama/world/internal'
import fc from 'fast-check'
import { FileIndex } from '../../packages/cli/src/check/file-index.js'
import { CODES, readSilences } from '../../packages/cli/src/check/finding.js'
import { embedded } from '../../packages/cli/src/check/page/drawings.js'
import { pageOf } from '../../packages/cli/src/check/page/page.js'
import { summaryOf } from '../../packages/cli/src/check/summary.js'
import { UsedFiles } from '../../packages/cli/src/check/used-files.js'
import { gltf } from '../support/models.js'
import { png, textured } from '../support/pictures.js'
import { createFolder, createScene, ROOT } from '../support/scenes.js'

expect.extend(matchers)

describe("a scene's text", () => {
  const pieces = [
    '<',
    '>',
    '"',
    "'",
    '&',
    '&lt;',
    '</title>',
    '<script>',
    '<!--',
    '" onload="',
    '\u001b[2J',
    '\r',
    '\u202e',
    '%s'
  ]
  const texts = fc
    .array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary' })))
    .map((all) => `a${all.join('')}`)
  const reportWith = (text) => ({
    findings: [{ code: 'scene-error', severity: 'error', message: text, remedy: text, file: text }],
    silenced: 0,
    ticks: 1,
    budgets: [
      { kind: 'triangles', used: 1, mobileSoftLimit: 2, mobileHardLimit: 3, heaviest: [{ name: text, used: 1 }] }
    ],
    bundle: { bytes: 1, sources: [{ name: text, bytes: 1 }] },
    systems: [{ name: text, meanMs: 1, worstMs: 1 }]
  })
  const pageWith = (text) =>
    pageOf([{ title: text, report: reportWith(text), pictures: [embedded(Buffer.of(1), 'png', text)] }])

  it('adds no tag and no attribute to the page', () => {
    const structureOf = (page) => page.replace(/[^<>"']/g, '')
    fc.assert(fc.property(texts, (text) => expect(structureOf(pageWith(text))).toBe(structureOf(pageWith('a')))))
  })

  it('reads on the page as it was written', () => {
    const named = { lt: '<', gt: '>', quot: '"', '#39': "'", amp: '&' }
    const heading = (page) => /<h1>([^]*?)<\/h1>/.exec(page)[1].replace(/&(.*?);/g, (_, name) => named[name])
    const printable = texts.map((text) => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, ''))
    fc.assert(fc.property(printable, (text) => expect(heading(pageWith(text))).toBe(text)))
  })

  it('adds no line and no control character to the summary', () => {
    const controlsOf = (text) => summaryOf(reportWith(text)).replace(/\P{C}/gu, '')
    fc.assert(fc.property(texts, (text) => expect(controlsOf(text)).toBe(controlsOf('a'))))
  })

  it('is never deployed in a page, whatever that is called', () => {
    const page = pageWith('a')
    const dir = createFolder({ 'a.html': page, 'assets/Report.HTM': page, 'own.html': '<!doctype html>' })
    expect(createSceneFiles(dir).list()).toEqual(['own.html'])
  })
})

describe('the nearest name', () => {
  const paths = ['models/Door.glb', 'old/models/door.glb', 'images/door.png', 'images/bricks.png', 'sounds/win.mp3']
  const index = new FileIndex(paths, undefined)

  it.each([
    ['model/door.glb', 'models/Door.glb'],
    ['door.jpg', 'images/door.png'],
    ['images/brikcs.png', 'images/bricks.png'],
    ['sounds/win', 'sounds/win.mp3'],
    ['models/bricks.glb', undefined],
    ['images/marble.png', undefined]
  ])('to %s is %s', (path, nearest) => expect(index.nearest(path)).toBe(nearest))
})

describe('a file', () => {
  const paths = ['models/tree1.glb', 'spare/tree1.glb']
  const usedBy = (text, after = false) => new UsedFiles(paths, { strings: [{ text, isJoined: { after } }] })

  it.each([
    ['its path', usedBy('Models/Tree1.glb')],
    ['its name', usedBy('tree1.glb')],
    ['its name with no extension', usedBy('tree1')],
    ['its folder', usedBy('models')],
    ['the start of its path', usedBy('models/tree', true)],
    ['its path among other bytes', usedBy('\u0001Amodels/tree1.glbB\u0002')]
  ])('seems used if the code has %s', (_, used) => expect(used.has(paths[0])).toBe(true))

  it("seems unused if the code has only a namesake's path", () => expect(usedBy(paths[0]).has(paths[1])).toBe(false))
})

describe('"checkIgnore"', () => {
  const isSilenced = readSilences('.', { checkIgnore: ['unused-file', 'large-texture:Images/sky'] })

  it.each([
    ['unused-file', 'a.png', true],
    ['large-texture', 'images/sky/up.png', true],
    ['large-texture', 'images/skyline.png', false],
    ['repeated-image', 'images/sky/up.png', false]
  ])('with %s in %s gives %s', (code, file, expected) => expect(isSilenced({ code, file })).toBe(expected))
})

it('has every code in the manual', () => {
  const manual = readFileSync(join(ROOT, 'docs/check.md'), 'utf8')
  expect(CODES.filter((code) => !manual.includes(`\`${code}\``))).toEqual([])
})

describe('the counter', () => {
  const nodes = [{ mesh: 0 }, { mesh: 0 }, { mesh: 0, name: 'wall_collider' }]
  const dir = createScene(
    `import { engine, GltfContainer, Material, MeshRenderer, Transform, VisibilityComponent } from '@dcl/sdk/ecs'
    const place = () => { const entity = engine.addEntity(); Transform.create(entity, { position: { x: 8, y: 1, z: 8 } }); return entity }
    export function main() {
      for (const visible of [true, true, false]) {
        const [model, box] = [place(), place()]
        GltfContainer.create(model, { src: 'models/wall.gltf' })
        MeshRenderer.setBox(box)
        Material.setPbrMaterial(box, { texture: Material.Texture.Common({ src: 'paint.png' }) })
        for (const entity of [model, box]) VisibilityComponent.create(entity, { visible })
      }
    }`,
    { 'models/wall.gltf': gltf(nodes, { change: textured('../paint.png') }), 'paint.png': png(1, 1) }
  )
  let scene
  beforeAll(async () => (scene = await loadScene(dir)))

  it('counts what is shown for each entity, and what is shared once', () => {
    expect(countUsage(scene.world).total).toEqual({
      triangles: 2 * (8 + 12),
      entities: 6,
      meshes: 2 * (2 + 1),
      geometries: 2,
      materials: 2,
      textures: 1,
      colliders: 3
    })
  })

  it('lets a test pass within the limits', () => expect(scene).toBeWithinBudget({ triangles: 40 }))

  it('tells a test which limit was passed', () => {
    expect(() => expect(scene).toBeWithinBudget({ triangles: 39 })).toThrow(/it has:\n {2}triangles: 40 of 39$/)
  })

  it('refuses a limit that it does not know', () => {
    expect(() => expect(scene).toBeWithinBudget({ polygons: 1 })).toThrow('for any of: triangles, entities')
  })
})
