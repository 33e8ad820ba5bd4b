import { createRequire } from 'node:module'
import * as ecs from '@diorama/ecs'
import * as ui from '@diorama/ui'
import * as React from '@diorama/ui/react'
import { buildSync } from 'esbuild'
import fc from 'fast-check'
import { captureWarnings, createRig, hex, serialize } from '../../ecs/test/harness.js'

const { Button, Dropdown, Input, Label, UiEntity } = ui
const h = React.createElement
const RED = { r: 1, g: 0, b: 0, a: 1 }
const NO_INSET = { screenInset: 'none' }
const CANVAS = {
  devicePixelRatio: 2,
  width: 960,
  height: 800,
  interactableArea: { top: 1, left: 2, right: 3, bottom: 4 },
  screenInsetArea: { top: 5, left: 6, right: 7, bottom: 8 }
}

function loadOfficial() {
  const contents = "export * as ecs from '@dcl/ecs'; export * as ui from '@dcl/react-ecs'"
  const define = { 'process.env.NODE_ENV': '"production"', DEBUG: 'false' }
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: '.' },
    bundle: true,
    format: 'cjs',
    write: false,
    define
  }).outputFiles
  const module = {}
  // Without these, its scheduler falls back on setTimeout, and leaves no handle open.
  new Function('module', 'require', 'MessageChannel', text)(module, createRequire(import.meta.url), undefined)
  return module.exports
}

function createScreen(sdk = { ecs, ui }) {
  const rig = createRig(sdk.ecs)
  const pointer = sdk.ecs.createPointerEventsSystem(rig.engine, sdk.ecs.createInputSystem(rig.engine))
  const renderer = sdk.ui.createReactBasedUiSystem(rig.engine, pointer)
  const { UiTransform, UiText } = rig.core

  /** Follows the links, so it fails unless they make one chain under each parent. */
  function childrenOf(parent) {
    const all = [...rig.engine.getEntitiesWith(UiTransform)].filter(
      ([, transform]) => (transform.parent ?? 0) === parent
    )
    if (parent === 0) return all.map(([entity]) => entity)
    const chain = []
    while (chain.length < all.length) chain.push(all.find(([, { rightOf = 0 }]) => rightOf === (chain.at(-1) ?? 0))[0])
    return chain
  }
  const bytesOf = (entity) =>
    ['UiTransform', 'UiText', 'UiBackground', 'UiInput', 'UiDropdown', 'UiInputBinding', 'PointerEvents']
      .map((name) => rig.core[name])
      .filter((component) => component.has(entity))
      .map((component) => {
        const value = { ...component.get(entity), parent: 0, rightOf: 0 }
        return `${component.componentName} ${hex(serialize(component.schema, value))}`
      })
  const tree = (describe, parent = 0) =>
    childrenOf(parent).map((entity) => [describe(entity), ...tree(describe, entity)])
  return {
    ...rig,
    renderer,
    bytes: () => tree(bytesOf),
    texts: () => tree((entity) => UiText.getOrNull(entity)?.value ?? []).flat(Infinity),
    entityOf: (text) => [...rig.engine.getEntitiesWith(UiText)].find(([, { value }]) => value === text)?.[0],
    first: (name) => [...rig.engine.getEntitiesWith(rig.core[name])][0][0],
    show(content, options = NO_INSET) {
      renderer.setUiRenderer(content, options)
      return rig.tick()
    }
  }
}

describe('against the official react-ecs', () => {
  const official = loadOfficial()
  // It takes vw and vh from its own engine, whichever it renders to.
  official.ecs.UiCanvasInformation.create(0, CANVAS)
  const length = fc.oneof(
    fc.integer({ min: -50, max: 500 }),
    fc.tuple(fc.integer({ min: 0, max: 99 }), fc.constantFrom('px', '%', 'vw', 'vh', '')).map((parts) => parts.join(''))
  )
  const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true })
  const one = fc.constantFrom
  const sides = some({ top: length, left: length, right: length, bottom: length })
  const edges = fc.oneof(
    sides,
    fc.array(length, { minLength: 1, maxLength: 4 }).map((parts) => parts.join(' '))
  )
  const align = one('auto', 'flex-start', 'center', 'flex-end', 'stretch', 'baseline', 'space-between', 'space-around')
  const color = one(RED, { r: 0, g: 0.5, b: 1, a: 0.5 })
  const common = {
    uiTransform: some({
      ...Object.fromEntries(
        ['width', 'height', 'minWidth', 'minHeight', 'maxWidth', 'maxHeight'].map((name) => [name, length])
      ),
      margin: edges,
      padding: edges,
      position: edges,
      borderWidth: fc.oneof(sides, fc.nat(9)),
      borderRadius: fc.oneof(some({ topLeft: length, bottomRight: length }), fc.nat(9)),
      borderColor: color,
      alignItems: align,
      alignSelf: align,
      alignContent: align,
      justifyContent: one('flex-start', 'center', 'flex-end', 'space-between', 'space-around', 'space-evenly'),
      flexDirection: one('row', 'column', 'row-reverse', 'column-reverse'),
      flexWrap: one('wrap', 'nowrap', 'wrap-reverse'),
      overflow: one('hidden', 'scroll', 'visible'),
      display: one('flex', 'none'),
      positionType: one('absolute', 'relative'),
      pointerFilter: one('none', 'block'),
      flexGrow: fc.nat(3),
      flexShrink: fc.nat(3),
      flexBasis: fc.nat(30),
      opacity: one(0, 0.5),
      zIndex: fc.integer({ min: -2, max: 2 })
    }),
    uiBackground: some({
      color,
      textureMode: one('nine-slices', 'center', 'stretch'),
      texture: one({ src: 'a.png' }, { src: 'b.png', wrapMode: 'mirror', filterMode: 'point' }),
      uvs: one([0, 1])
    }),
    onMouseDown: one(() => {}),
    onMouseLeave: one(() => {})
  }
  const lettering = {
    color,
    fontSize: one(0, 12, '2vw'),
    font: one('serif', 'monospace'),
    textAlign: one('top-right', 'bottom-center')
  }
  const element = fc.oneof(
    fc.tuple(one('UiEntity', 'ScreenInsetArea', 'InteractableArea'), some(common)),
    fc.tuple(one('Label'), some({ ...common, ...lettering, textWrap: one('wrap', 'nowrap') })),
    fc.tuple(
      one('Button'),
      some({ ...common, ...lettering, variant: one('primary', 'secondary'), disabled: fc.boolean() })
    ),
    fc.tuple(one('Input'), some({ ...common, ...lettering, placeholder: one('?'), disabled: fc.boolean() })),
    fc.tuple(
      one('Dropdown'),
      some({ ...common, ...lettering, options: one(['a']), acceptEmpty: fc.boolean(), selectedIndex: fc.nat(1) })
    )
  )
  const options = one(
    undefined,
    NO_INSET,
    { zIndex: 3 },
    { ...NO_INSET, zIndex: -2 },
    { screenInset: 'interactable', virtualWidth: 480, virtualHeight: 200 },
    { virtualWidth: 0, virtualHeight: 0 }
  )

  it('gives the same bytes for any props', () =>
    fc.assert(
      fc.asyncProperty(fc.array(element, { maxLength: 3 }), options, async (elements, options) => {
        const pictures = []
        for (const sdk of [official, { ecs, ui }]) {
          const screen = createScreen(sdk)
          const { createElement } = sdk.ui.ReactEcs
          const copy = (props) => ({ ...props, ...JSON.parse(JSON.stringify(props)) })
          const children = () =>
            elements.map(([type, props]) =>
              createElement(sdk.ui[type], { ...(/Label|Button|Input/.test(type) && { value: 'v' }), ...copy(props) })
            )
          screen.put(screen.core.UiCanvasInformation, 0, CANVAS)
          screen.renderer.setUiRenderer(() => createElement(sdk.ui.UiEntity, null, ...children()), options)
          await screen.tick()
          await screen.tick()
          pictures.push(screen.bytes())
          screen.renderer.destroy()
        }
        expect(pictures[1]).toEqual(pictures[0])
      }),
      { numRuns: 150 }
    ))

  /** Renders each step in turn, and returns the screen. A step is given `createElement` and the SDK's components. */
  async function render(sdk, ...steps) {
    const screen = createScreen(sdk)
    let step
    screen.renderer.setUiRenderer(() => step(sdk.ui.ReactEcs.createElement, sdk.ui), NO_INSET)
    for (step of steps) {
      await screen.tick()
      await screen.tick()
    }
    return screen
  }
  const valueOf = (screen, name) => screen.core[name].get(screen.first(name))

  it.each([
    ['Label', 'UiText', { value: 'a', fontSize: 0 }, undefined],
    ['Button', 'UiText', { value: 'a', fontSize: 0 }, undefined],
    ['Input', 'UiInput', { fontSize: 0 }, undefined],
    ['Dropdown', 'UiDropdown', { fontSize: 0 }, undefined],
    ['UiEntity', 'UiText', { uiText: { value: 'a', fontSize: 0 } }, 0]
  ])('treats a fontSize of 0 on a %s alike', async (type, component, props, size) => {
    const step = (h, ui) => h(ui[type], props)
    expect(valueOf(await render(official, step), component).fontSize).toBe(size)
    expect(valueOf(await render({ ecs, ui }, step), component).fontSize).toBe(size)
  })

  it('reads a fontSize in px, which the official one writes as NaN', async () => {
    const step = (h, ui) => h(ui.Label, { value: 'a', fontSize: '12px' })
    expect(valueOf(await render(official, step), 'UiText').fontSize).toBeNaN()
    expect(valueOf(await render({ ecs, ui }, step), 'UiText').fontSize).toBe(12)
  })

  it.each([
    ['flexShrink', 'UiTransform', (given) => ({ uiTransform: given })],
    ['fontSize', 'UiText', (given) => ({ uiText: { value: 'a', ...given } })]
  ])('clears a %s that was 0 and is unset, which the official one keeps', async (field, component, propsWith) => {
    const steps = [{ [field]: 0 }, {}].map((given) => (h, ui) => h(ui.UiEntity, propsWith(given)))
    expect(valueOf(await render(official, ...steps), component)[field]).toBe(0)
    expect(valueOf(await render({ ecs, ui }, ...steps), component)[field]).toBeUndefined()
  })

  it('makes a parent before its children, where the official one makes it after them', async () => {
    const step = (h, ui) =>
      h(ui.UiEntity, { uiText: { value: 'parent' } }, h(ui.Label, { value: 'a' }), h(ui.Label, { value: 'b' }))
    const entitiesOf = (screen) => ['parent', 'a', 'b'].map(screen.entityOf)
    expect(entitiesOf(await render(official, step))).toEqual([514, 512, 513])
    expect(entitiesOf(await render({ ecs, ui }, step))).toEqual([512, 513, 514])
  })

  it('ends where a first render would, whatever was shown before', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(element, { maxLength: 3 }),
        fc.array(element, { maxLength: 3 }),
        async (before, after) => {
          const [changed, fresh] = [createScreen(), createScreen()]
          // Listeners keep the order in which they came.
          const render = (elements) =>
            h(
              UiEntity,
              null,
              elements.map(([type, props]) => h(ui[type], { ...props, onMouseLeave: undefined }))
            )
          let shown = before
          await changed.show(() => render(shown))
          shown = after
          await changed.tick()
          await fresh.show(() => render(after))
          const drawn = (screen) => JSON.stringify(screen.bytes()).replaceAll(',"core::PointerEvents "', '')
          expect(drawn(changed)).toBe(drawn(fresh))
        }
      )
    ))
})

it('sends only what changed, even inside an object that was changed in place', async () => {
  const screen = createScreen()
  const color = { ...RED }
  await screen.show(() => h(UiEntity, { uiBackground: { color }, onMouseDown() {} }, h(Label, { value: 'a' })))
  expect(await screen.tick()).toEqual([])
  color.g = 1
  expect((await screen.tick()).map(({ componentId }) => componentId)).toEqual([screen.core.UiBackground.componentId])
})

it('keeps the entity and the state of a key through any reordering', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.shuffledSubarray([...'abcdef']), { minLength: 2, maxLength: 6 }), async (orders) => {
      const screen = createScreen()
      const Item = ({ name }) => h(Label, { value: React.useState(name)[0] })
      let order = []
      await screen.show(() =>
        h(
          UiEntity,
          null,
          h(Label, { value: '<' }),
          order.map((name) => h(Item, { key: name, name })),
          h(Label, { value: '>' })
        )
      )
      for (const next of orders) {
        const kept = order.filter((name) => next.includes(name))
        const before = kept.map(screen.entityOf)
        order = next
        await screen.tick()
        expect([screen.texts(), kept.map(screen.entityOf)]).toEqual([['<', ...next, '>'], before])
      }
    })
  ))

it('leaves siblings alone when a child comes and goes, and shows duplicate keys', async () => {
  const screen = createScreen()
  let isOpen = false
  const twin = (value) => h(Label, { key: 'same', value })
  await screen.show(() =>
    h(UiEntity, null, isOpen && h(Label, { value: 'a' }), h(Label, { value: 'b' }), [twin('c'), twin('d')])
  )
  const b = screen.entityOf('b')
  isOpen = true
  await screen.tick()
  expect([screen.texts(), screen.entityOf('b')]).toEqual([['a', 'b', 'c', 'd'], b])
})

it('runs effects children first, again when a dependency changes, and cleans up', async () => {
  const screen = createScreen()
  const log = []
  function Part({ name, children }) {
    const [count, setCount] = React.useState(0)
    React.useEffect(() => {
      log.push(`${name} ${count}`)
      if (name === 'outer') setCount((last) => Math.min(last + 1, 1))
      return () => log.push(`end ${name} ${count}`)
    }, [count])
    return children
  }
  await screen.show(() => h(Part, { name: 'outer' }, h(Part, { name: 'inner' })))
  await screen.tick()
  await screen.tick()
  screen.renderer.destroy()
  expect(log).toEqual(['inner 0', 'outer 0', 'end outer 0', 'outer 1', 'end outer 1', 'end inner 0'])
})

it('skips a memo component until its props, state or context change', async () => {
  const screen = createScreen()
  const Theme = React.createContext('none')
  let [renders, theme, bump] = [0, 'dark', undefined]
  const Badge = React.memo(() => {
    const [count, dispatch] = React.useReducer((sum, step) => sum + step, 0)
    renders++
    bump = dispatch
    return h(Label, { value: `${React.useContext(Theme)} ${count}` })
  })
  await screen.show(() => h(Theme.Provider, { value: theme }, h(Badge)))
  await screen.tick()
  theme = 'light'
  await screen.tick()
  bump(2)
  await screen.tick()
  await screen.tick()
  expect([screen.texts(), renders]).toEqual([['light 2'], 3])
})

it('reports a component that throws, once, and keeps the rest going', async () => {
  const screen = createScreen()
  let tick = 0
  function Broken() {
    if (tick > 0) throw new Error('no data')
    return h(Label, { value: 'last' })
  }
  const warnings = await captureWarnings(async () => {
    await screen.show(() => h(UiEntity, null, h(Broken), 'stray', h(undefined), h(Label, { value: tick })))
    for (tick = 1; tick < 3; tick++) await screen.tick()
  })
  expect(screen.texts()).toEqual(['last', '2'])
  expect(screen.errors).toEqual([
    expect.stringContaining('"undefined" is not a component'),
    'the UI component Broken: no data'
  ])
  expect(warnings).toEqual([expect.stringContaining('"stray" is not shown')])
})

it('does not echo typed text, but shows it again after the scene has cleared it', async () => {
  const screen = createScreen()
  const heard = []
  let value = ''
  await screen.show(() =>
    h(Input, { value, onChange: (text) => heard.push((value = text)), onSubmit: () => heard.push('submit') })
  )
  const field = screen.first('UiInput')
  screen.put(screen.core.UiInputResult, field, { value: 'gm', isSubmit: true })
  expect([await screen.tick(), heard]).toEqual([[], ['submit', 'gm']])
  for (value of ['', 'gm'])
    expect([(await screen.tick()).length, screen.core.UiInput.get(field).value]).toEqual([1, value])
})

it('calls the latest handlers, and none of a disabled button', async () => {
  const screen = createScreen()
  const heard = []
  let renders = 0
  let disabled = false
  await screen.show(() => {
    const render = ++renders
    return [
      h(Button, { value: 'go', disabled, onMouseDown: () => heard.push(render) }),
      h(Dropdown, { onChange: (index) => heard.push(`option ${index}`) })
    ]
  })
  const button = screen.entityOf('go')
  const press = (timestamp) =>
    screen.append(screen.core.PointerEventsResult, button, { button: 0, state: 1, timestamp, tickNumber: 0 })
  await screen.tick()
  press(1)
  screen.put(screen.core.UiDropdownResult, screen.first('UiDropdown'), { value: 1 })
  await screen.tick()
  disabled = true
  await screen.tick()
  press(2)
  await screen.tick()
  expect(heard).toEqual(['option 1', 2])
})

it('rescales with the canvas, and removes an added renderer with its entity', async () => {
  const screen = createScreen()
  const owner = screen.engine.addEntity()
  screen.renderer.addUiRenderer(owner, () => h(Label, { value: 'a', fontSize: 20 }))
  await screen.tick()
  screen.put(screen.core.UiCanvasInformation, 0, CANVAS)
  await screen.tick()
  expect([screen.core.UiText.get(screen.entityOf('a')).fontSize, ui.scaleFontSize(10, '2vh')]).toEqual([10, 26])
  screen.engine.removeEntity(owner)
  await screen.tick()
  expect(screen.bytes()).toEqual([])
})
