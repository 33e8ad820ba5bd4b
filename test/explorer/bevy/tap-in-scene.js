/**
 * Runs in Bevy, ahead of a bundle whose own bytes are unchanged. It returns the `require` that the bundle is given.
 *
 * Headless Bevy shows nothing and takes no input. So this copies the bundle's batches and packets to the test, and adds
 * those that the test sends. Every call still goes to Bevy. `tap.ts` is the other end.
 */
export function tapInto(require, url) {
  const toHex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('')
  const fromHex = (hex) => Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16))
  const waiting = { toRenderer: [], toScene: [], packet: [] }
  const unsent = []
  const socket = new WebSocket(url)
  let isOpen = false
  socket.onopen = () => (isOpen = true)
  socket.onmessage = ({ data }) => {
    const { kind, hex, position } = JSON.parse(data)
    if (kind === 'move') void require('~system/RestrictedActions').movePlayerTo({ newRelativePosition: position })
    else waiting[kind].push(fromHex(hex))
  }

  function report(message) {
    unsent.push(JSON.stringify(message))
    if (isOpen) for (const text of unsent.splice(0)) socket.send(text)
  }

  const engine = require('~system/EngineApi')
  const comms = require('~system/CommunicationsController')
  const tapped = {
    '~system/EngineApi': {
      ...engine,
      async crdtGetState(request) {
        const reply = await engine.crdtGetState(request)
        report({ kind: 'state', batches: reply.data.map(toHex) })
        return reply
      },
      async crdtSendToRenderer({ data }) {
        const sent = [data, ...waiting.toRenderer.splice(0)].map(toHex).join('')
        const reply = await engine.crdtSendToRenderer({ data: fromHex(sent) })
        report({ kind: 'tick', batches: [sent, ...reply.data.map(toHex)] })
        return { data: [...reply.data, ...waiting.toScene.splice(0)] }
      }
    },
    '~system/CommunicationsController': {
      ...comms,
      async sendBinary(request) {
        const groups = [{ address: [], data: request.data }, ...(request.peerData ?? [])]
        const packets = groups.flatMap(({ address, data }) => data.map((bytes) => ({ to: address, hex: toHex(bytes) })))
        const reply = await comms.sendBinary(request)
        if (packets.length > 0) report({ kind: 'packets', packets })
        return { data: [...reply.data, ...waiting.packet.splice(0)] }
      }
    }
  }
  return (name) => tapped[name] ?? require(name)
}
