/** What an editor makes of a new project, with the typings as they are packed. */
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import ts from 'typescript'
import { init } from '../../packages/cli/src/commands/init.js'
import { createFolder, execute, ROOT, writeFiles } from '../support/scenes.js'

const TEMPLATES = readdirSync(join(ROOT, 'packages/cli/templates')).filter((name) => name !== 'common')

function createProject(template, name) {
  const dir = createFolder()
  const installed = join(dir, 'node_modules', name)
  mkdirSync(dirname(installed), { recursive: true })
  symlinkSync(ROOT, installed, 'junction')
  const { log } = console
  console.log = () => {}
  try {
    init({ dir, template })
  } finally {
    console.log = log
  }
  return dir
}

it.each([...TEMPLATES.map((template) => [template, 'diorama-sdk']), ['sdk7', '@dcl/sdk'], ['class', '@dcl/sdk']])(
  'gives the tests of the %s template their types under the name %s',
  async (template, name) => {
    const dir = writeFiles(createProject(template, name), {
      'src/timer.ts': 'export const id: number = setTimeout(() => {}, 1)',
      'test/typed.test.ts': `
        import { Transform } from '@dcl/sdk/ecs'
        import { readFileSync } from 'node:fs'
        import { getRealm } from '~system/Runtime'
        it('has types', () => expect([Transform, readFileSync, getRealm]).toHaveLogged(1))`
    })
    const { stdout } = await execute(process.execPath, [join(ROOT, 'node_modules/typescript7/bin/tsc')], { cwd: dir })
    // The one mistake shows that the file is in the project, and that the matcher has its own type.
    expect(stdout.trim().split('\n')).toEqual([
      expect.stringMatching(/^test.typed\.test\.ts\(5,.*'number' is not assignable .* 'string \| RegExp'/)
    ])
  }
)

describe('a hover', () => {
  const SOURCE = `
    import { engine, GltfContainer, pointerEventsSystem, Schemas, Tween } from '@dcl/sdk/ecs'
    import { syncEntity } from '@dcl/sdk/network'
    import ReactEcs, { Input, Label } from '@dcl/sdk/react-ecs'
    const entity = engine.addEntity()
    GltfContainer.getMutable(entity).src
    pointerEventsSystem.onPointerDown({ entity, opts: { hoverText: '' } }, () => {})
    void [Tween.setMove, Schemas.Int64, syncEntity, <Label value="" />, <Input placeholder="" />]`
  let service, file

  beforeAll(() => {
    const dir = writeFiles(createProject('sdk7', 'diorama-sdk'), { 'src/hovered.tsx': SOURCE })
    file = join(dir, 'src/hovered.tsx').replaceAll('\\', '/')
    const { options } = ts.parseJsonConfigFileContent(
      JSON.parse(readFileSync(join(dir, 'tsconfig.json'), 'utf8')),
      ts.sys,
      dir
    )
    service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      getCompilationSettings: () => ({ ...options, types: [] }),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [file],
      getScriptVersion: () => '1',
      getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(ts.sys.readFile(path) ?? '')
    })
  })

  it.each([
    ['addEntity', 'Makes an entity'],
    ['GltfContainer', 'Draws a .glb'],
    ['src', "The model's path"],
    ['onPointerDown', 'needs a collider'],
    ['hoverText', 'The hint'],
    ['setMove', 'milliseconds'],
    ['Schemas', 'A schema says'],
    ['Int64', 'whole number of 64 bits'],
    ['syncEntity', 'Shares an entity'],
    ['Label', 'Shows text on the screen'],
    ['placeholder', 'while the field is empty']
  ])('over %s explains it', (word, text) => {
    const { documentation } = service.getQuickInfoAtPosition(file, SOURCE.lastIndexOf(word))
    expect(ts.displayPartsToString(documentation)).toContain(text)
  })
})
