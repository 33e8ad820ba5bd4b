/** Boxes of the screen UI, each in a colour of its own, by which it is measured in a picture. */
import { Color4 } from '@dcl/sdk/math'
import ReactEcs, { Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
import COLOURS from './colours.json'

const painted = (name) => ({ color: Color4.create(...COLOURS[name], 1) })
const box = (name, uiTransform) => <UiEntity uiTransform={uiTransform} uiBackground={painted(name)} />
const label = (name, value, uiTransform) => (
  <Label value={value} fontSize={10} color={Color4.Clear()} uiTransform={uiTransform} uiBackground={painted(name)} />
)
const row = (uiTransform, ...children) =>
  ReactEcs.createElement(UiEntity, { uiTransform: { height: 12, ...uiTransform } }, ...children)

export function showBoxes() {
  ReactEcsRenderer.setUiRenderer(
    () =>
      row(
        {
          positionType: 'absolute',
          position: { left: 360, top: 60 },
          width: 200,
          height: 300,
          flexDirection: 'column'
        },
        row({}, box('ui: pixels', { width: 50, height: 10 })),
        row({}, box('ui: percent', { width: '40%', height: '50%' })),
        row({}, row({ width: 30 }), box('ui: growing', { flexGrow: 1, height: 10 })),
        row({}, row({ width: 200 }), box('ui: shrinking', { width: 200, height: 10 })),
        row(
          { padding: { left: 10 } },
          box('ui: margin and padding', { width: 20, height: 8, margin: { left: 15, top: 2 } })
        ),
        row({ justifyContent: 'center', alignItems: 'flex-end' }, box('ui: aligned', { width: 40, height: 6 })),
        row({}, box('ui: limited', { width: '100%', maxWidth: 70, height: 2, minHeight: 9 })),
        row({ width: 60, overflow: 'hidden' }, box('ui: cut off', { width: 100, height: 10, flexShrink: 0 })),
        row({ height: 20 }, label('ui: a label of its own size', 'Hello, wide world', { alignSelf: 'flex-start' })),
        label('ui: a wrapped label', 'word '.repeat(20), { width: 120 })
      ),
    { virtualWidth: 0, virtualHeight: 0 }
  )
}
