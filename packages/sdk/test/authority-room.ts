import { jest } from '@jest/globals'
import { SERVER_ADDRESS } from '@diorama/crdt'
import { components, Engine } from '@diorama/ecs'
import { connectAuthority } from '@diorama/sdk/network/authority/index'

/**
 * Engines with an authoritative server, each of which may define other things, as bundles of different versions do. The
 * room outlives its server, as on the hosted service. A packet takes one tick.
 */
export function createAuthorityRoom() {
  const ends = new Map()

  async function start(address, define, { isPartial = false } = {}) {
    const engine = Engine()
    const hooks = {}
    const end = { engine, address, inbox: [], isOnline: true, Transform: components.Transform(engine) }
    const isServer = address === SERVER_ADDRESS
    end.send = (packet, to = []) => {
      const frame = Uint8Array.of(address.length, ...Buffer.from(address), ...packet)
      for (const other of ends.values())
        if (other !== end && other.isOnline && end.isOnline && (to.length === 0 || to.includes(other.address)))
          other.inbox.push(frame.slice())
    }
    end.network = connectAuthority(engine, {
      hooks,
      isPartial,
      isServer: () => isServer,
      getUserData: async () => ({ data: { userId: address } }),
      watchConnection: (listener) => (end.setConnected = (isOnline) => listener((end.isOnline = isOnline))),
      async sendBinary({ peerData }) {
        for (const { data, address: to } of peerData) for (const packet of data) end.send(packet, to)
        return { data: end.inbox.splice(0) }
      }
    })
    end.tick = async () => {
      await hooks.beforeTick()
      await engine.update(1 / 30)
    }
    await Promise.resolve()
    Object.assign(end, define(end))
    end.setConnected(true)
    ends.set(address, end)
    return end
  }

  let joined = 0
  return {
    /** Starts the server, in place of any earlier one. */
    serve: (define) => start(SERVER_ADDRESS, define),
    join: (define, options) => start(options?.address ?? `0xa${joined++}`, define, options),
    /** Needs jest's fake timers. */
    async advance(ticks = 8, some = [...ends.values()]) {
      for (let tick = 0; tick < ticks; tick++) {
        jest.advanceTimersByTime(33)
        for (const end of some) await end.tick()
      }
    }
  }
}

/** Gives each test a clock of its own, and returns the list of its warnings. */
export function useClockAndWarnings() {
  const warnings = []
  beforeEach(() => {
    warnings.length = 0
    jest.useFakeTimers({ doNotFake: ['nextTick', 'queueMicrotask', 'performance'] })
    jest.spyOn(console, 'warn').mockImplementation((text) => void warnings.push(text))
  })
  afterEach(() => {
    jest.useRealTimers()
    jest.restoreAllMocks()
  })
  return warnings
}
