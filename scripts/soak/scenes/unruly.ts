/** Does to its server whatever a player's message names, on every tick for two seconds. */
import { engine, Schemas } from '@dcl/sdk/ecs'
import { isServer, registerMessages } from '@dcl/sdk/network'
import { Storage } from '@dcl/sdk/server'
import { sendBinary } from '~system/CommunicationsController'
import { crdtSendToRenderer } from '~system/EngineApi'
import { readFile } from '~system/Runtime'

const room = registerMessages({ misbehave: Schemas.String })
const times = <T>(length: number, make: (i: number) => T): T[] => Array.from({ length }, (_, i) => make(i))
const ignore = () => {}
const megabyte = 'x'.repeat(1e6)
const hoard: unknown[] = []
let count = 1000

const MISDEEDS: Record<string, () => unknown> = {
  logs: () => times(200, () => console.log(megabyte)),
  errors: () => times(20, () => Promise.reject(new Error(count++ + megabyte))),
  components() {
    const data = new Uint8Array(8e6)
    data.set(new Uint8Array(Uint32Array.of(data.length, 1, count++, 99_999, 1, data.length - 24).buffer))
    return crdtSendToRenderer({ data })
  },
  reads: () => Storage.set('big', megabyte.slice(5e5)).then(() => times(50, () => Storage.get('big'))),
  lists: () => times(20, () => Storage.getValues({ limit: 1000 })),
  writes: () => times(4, () => Storage.set(`key ${count++}`, megabyte.slice(9e5))),
  addresses: () => times(20, () => Storage.player.set(megabyte.slice(0, 1000) + count++, 'key', 1)),
  broadcasts: () => sendBinary({ data: Array(400).fill(new Uint8Array(12_000)), peerData: [] }),
  crumbs: () => sendBinary({ data: Array(20_000).fill(new Uint8Array(1)), peerData: [] }),
  copies: () => sendBinary({ data: Array(1000).fill(new Uint8Array(8e6)), peerData: [] }),
  files: () => times(20, () => readFile({ fileName: 'film.mp4' }).then(ignore, ignore)),
  heap: () => hoard.push(times(4, () => new Uint8Array(1e6))),
  loop() {
    for (;;) count++
  }
}

export function main() {
  if (!isServer()) return
  room.onMessage('misbehave', (name) => {
    const system = () => void MISDEEDS[name]()
    engine.addSystem(system)
    setTimeout(() => engine.removeSystem(system), 2000)
  })
}
