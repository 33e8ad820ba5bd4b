/** The fixed files of a generated scene, and the ways in which one may tamper with the SDK. */

/** What every program imports: a log, components with entities, and look-alikes of the SDK's exports to shadow them with. */
export const WORLD = `
  import { engine, Schemas } from '@dcl/sdk/ecs'
  const lines = (globalThis.seen = [])
  export const see = (...values) => void lines.push(JSON.stringify(values, (_, value) => (typeof value === 'function' ? 'function' : value)))
  export const said = (value) => (see('said', value), value)
  export const [A, B, Rare] = ['A', 'B', 'Rare'].map((name) => engine.defineComponent(name, { n: Schemas.Int, tag: Schemas.String }))
  export const List = engine.defineComponentFromSchema('List', Schemas.Array(Schemas.Int))
  export const Foreign = Object.fromEntries(Object.entries(B))
  export const entities = Array.from({ length: 4 }, () => engine.addEntity())
  export const clock = { tick: 0 }
  export const later = []
  export function reset() {
    for (const [component, every] of [[A, 1], [B, 2], [Rare, 4]])
      entities.forEach((entity, n) => (component.deleteFrom(entity), n % every === 0 && component.create(entity, { n, tag: 't' + n })))
    List.createOrReplace(entities[2], [1, 2])
  }
  reset()
  const FakeLabel = ({ value }) => (see('fake label', value), null)
  export const fakes = {
    engine: { getEntitiesWith: (...all) => [[entities[0], ...all.map((_, n) => ({ n: 70 + n, tag: 'fake' }))]], addSystem: (each) => see('fake system', typeof each) },
    Vector3: { create: (x) => ({ x, y: 'fake' }), Up: () => 'fake up', length: () => -1, add: () => 'fake sum' },
    Color4: { create: (r) => (see('fake colour'), { r, g: 1, b: 1, a: 1 }), Red: () => (see('fake red'), { r: 0, g: 1, b: 0, a: 1 }) },
    isServer: () => true,
    Label: FakeLabel,
    ReactEcs: { createElement: (_, props, ...children) => (see('fake element', props, children.length), null), Fragment: 0 }
  }`

export const MATH = "'@dcl/sdk/math'"
export const UI = "'@dcl/sdk/react-ecs'"

const WRAP = `const wrap = (name, original) => function (...given) { globalThis.seen.push(name); return original.apply(this, given) }`
const MUTABLE_ROWS = `function* (...all) { for (const [entity] of original(...all)) yield [entity, ...all.map((each) => each.getMutable(entity))] }`

/** Each is a file that loads before the programs, by its extension and its text. */
export const TAMPERINGS: [extension: string, text: string][] = [
  [
    'ts',
    `import { engine } from '@dcl/sdk/ecs'\n${WRAP}\nengine.getEntitiesWith = wrap('query', engine.getEntitiesWith)`
  ],
  [
    'js',
    `import { engine } from '@dcl/sdk/ecs'\n${WRAP}\nfor (const key of ['getEntities' + 'With']) engine[key] = wrap(key, engine[key])`
  ],
  [
    'mjs',
    `import * as ecs from '@dcl/ecs'\nconst original = ecs.engine.getEntitiesWith\nObject.assign(ecs.engine, { getEntitiesWith: ${MUTABLE_ROWS} })`
  ],
  ['ts', `import { Vector3 } from ${MATH}\n${WRAP}\n;(Vector3 as any).create = wrap('create', Vector3.create)`],
  [
    'mts',
    `import * as math from ${MATH}\n${WRAP}\nconst { Color4: C } = math\nObject.assign(C, { create: wrap('colour', C.create), Red: wrap('red', C.Red) })`
  ],
  [
    'cjs',
    `${WRAP}\nconst all = require('@dcl/ecs-math')\nfor (const name of ['Vector3', 'Color4']) all[name].create = wrap(name, all[name].create)`
  ],
  ['cts', `import math = require(${MATH})\n${WRAP}\nmath.Vector3.length = wrap('length', math.Vector3.length)`],
  [
    'js',
    `import { Vector3 } from ${MATH}\n${WRAP}\nfunction patch(target = Vector3) { ({ Up: target.Up } = { Up: wrap('up', target.Up) }) }\npatch()`
  ],
  ['js', `${WRAP}\nimport(${MATH}).then(({ Vector3 }) => (Vector3.add = wrap('add', Vector3.add)))`],
  [
    'ts',
    `import { Vector3 } from '@dcl/ecs-math/dist/Vector3'\n${WRAP}\nnamespace Held { export const V = Vector3 }\nHeld.V.create = wrap('held', Vector3.create)`
  ],
  ['ts', `import ReactEcs from ${UI}\n${WRAP}\nReactEcs.createElement = wrap('element', ReactEcs.createElement)`],
  [
    'js',
    `import { ReactEcs } from '@dcl/react-ecs'\n${WRAP}\n;[ReactEcs].forEach((each) => Reflect.set(each, 'create' + 'Element', wrap('element', each.createElement)))`
  ],
  [
    'js',
    `import { Vector3 } from ${MATH}\nglobalThis.held = { Vector3 }\nglobalThis.held.Vector3.Up = () => 'replaced'`
  ]
]
