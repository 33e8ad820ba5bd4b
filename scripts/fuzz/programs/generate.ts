/** Writes a scene of many small programs. Each has files of several extensions, which import each other in cycles. */
import { Dice } from './dice.js'
import { block, type Place, SECRET, view } from './statements.js'
import { MATH, TAMPERINGS, UI, WORLD } from './support.js'

export type Files = Record<string, string>

const EXTENSIONS = ['ts', 'ts', 'tsx', 'tsx', 'js', 'jsx', 'mjs', 'mts']

/** The SDK's exports that programs use, each with its module. */
const SDK: [name: string, from: string][] = [
  ['engine', "'@dcl/sdk/ecs'"],
  ['Vector3', MATH],
  ['Color4', MATH],
  ['isServer', "'@dcl/sdk/network'"],
  ['ReactEcs', UI],
  ['Label', UI],
  ['UiEntity', UI]
]

/** A file that passes the SDK on, and says when it loads. */
function barrel(dice: Dice, program: string): string {
  const exports = SDK.map(([name, from]) =>
    dice.pick([
      `export { ${name} } from ${from}`,
      `export * from ${from}`,
      `import { ${name} } from ${from}\nexport { ${name} }`,
      `import { ${name} as own${name} } from ${from}\nexport const ${name} = own${name}`,
      `import * as all${name} from ${from}\nexport const { ${name} } = all${name}`
    ])
  )
  return `import { see } from '../world'
    import { isServer as ask } from '@dcl/sdk/network'
    ${exports.join('\n')}
    export const ON_SERVER = ask()
    export const ROLE = ask() ? 'server' : 'player'
    export function isPlayer() { return !ask() }
    export enum Side { Player, Server }
    export function side() { if (ask()) return Side.Server; const own = Side.Player; return own }
    export default () => !isPlayer()
    see('${program} barrel')`
}

/** Gives a file each of the SDK's names, in one of the ways that there are. */
function sdkImports(dice: Dice): { imports: string[]; constants: string[] } {
  const ways = SDK.map(([name, direct]) => {
    const from = dice.chance(0.5) ? direct : "'./barrel'"
    return dice.pick([
      [`import { ${name} } from ${from}`, ''],
      [`import { ${name} } from ${from}`, ''],
      [`import { ${name} as their${name} } from ${from}`, `const ${name} = their${name}`],
      [
        `import * as all${name} from ${from}`,
        dice.pick([`const ${name} = all${name}.${name}`, `const { ${name} } = all${name}`])
      ]
    ])
  })
  return { imports: ways.map(([line]) => line), constants: ways.flatMap(([, line]) => line || []) }
}

function programFiles(dice: Dice, program: string): Files {
  const names = dice.some(1, 3, (i) => `m${i}.${dice.pick(EXTENSIONS)}`)
  const files: Files = {
    [`${program}/barrel.ts`]: barrel(dice, program),
    [`${program}/server.ts`]: `import { see } from '../world'\nimport './loaded'\nexport enum Code { Door = '${SECRET}' }\nexport function judge() { see('${SECRET}') }`,
    [`${program}/loaded.ts`]: `import { see } from '../world'\nsee('${program} loaded')`
  }
  const heads = names.map(() => sdkImports(dice))
  for (const [i, name] of names.entries()) {
    const others = [...names.keys()].filter((other) => other !== i && (i === 0 || dice.chance(0.7)))
    const place: Place = {
      dice,
      isTypeScript: /ts/.test(name),
      hasJsx: name.endsWith('x'),
      depth: 3,
      numbers: ['turns'],
      hidden: [],
      serverTests: [
        'isServer()',
        'isServer()',
        'ON_SERVER',
        '!isPlayer()',
        'onServer()',
        "(ROLE === 'server')",
        'barrel.ON_SERVER',
        'barrel.side() === barrel.Side.Server'
      ].map((test) => `(${test})`),
      calls: others.map((other) => `if (turns > 0) run${other}(0)`)
    }
    // In a cycle, a file can call one whose top level has not run. That is valid only if the callee needs no constant.
    const early = others.filter((other) => heads[other].constants.length === 0)
    files[`${program}/${name}`] = `
      import { A, B, clock, fakes, Foreign, later, List, Rare, said, see } from '../world'
      ${heads[i].imports.join('\n')}
      import onServer, { isPlayer, ON_SERVER, ROLE } from './barrel'
      import * as barrel from './barrel'
      ${others.map((other) => `import { run${other}, view${other} } from './${names[other]}'`).join('\n')}
      import { Code, judge } from './server'
      ${heads[i].constants.join('\n')}
      export function run${i}(turns${place.isTypeScript ? ': number' : ''}) {
        ${block(place)}
        ${block(place)}
        if (ON_SERVER) judge(Code.Door)
      }
      export const view${i} = () => [${view({ ...place, numbers: [] })}, ${i === 0 ? others.map((other) => `view${other}()`) : ''}]
      see('${program} ${name}')
      ${early.map((other) => `run${other}(0)`).join('\n')}`
  }
  files[`${program}/index.ts`] = `export { run0 as run, view0 as view } from './${names[0]}'`
  return files
}

export interface GeneratedScene {
  files: Files
  isAuthoritative: boolean
}

/** Programs share a scene because a build of the SDK costs more than a dozen of them. Some scenes tamper with the SDK. */
export function generateScene(seed: number, count: number): GeneratedScene {
  const dice = new Dice(seed)
  const isAuthoritative = dice.chance(0.5)
  const programs = Array.from({ length: count }, (_, i) => `p${i}`)
  const tamperings = dice
    .some(0, 2, () => dice.pick(TAMPERINGS))
    .map(([extension, text], i) => [`tamper${i}.${extension}`, text])
  const sources: Files = Object.assign(
    Object.fromEntries(tamperings),
    ...programs.map((name) => programFiles(dice, name))
  )
  sources['world.js'] = WORLD
  sources['index.ts'] = `
    import { clock, later, reset, see } from './world'
    ${tamperings.map(([name]) => `import './${name}'`).join('\n')}
    ${programs.map((name) => `import * as ${name} from './${name}'`).join('\n')}
    import { engine } from '@dcl/sdk/ecs'
    import { ReactEcsRenderer } from ${UI}
    export function main() {
      ${programs.map((name) => `see('${name}'); reset(); ${name}.run(1); for (const each of later.splice(0)) each()`).join('\n')}
      engine.addSystem(() => void clock.tick++)
      ReactEcsRenderer.setUiRenderer(() => [${programs.map((name) => `${name}.view()`)}])
    }`
  const sceneJson = {
    main: 'bin/index.js',
    scene: { base: '0,0', parcels: ['0,0'] },
    ...(isAuthoritative && { authoritativeMultiplayer: true, serverFiles: ['src/*/server.ts'] })
  }
  const files = Object.fromEntries(Object.entries(sources).map(([path, text]) => [`src/${path}`, text]))
  return { files: { ...files, 'scene.json': JSON.stringify(sceneJson) }, isAuthoritative }
}
