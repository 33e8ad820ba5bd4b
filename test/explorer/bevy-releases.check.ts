/** Every example and template, deployed as a release and played in Bevy. */
import { cpSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { freePort } from '../../scripts/cluster-services.js'
import { createFolder, diorama, ROOT } from '../support/scenes.js'
import { startServer } from '../support/servers.js'
import { ALONE, AMONG_PEERS, WITH_SERVER } from './bevy/plays.js'
import { configure, deployRelease, type Release } from './bevy/release.js'
import { connectRoom } from './bevy/scene-room.js'
import type { Visit } from './bevy/visit.js'

const TIMEOUT_MS = 300_000
const SCENES = Object.keys({ ...ALONE, ...AMONG_PEERS, ...WITH_SERVER })
/** CI plays the templates, which between them have the three APIs, peers and a server. */
const titled = <Play>(plays: Record<string, Play>): { title: string; name: string; play: Play }[] =>
  Object.entries(plays).map(([name, play]) => ({
    title: name.startsWith('templates/') ? `${name}, in the short form` : name,
    name,
    play
  }))

async function copyOf(name: string): Promise<string> {
  const dir = createFolder()
  if (name.startsWith('examples/')) cpSync(join(ROOT, name), dir, { recursive: true })
  else expect(await diorama('init', '--dir', dir, '--template', basename(name))).toMatchObject({ code: 0 })
  return dir
}

/** A server that is not Diorama's runs the public bundle, so no file can be kept from players. */
const forAnyServer = (dir: string): string => configure(dir, { serverFiles: undefined })

async function expectStillRunning(...visits: Visit[]): Promise<void> {
  for (const visit of visits) {
    await visit.ticks(10)
    expect(visit.bevy.errors()).toEqual([])
  }
}

/** In a preview's realm, a scene's server keeps its values at the realm's own address. */
function addStorage({ content }: Release): void {
  const values = new Map<string, string>()
  content.intercept = async (request, response) => {
    if (!request.url.startsWith('/values/')) return false
    if (request.method === 'PUT') values.set(request.url, await text(request))
    response.writeHead(values.has(request.url) ? 200 : 404).end(values.get(request.url) ?? '{}')
    return true
  }
}

it('has a play for every example and template, in the short form', () => {
  const foldersOf = (path: string): string[] => readdirSync(join(ROOT, path)).map((name) => `${basename(path)}/${name}`)
  const scenes = [...foldersOf('examples'), ...foldersOf('packages/cli/templates')]
  const noScenes = ['templates/common', 'templates/library']
  expect(SCENES.toSorted()).toEqual(scenes.filter((name) => !noScenes.includes(name)).sort())
})

it.each(SCENES)(
  'ticks the very bytes of %s outside a preview, with no error',
  async (name) => {
    const bevy = await (await deployRelease(forAnyServer(await copyOf(name)))).start()
    await bevy.until(() => bevy.reportedTick() > 30)
    expect(bevy.errors()).toEqual([])
  },
  TIMEOUT_MS
)

it.each(titled(ALONE))(
  'plays $title',
  async ({ name, play }) => {
    const visit = await (await deployRelease(await copyOf(name))).visit()
    await play(visit)
    await expectStillRunning(visit)
  },
  TIMEOUT_MS
)

it.each(titled(AMONG_PEERS))(
  'plays between two Bevys $title',
  async ({ name, play }) => {
    const release = await deployRelease(await copyOf(name))
    const [first, second] = [await release.visit(), await release.visit()]
    await connectRoom([first, second])
    await play(first, second)
    await expectStillRunning(first, second)
  },
  TIMEOUT_MS
)

it.each(titled(WITH_SERVER))(
  "joins Diorama's server of $title",
  async ({ name, play }) => {
    const port = String(await freePort())
    const host = `127.0.0.1:${port}`
    const dir = configure(await copyOf(name), { serverUrl: `ws://${host}/` })
    const release = await deployRelease(dir)
    const server = await startServer(dir, [
      '--port',
      port,
      '--public-address',
      host,
      '--content-server',
      release.content.url
    ])
    const visit = await release.visit({ reaches: [server.url] })
    await play(visit, () => {})
    await expectStillRunning(visit)
    expect(server.lines).toContainEqual(
      expect.objectContaining({ event: 'joined', address: await visit.bevy.address() })
    )
  },
  TIMEOUT_MS
)

it.each(titled(WITH_SERVER))(
  'is the server of $title',
  async ({ name, play }) => {
    const release = await deployRelease(forAnyServer(await copyOf(name)))
    addStorage(release)
    const server = await release.visit({ flags: ['--server-mode'] })
    const player = await release.visit()
    await play(player, (await connectRoom([player], server)).sharePositions)
    await expectStillRunning(player, server)
  },
  TIMEOUT_MS
)
