/**
 * Writes the code inside a generated program's functions. It uses the SDK under the names `engine`, `Vector3`, `Color4`,
 * `isServer`, `Label` and `ReactEcs`, and hides those behind look-alikes in every way that the language has.
 */
import type { Dice } from './dice.js'

export interface Place {
  dice: Dice
  isTypeScript: boolean
  hasJsx: boolean
  /** How deep further statements may nest. */
  depth: number
  /** Names that hold numbers. */
  numbers: string[]
  /** The SDK's names that are hidden here. */
  hidden: string[]
  /** Expressions that are false for players, and that the build must know to be so. */
  serverTests: string[]
  /** Calls into the program's other files. */
  calls: string[]
  isInLoop?: boolean
  isInGenerator?: boolean
}

/** No players' bundle may hold this word. */
export const SECRET = 'SERVER_SECRET'

const deeper = (place: Place, changes: Partial<Place> = {}): Place => ({ ...place, depth: place.depth - 1, ...changes })
const inFunction = (place: Place, changes: Partial<Place> = {}): Place =>
  deeper(place, { isInLoop: false, isInGenerator: false, ...changes })

function asserted({ dice, isTypeScript }: Place, code: string): string {
  return dice.chance(0.85)
    ? code
    : dice.pick(isTypeScript ? [`(${code} as any)`, `${code}!`, `(${code})`] : [`(${code})`])
}

function number(place: Place): string {
  const { dice, numbers } = place
  const plain = (): string => dice.pick([...numbers, 'clock.tick', String(dice.below(9))])
  return dice.one(
    plain,
    plain,
    () => `${plain()} + ${plain()}`,
    () => `said(${plain()})`,
    () => `${asserted(place, 'Vector3')}.length(Vector3.create(${plain()}, 2))`,
    () => `[...${query(place).call}].length`,
    () => `(${serverTest(place)} ? 1 : ${plain()})`
  )
}

function query(place: Place): { call: string; components: string[] } {
  const components = place.dice.some(1, 3, () => place.dice.pick(['A', 'A', 'B', 'Rare', 'Foreign', 'List']))
  return {
    call: `${asserted(place, 'engine')}.getEntitiesWith(${components}${place.dice.pick(['', '', ','])})`,
    components
  }
}

function queryLoop(place: Place): string {
  const { dice } = place
  const { call, components } = query(place)
  // A few names come up again and again, so that inner loops hide those of outer ones.
  const entity = dice.pick(['e', 'entity', dice.name('e')])
  const numbers: string[] = []
  const kind = dice.pick(['const', 'const', 'let', 'var'])
  const elements = components.slice(0, dice.below(components.length + 1)).map((component, i) => {
    const name = kind === 'var' ? dice.name('row') : dice.pick([`row${'abc'[i]}`, dice.name('row')])
    const field = component === 'List' ? 'length' : 'n'
    return dice.one(
      () => '',
      () => (numbers.push(`${name}.${field}`), name),
      () => (numbers.push(`${name}.${field}`, `${name}.${field}`), name),
      () => (numbers.push(`Object.keys(${name}).length`), name),
      () => (
        numbers.push(`${name}_n`),
        `{ ${field}: ${name}_n${dice.pick(['', ' = 5', ' = said(5)', `, ...${name}_rest`])} }`
      )
    )
  })
  const own = kind === 'var' ? dice.name('e') : entity
  const outer = place.numbers.filter((each) => !/\brow[abc](\b|_)/.test(each))
  const inner = deeper(place, { numbers: [...outer, ...numbers, own], isInLoop: true })
  const change = dice.pick([
    '',
    '',
    `if (A.has(${own})) A.getMutable(${own}).n += 3`,
    `B.deleteFrom(${own} + 2)`,
    `List.getMutableOrNull(${own})?.push(0)`
  ])
  const body = dice.chance(0.2)
    ? `see(${number(inner)})`
    : `{\n${change}\nsee(${own}, ${number(inner)})\n${block(inner)} }`
  const held = dice.name('rows')
  const head = `for (${kind} [${[own, ...elements]}] of`
  return dice.one(
    () => `${head} ${call}) ${body}`,
    () => `${dice.name('label')}: ${head} ${call}) ${body}`,
    () => `{ const ${held} = ${call}\n${head} ${held}) ${body}\n${dice.pick(['', '', `see([...${held}].length)`])} }`
  )
}

function serverTest({ dice, serverTests }: Place): string {
  const test = dice.pick(serverTests)
  return dice.pick([
    test,
    test,
    `${test} === true`,
    `!!${test}`,
    `(${test} && said(1))`,
    `(said(2) && ${test})`,
    `Boolean(${test})`
  ])
}

/** Code that only the server runs. Where `isServer` is a look-alike, players run it, and it is no secret. */
function guarded(place: Place): string {
  const { dice } = place
  const test = serverTest(place)
  const isSecret = !(place.hidden.includes('isServer') && test.includes('isServer'))
  const secret = `see('${isSecret ? SECRET : 'open'}')`
  const inner = inFunction(place)
  const [helper, other] = [dice.name('helper'), dice.name('other')]
  return dice.one(
    () => `if (${test}) ${secret}`,
    () => `if (${test}) { ${secret}; var ${helper} = 1 } else { ${block(deeper(place))} }\nsee(${helper})`,
    () => `if (!(${test})) see('player')\nelse ${secret}`,
    () => `void (${test} && ${secret})`,
    () => `see(${test} ? ${secret} : 'player', !(${test}) || ${secret})`,
    () => `;(() => { if (!(${test})) { const own = said(3); see(own); return }\n${secret}\n${block(inner)} })()`,
    () =>
      `;(function () { try { if (!(${test})) return see(typeof ${helper}) } finally { see('finally') }\n${secret}\nfunction ${helper}() {} })()`,
    () => `for (const turn of [1, 2]) { see(turn); if (!(${test})) continue\nconst ${helper} = ${secret} }`,
    () =>
      `{ function ${helper}(n) { ${secret}; n && ${other}() }\nconst ${other} = () => ${helper}(0)\nif (${test}) ${other}() }`,
    () => `{ const ${helper} = ${test}\nsee(${helper})\nwhile (${helper}) { ${secret}; break } }`,
    () => `switch (1) { case 1: if (!(${test})) break\n${secret}\ncase 2: see('fell through') }`
  )
}

function shadowing(place: Place): string {
  const { dice } = place
  const name = dice.pick(['engine', 'engine', 'Vector3', 'Color4', 'isServer', 'Label', 'ReactEcs'])
  const fake = `fakes.${name}`
  const hidden = [...place.hidden, name]
  const body = (): string => block(inFunction(place, { hidden }))
  const typeScript = [
    () => `new (class { constructor(private ${name}: any) { ${body()} } })(${fake})`,
    () => `{ type ${name} = number\nconst typed: ${name} = 1\nsee(typed)\n${block(deeper(place))} }`
  ]
  return dice.one(
    () => `;((${name}) => { ${body()} })(${fake})`,
    () => `{ const ${name} = ${fake}\n${body()} }`,
    () => `{ let { ${name} } = fakes\n${body()} }`,
    () => `{ const [{ value: ${name} = ${fake} }] = [{}]\n${body()} }`,
    () => `try { throw ${fake} } catch (${name}) { ${body()} }`,
    () => `for (const ${name} of [${fake}]) { ${body()} }`,
    () => `;(function () { { var ${name} = ${fake} }\n${body()} })()`,
    () => `;(function (run = () => { ${block(inFunction(place))} }) { var ${name} = ${fake}\nrun() })()`,
    () => `switch (1) { case 1: const ${name} = ${fake}\n${body()} }`,
    () => `void class { static { const ${name} = ${fake}; (() => { ${body()} })() } }`,
    () =>
      name === 'isServer'
        ? `;(() => { { ${body()}\nfunction isServer() { return true } } })()`
        : `{ class ${name} { static create = () => 'of a class' }\nsee(${name}.create()) }`,
    ...(place.isTypeScript ? typeScript : [])
  )
}

/** An element as a library publishes it, or as an author writes it with no JSX. */
function elementCall(place: Place): string {
  const { dice } = place
  const fields = [
    `uiTransform: { width: ${number(place)}, margin: { top: (see('top'), -2) } }`,
    `uiBackground: { color: Color4.create(${number(place)}, 0, 0) }`,
    `key: ${dice.pick([number(place), 'undefined'])}`,
    `value: '' + (${number(place)})`,
    `...{ fontSize: ${number(place)} }`,
    `'key': ${number(place)}`,
    'children: []',
    'onMouseDown() {}'
  ].filter((_, i) => dice.chance(i < 4 ? 0.5 : 0.06))
  const props = dice.chance(0.15) ? dice.pick(['null', 'undefined', '({})']) : `{ ${fields.join(', ')} }`
  const inner = deeper(place)
  const children = dice.some(0, place.depth > 0 ? 3 : 0, () =>
    dice.one(
      () => elementCall(inner),
      () => (place.hasJsx ? element(inner) : 'null'),
      () => `clock.tick % 2 === 0 && ${elementCall(inner)}`,
      () => `${dice.pick(['', '...'])}[${elementCall(inner)}]`
    )
  )
  const given = [children.length > 0 ? 'UiEntity' : 'Label', props, ...children].join(', ')
  return dice.pick([
    `ReactEcs.createElement(${given})`,
    `ReactEcs.createElement(${given})`,
    `(() => { const h = ReactEcs.createElement; return h(${given}) })()`,
    `(() => { const { createElement } = ReactEcs; return createElement(${given},) })()`
  ])
}

/** A screen UI, in JSX where the file can have it. */
export const view = (place: Place): string => (place.hasJsx ? element(place) : elementCall(place))

function element(place: Place): string {
  const { dice } = place
  const colour = dice.pick([`Color4.create(${number(place)}, 0, 0)`, 'Color4.Red()'])
  const attributes = [
    `uiTransform={{ width: ${number(place)}, margin: { top: -2 }, 'height': 4 }}`,
    `uiBackground={{ color: ${colour} }}`,
    `key={${number(place)}}`,
    `{...{ uiTransform: { width: ${number(place)} } }}`
  ].filter((_, i) => dice.chance(i < 3 ? 0.5 : 0.1))
  if (place.depth <= 0 || dice.chance(0.3))
    return `<Label value=${dice.pick(['"a &amp; b"', "'plain'", `{'' + (${number(place)})}`])} ${attributes.join(' ')} />`
  const inner = deeper(place)
  const children = dice.some(0, 3, () =>
    dice.one(
      () => element(inner),
      () => `{clock.tick % 2 === 0 && ${element(inner)}}`,
      () => `{[1, 2].map((item) => ${element({ ...inner, numbers: [...inner.numbers, 'item'] })})}`,
      () =>
        `{${serverTest(place)} ? <Label value="${place.hidden.includes('isServer') ? 'open' : SECRET}" /> : ${element(inner)}}`,
      () => `<>${element(inner)}</>`,
      () => `{${elementCall(inner)}}`,
      () => '{/* nothing */}',
      () => {
        const name = dice.pick(['Label', 'ReactEcs', 'Color4', 'engine'])
        return `{((${name}) => ${element({ ...inner, hidden: [...inner.hidden, name] })})(fakes.${name})}`
      }
    )
  )
  return `<UiEntity ${attributes.join(' ')}>\n${children.join('\n')}\n</UiEntity>`
}

/** Variables that a `var` could be told from: by a closure, by a later turn, or by a use before the declaration. */
function variables(place: Place): string {
  const { dice } = place
  const name = dice.name('v')
  const inner = deeper(place, { numbers: [...place.numbers, name] })
  return dice.one(
    () => `{ const ${name} = ${number(place)}\nsee(${name}, ${name})\n${block(inner)} }`,
    () => `for (let ${name} = 0; ${name} < 2; ${name}++) { ${block({ ...inner, isInLoop: true })} }`,
    () => `for (let turn = 0; turn < 2; turn++) { let ${name}\nsee(${name})\n${name} = turn\nsee(${name}) }`,
    () =>
      `for (const turn of [1, 2]) { try { see(${name}) } catch (error) { see(error.name) }\nlet ${name} = said(turn)\nsee(${name}++, ${name}) }`,
    () => `for (const turn of [1, 2]) { const ${name} = said(turn)\nlater.push(() => see(turn, ${name})) }`,
    () =>
      `for (const turn of [1, 2]) { const ${name} = said(turn)\nconst Kept = class { field = ${name} }\nlater.push(((Made) => () => see(new Made()))(Kept)) }`
  )
}

function statement(place: Place): string {
  const { dice } = place
  const leaf = [
    () => `see(${number(place)})`,
    () => `see(Vector3.add(Vector3.create(${number(place)}), Vector3.Up()), Color4.Red())`,
    () => (place.calls.length > 0 ? dice.pick(place.calls) : 'see(0)'),
    () => (place.isInLoop ? `if (${number(place)} === 2) ${dice.pick(['continue', 'break'])}` : 'see(1)'),
    () => (place.isInGenerator ? `yield ${number(place)}` : `later.push(() => see(${number(place)}))`),
    () => `see(typeof ${view({ ...place, depth: 1 })})`
  ]
  if (place.depth <= 0) return dice.one(...leaf)
  const name = dice.name('fn')
  return dice.one(
    ...leaf,
    ...[queryLoop, queryLoop, queryLoop, shadowing, shadowing, shadowing, guarded, guarded, variables].map(
      (make) => () => make(place)
    ),
    () => `{ function* ${name}() { yield 0\n${block(inFunction(place, { isInGenerator: true }))} }
      const [first, second] = [${name}(), ${name}()]
      for (let turn = 0; turn < 3; turn++) see(first.next(), second.next(), second.next())
      first.return(0) }`,
    () => `{ function ${name}() { see('system', clock.tick) }\nengine.addSystem(${name})\nsee(Object.keys(${name})) }`,
    () => `{ const ${name} = { name: 'own' }\nnew (class { addSystem(each) { see(each.name) } })().addSystem(${name}) }`
  )
}

export const block = (place: Place): string => place.dice.some(1, 2, () => statement(place)).join('\n')
