import { CrdtMessageType, CrdtState, encodeMessages, type Message, type Transport } from '@diorama/crdt'
import { type BaseComponent, CameraType, components, Engine } from '@diorama/ecs'
import { codecOf, encodeToBytes } from '@diorama/ecs/internal'
import { type Identity, LOCAL_REALM } from './system-modules.js'

const [ROOT, PLAYER, CAMERA] = [0, 1, 2]

/** The least that a renderer can be: it holds what the scene sends, and tells it of the ticks and of a still player. */
export class StateRenderer {
  readonly state = new CrdtState()
  /** The scene's time, in seconds. Its driver advances it. */
  seconds = 0
  bytesReceived = 0
  private tickNumber = 0

  constructor(
    transport: Transport,
    user: Identity,
    mainCrdt: Uint8Array | undefined,
    onFault: (fault: string) => void
  ) {
    const engine = Engine()
    const send = (...messages: Message[]): void => void transport.send(encodeMessages(messages))
    const transform = components.Transform(engine)
    const standing = (y: number): ReturnType<typeof transform.create> => ({
      ...transform.schema.create(),
      position: { x: 8, y, z: 8 }
    })
    const avatarBase = components.AvatarBase(engine)
    const info = components.EngineInfo(engine)

    if (mainCrdt) {
      this.state.applyBatch(mainCrdt)
      void transport.send(mainCrdt)
    }
    send(
      this.put(PLAYER, transform, standing(0)),
      this.put(CAMERA, transform, standing(1.75)),
      this.put(PLAYER, components.PlayerIdentityData(engine), { address: user.userId, isGuest: user.isGuest }),
      this.put(PLAYER, avatarBase, { ...avatarBase.schema.create(), name: user.displayName }),
      this.put(CAMERA, components.CameraMode(engine), { mode: CameraType.CT_FIRST_PERSON }),
      this.put(ROOT, components.RealmInfo(engine), LOCAL_REALM)
    )
    transport.onmessage = (batch) => {
      this.bytesReceived += batch.length
      const { corrections, fault } = this.state.applyBatch(batch)
      if (fault) onFault(fault)
      const tickNumber = this.tickNumber++
      send(
        ...corrections,
        this.put(ROOT, info, { frameNumber: tickNumber, tickNumber, totalRuntime: this.seconds, sceneHidden: false })
      )
    }
  }

  private put<T>(entityId: number, { componentId, schema }: BaseComponent<T>, value: T): Message {
    const timestamp = this.state.timestamp(entityId, componentId) + 1
    const data = encodeToBytes(codecOf(schema, 'A core component'), value)
    const message = { type: CrdtMessageType.PUT_COMPONENT, entityId, componentId, timestamp, data } as const
    this.state.apply(message)
    return message
  }
}
