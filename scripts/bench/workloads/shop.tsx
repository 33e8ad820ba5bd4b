// A shop of 40 cards and 164 elements, with a countdown and a selection that moves.
import { engine } from '@dcl/sdk/ecs'
import { Color4 } from '@dcl/sdk/math'
import ReactEcs, { Button, Label, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'

const goods = Array.from({ length: 40 }, (_, i) => ({ name: `Item ${i}`, price: 5 + i * 3, owned: 0 }))
let seconds = 0

function Card({ item, isChosen }: { key: string; item: (typeof goods)[number]; isChosen: boolean }) {
  return (
    <UiEntity
      uiTransform={{ flexDirection: 'column', width: 120, margin: { top: 4, left: 4 } }}
      uiBackground={{ color: isChosen ? Color4.Yellow() : Color4.Gray() }}
    >
      <Label value={item.name} fontSize={14} />
      <Label value={`${item.price} coins, ${item.owned} owned`} textAlign="middle-left" />
      <Button value="Buy" onMouseDown={() => item.owned++} />
    </UiEntity>
  )
}

export function main() {
  engine.addSystem((dt) => {
    seconds += dt
  })
  ReactEcsRenderer.setUiRenderer(() => (
    <UiEntity uiTransform={{ flexDirection: 'column', width: '60%' }}>
      <Label value={`Closes in ${(600 - seconds).toFixed(1)} s`} fontSize={20} />
      <UiEntity uiTransform={{ flexWrap: 'wrap' }}>
        {goods.map((item, i) => (
          <Card key={item.name} item={item} isChosen={i === Math.floor(seconds * 10) % goods.length} />
        ))}
      </UiEntity>
    </UiEntity>
  ))
}
