/** Real `diorama edit` processes, and the two ways in which editors reach a scene. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { WebSocket } from 'ws'
import { afterTest, startCli } from './servers.js'

export async function startEditor(dir) {
  const cli = startCli(['edit', '--dir', dir, '--no-browser'])
  const { msg } = await cli.logged((line) => line.msg.includes('Editor:'))
  return { ...cli, url: msg.split(' ').at(-1) }
}

/** Dials a preview's data layer. By default it has the headers of the Creator Hub's editor. */
export function dialDataLayer(url, headers = {}) {
  const { port } = new URL(url)
  const socket = new WebSocket(`ws://127.0.0.1:${port}/data-layer`, {
    headers: {
      host: `localhost:${port}`,
      origin: 'http://localhost:51234',
      'user-agent': 'Mozilla/5.0 (Windows NT 10.0) Chrome/140.0.0.0 Electron/38.0.0 Safari/537.36',
      ...headers
    }
  })
  socket.on('error', () => {})
  afterTest(() => socket.terminate())
  return socket
}

/** The editor does not save a change that comes within 100 ms of its last save, until another change follows. */
export const pauseBetweenEdits = () => setTimeout(300)

/** The values of one component in the editor's composite, by entity. */
export function savedValues(dir, name) {
  const { components } = JSON.parse(readFileSync(join(dir, 'assets/scene/main.composite'), 'utf8'))
  const data = components.find((each) => each.name === name)?.data ?? {}
  return Object.fromEntries(Object.entries(data).map(([entity, { json }]) => [entity, json]))
}
