import { engine, Schemas } from '@dcl/sdk/ecs'
import { Color4 } from '@dcl/sdk/math'
import { syncEntity } from '@dcl/sdk/network'
import { getPlayer } from '@dcl/sdk/players'
import ReactEcs, { Button, Dropdown, Input, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'

const MOODS = ['says', 'sings', 'whispers']
const ROW = { height: 36, flexShrink: 0 }
const FIELD = { uiTransform: ROW, uiBackground: { color: Color4.White() }, fontSize: 16 }

// One entity for each entry, so that two players who sign at once do not write over each other.
const Entry = engine.defineComponent('guestbook::Entry', { line: Schemas.String, signedAt: Schemas.Int64 })

function sign(line: string): void {
  const entity = engine.addEntity()
  Entry.create(entity, { line, signedAt: Date.now() })
  syncEntity(entity, [Entry.componentId])
}

function Guestbook(): ReactEcs.JSX.Element {
  const [draft, setDraft] = ReactEcs.useState('')
  const [mood, setMood] = ReactEcs.useState(0)
  const entries = [...engine.getEntitiesWith(Entry)].sort(([, a], [, b]) => a.signedAt - b.signedAt)

  function submit(): void {
    sign(`${getPlayer()?.name} ${MOODS[mood]}: ${draft}`)
    setDraft('')
  }

  return (
    <UiEntity
      uiTransform={{ flexDirection: 'column', alignSelf: 'flex-start', width: 400, maxHeight: '60%', padding: 12 }}
      uiBackground={{ color: Color4.create(0, 0, 0, 0.6) }}
    >
      <Input placeholder="Your message" value={draft} onChange={setDraft} {...FIELD} />
      <Dropdown options={MOODS} selectedIndex={mood} onChange={setMood} {...FIELD} />
      <Button value="Sign" fontSize={16} uiTransform={ROW} disabled={draft === ''} onMouseDown={submit} />
      <UiEntity uiTransform={{ flexDirection: 'column', overflow: 'scroll' }}>
        {entries.map(([entity, { line }]) => (
          // With no height, a label is as high as its lines.
          <Label key={entity} value={line} fontSize={16} uiTransform={{ margin: { top: 4, right: 12, left: 12 } }} />
        ))}
      </UiEntity>
    </UiEntity>
  )
}

export function main(): void {
  ReactEcsRenderer.setUiRenderer(Guestbook)
}
