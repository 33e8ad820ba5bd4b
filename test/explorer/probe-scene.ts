/** A scene that logs what its explorer answers, and shares one counter through its own server. */
export const PROBE_SCENE = `
  import * as ecs from '@dcl/sdk/ecs'
  import { Color4, Vector3 } from '@dcl/sdk/math'
  import { isServer, registerMessages, registerRequests, syncEntity } from '@dcl/sdk/network'
  import { getPlayer } from '@dcl/sdk/players'
  import { Storage, teleportPlayer } from '@dcl/sdk/server'
  import { movePlayerTo } from '~system/RestrictedActions'

  const { engine, Schemas, Transform, Tween } = ecs
  const Count = engine.defineComponent('Count', { value: Schemas.Int })
  const room = registerMessages({ press: Schemas.Map({}), order: Schemas.Map({ name: Schemas.String }) })
  const text = Schemas.Map({ text: Schemas.String })
  const requests = registerRequests({ who: { request: text, reply: text }, tell: { request: text, reply: text } })
  const say = (line: string) => console.log('probe: ' + line)
  const rounded = ({ x, z }: Vector3) => Math.round(x) + ',' + Math.round(z)

  function place(x: number, y: number, z: number, size = 1) {
    const entity = engine.addEntity()
    Transform.create(entity, { position: Vector3.create(x, y, z), scale: Vector3.create(size, size, size) })
    return entity
  }

  function serve() {
    const counter = engine.addEntity()
    Count.create(counter)
    syncEntity(counter, [Count.componentId])
    room.onMessage('press', () => void Storage.set('count', ++Count.getMutable(counter).value))
    requests.onRequest('who', (_, { from }) => ({ text: from }))
    // A bot uses this to give the explorer's scene an order, or to hear where the server has its player.
    requests.onRequest('tell', async ({ text }, { from }) => {
      const [, { address }, { position }] = [...engine.getEntitiesWith(ecs.PlayerIdentityData, Transform)].find(
        ([, { address }]) => address !== from && address.startsWith('0x')
      )!
      if (text === 'teleport') await teleportPlayer(address, Vector3.create(3, 0, 3))
      else void room.send('order', { name: text })
      return { text: rounded(position) }
    })
  }

  function play() {
    const box = place(8, 2, 9, 4)
    ecs.MeshRenderer.setBox(box)
    ecs.MeshCollider.setBox(box)
    ecs.Material.setBasicMaterial(box, { diffuseColor: Color4.Red() })
    ecs.pointerEventsSystem.onPointerDown({ entity: box, opts: { button: ecs.InputAction.IA_POINTER } }, ({ hit }) => {
      say('clicked ' + (hit?.entityId === box))
      ecs.Material.setBasicMaterial(box, { diffuseColor: Color4.Green() })
      if (room.isReady()) void room.send('press', {})
    })
    ecs.raycastSystem.registerGlobalDirectionRaycast(
      { entity: place(14, 2, 9), opts: { direction: Vector3.Left(), continuous: true, queryType: ecs.RaycastQueryType.RQT_HIT_FIRST } },
      ({ hits: [hit] }) => hit && once('ray ' + (hit.entityId === box) + ' ' + hit.length.toFixed(1))
    )

    const mover = place(1, 1, 14)
    const move = (from: number, to: number) => ({
      duration: 300,
      easingFunction: ecs.EasingFunction.EF_LINEAR,
      mode: Tween.Mode.Move({ start: Vector3.create(from, 1, 14), end: Vector3.create(to, 1, 14) })
    })
    Tween.create(mover, move(1, 2))
    ecs.TweenSequence.create(mover, { sequence: [move(2, 5)] })

    const said = new Map<string, string>()
    const onChange = (topic: string, value: unknown) => {
      if (said.get(topic) !== String(value)) say(topic + ' ' + value)
      said.set(topic, String(value))
    }
    const once = (line: string) => onChange(line, '')
    engine.addSystem(() => {
      onChange('mover', rounded(Transform.get(mover).position))
      onChange('player', getPlayer()?.userId.toLowerCase())
      onChange('at', rounded(Transform.getOrNull(engine.PlayerEntity)?.position ?? Vector3.Zero()))
      for (const [, { value }] of engine.getEntitiesWith(Count)) onChange('count', value)
    })
    room.onReady(async (isReady) => isReady && say('proven ' + (await requests.request('who', { text: '' })).text))
    room.onMessage('order', ({ name }) => {
      if (name === 'cheat') for (const [counter] of engine.getEntitiesWith(Count)) Count.getMutable(counter).value = 1000
      if (name === 'leap') void movePlayerTo({ newRelativePosition: Vector3.create(14, 0, 14) })
    })
    say('started ' + (DEBUG ? 'development' : 'production'))
  }

  export const main = () => (isServer() ? serve() : play())`
