/** The test's end of `tap-in-scene.js`: a copy of all that a bundle and Bevy tell each other, and a way to add to it. */
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import { CrdtMessageType, CrdtState, encodeMessages } from '@diorama/crdt'
import { codecOf, createInput, decode, encodeToBytes } from '@diorama/ecs/internal'
import { core, type Vector } from '@diorama/world'
import { type WebSocket, WebSocketServer } from 'ws'
import { afterTest } from '../../support/servers.js'

export type ComponentName = keyof typeof core
export type ValueOf<Name extends ComponentName> = ReturnType<(typeof core)[Name]['schema']['deserialize']>
type Receiver = 'toRenderer' | 'toScene'

type Report =
  { kind: 'state' | 'tick'; batches: string[] } | { kind: 'packets'; packets: { to: string[]; hex: string }[] }

/** The test's writes beat any that the bundle or Bevy makes in the life of a test. */
const FIRST_TIMESTAMP = 1_000_000
const SOURCE = readFileSync(new URL('tap-in-scene.js', import.meta.url), 'utf8').replace('export function', 'function')

const codecFor = (name: ComponentName) => codecOf(core[name].schema, name)

export class Tap {
  /** How many batches Bevy has answered. */
  ticks = 0
  /** Called with each packet that Bevy has accepted from the bundle. With no addresses, it is for all. */
  onPacket: (packet: Uint8Array, to: string[]) => void = () => {}
  private readonly state = new CrdtState()
  private socket: WebSocket | undefined
  private timestamp = FIRST_TIMESTAMP

  private constructor(readonly url: string) {}

  static async open(): Promise<Tap> {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 })
    await once(server, 'listening')
    afterTest(() => server.close())
    const tap = new Tap(`ws://127.0.0.1:${(server.address() as AddressInfo).port}`)
    server.on('connection', (socket) => {
      tap.socket = socket
      socket.on('message', (text) => tap.receive(JSON.parse(String(text))))
      // The connection is reset when Bevy is ended.
      socket.on('error', () => {})
    })
    return tap
  }

  /** The text to serve in place of a bundle. */
  around(bundle: string): string {
    return `(function (require) {${bundle}\n}).call(this, (${SOURCE})(require, ${JSON.stringify(this.url)}))`
  }

  get<Name extends ComponentName>(entity: number, name: Name): ValueOf<Name> | undefined {
    const bytes = this.state.get(entity, core[name].componentId)
    return bytes && (decode(codecFor(name), createInput(bytes)) as ValueOf<Name>)
  }

  entitiesWith(name: ComponentName): number[] {
    return this.state.entities().filter((entity) => this.state.get(entity, core[name].componentId))
  }

  all<Name extends ComponentName>(name: Name): ValueOf<Name>[] {
    return this.entitiesWith(name).map((entity) => this.get(entity, name)!)
  }

  /** A timestamp later than each one before. */
  nextTimestamp(): number {
    return ++this.timestamp
  }

  put<Name extends ComponentName>(kind: Receiver, entity: number, name: Name, value: ValueOf<Name>): void {
    this.write(kind, CrdtMessageType.PUT_COMPONENT, entity, name, value)
  }

  /** Gives the scene an event, as if Bevy had sent it. */
  append<Name extends ComponentName>(entity: number, name: Name, value: ValueOf<Name>): void {
    this.write('toScene', CrdtMessageType.APPEND_VALUE, entity, name, value)
  }

  /** Gives the scene a packet, in the layout that `sendBinary` returns. */
  deliver(packet: Uint8Array, sender: string): void {
    const hex = Buffer.concat([Uint8Array.of(sender.length), Buffer.from(sender), packet]).toString('hex')
    this.order({ kind: 'packet', hex })
  }

  /** Asks Bevy to move its player. */
  move(position: Vector): void {
    this.order({ kind: 'move', position })
  }

  private write<Name extends ComponentName>(
    kind: Receiver,
    type: CrdtMessageType.PUT_COMPONENT | CrdtMessageType.APPEND_VALUE,
    entityId: number,
    name: Name,
    value: ValueOf<Name>
  ): void {
    const { componentId } = core[name]
    const data = encodeToBytes(codecFor(name), value)
    const batch = encodeMessages([{ type, entityId, componentId, timestamp: this.nextTimestamp(), data }])
    this.order({ kind, hex: Buffer.from(batch).toString('hex') })
  }

  private order(order: object): void {
    if (!this.socket) throw new Error('The scene has not started yet.')
    this.socket.send(JSON.stringify(order))
  }

  private receive(report: Report): void {
    if (report.kind === 'packets') {
      for (const { hex, to } of report.packets) this.onPacket(Buffer.from(hex, 'hex'), to)
      return
    }
    for (const hex of report.batches) this.state.applyBatch(Buffer.from(hex, 'hex'))
    if (report.kind === 'tick') this.ticks++
  }
}
