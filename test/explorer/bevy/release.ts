/** Deploys a scene to a World on loopback with the real command, and has Bevy load what was sent. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createSigner } from '@diorama/server/keys'
import { startContentServer } from '../../support/content-server.js'
import { type Bevy, type BevyOptions, startBevy } from '../../support/real-bevy.js'
import { writeFiles } from '../../support/scenes.js'
import { startCli } from '../../support/servers.js'
import { Tap } from './tap.js'
import { Visit } from './visit.js'

const KEY = '42'.repeat(32)
const WORLD = 'bevy.dcl.eth'

export interface Release {
  content: Awaited<ReturnType<typeof startContentServer>>
  /** Runs the release exactly as it was sent. */
  start(): Promise<Bevy>
  /** Runs it behind a tap, and waits for its first ticks. Start one visit at a time. */
  visit(options?: BevyOptions): Promise<Visit>
}

/** Changes the scene.json of a folder that the test owns. A setting of `undefined` is removed. */
export function configure(dir: string, settings: object): string {
  const json: object = JSON.parse(readFileSync(join(dir, 'scene.json'), 'utf8'))
  return writeFiles(dir, { 'scene.json': { ...json, ...settings } })
}

export async function deployRelease(dir: string, flags: string[] = []): Promise<Release> {
  configure(dir, { worldConfiguration: { name: WORLD } })
  const content = Object.assign(await startContentServer(createSigner(KEY).address), { world: WORLD })
  const command = ['deploy', '--dir', dir, '--skip-type-check', '--target-content', content.url, ...flags]
  const { code, stderr } = await startCli(command, { DCL_PRIVATE_KEY: KEY }).exited
  if (code !== 0) throw new Error(`The deployment failed: ${stderr}`)
  const [entity] = content.scenesOf(WORLD)
  const { hash } = entity.content.find(({ file }: { file: string }) => file === entity.metadata.main)
  const bundle: Buffer = content.contents.get(hash)

  async function visit({ flags = [], reaches = [] }: BevyOptions = {}): Promise<Visit> {
    const tap = await Tap.open()
    content.contents.set(hash, Buffer.from(tap.around(String(bundle))))
    // Only in its preview mode does Bevy let a scene open a socket to loopback.
    const options = { flags: ['--preview', ...flags], reaches: [tap.url, ...reaches] }
    const started = new Visit(await startBevy(content.url, options), tap)
    await started.ticks(5)
    content.contents.set(hash, bundle)
    return started
  }

  return { content, visit, start: () => startBevy(content.url) }
}
