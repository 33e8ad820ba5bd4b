import { startBevy } from '../support/real-bevy.js'
import { createScene, SCENE_JSON } from '../support/scenes.js'
import { startPreview } from '../support/servers.js'
import { PROBE_SCENE } from './probe-scene.js'

const TIMEOUT_MS = 300_000

it(
  "plays a development bundle from a preview, and proves its player to the preview's server",
  async () => {
    const settings = { ...SCENE_JSON, authoritativeMultiplayer: true, serverUrl: 'wss://play.example.com/scenes/probe' }
    const preview = await startPreview(createScene(PROBE_SCENE, { 'scene.json': settings }))
    const bevy = await startBevy(preview.url, { flags: ['--preview'] })
    expect(await bevy.logged(/^probe: started/)).toBe('probe: started development')
    expect(await bevy.logged(/^probe: proven/)).toBe(`probe: proven ${await bevy.address()}`)
    await bevy.logged(/^probe: count 0$/)
    await bevy.logged(/^probe: mover 5,14$/)
    expect(bevy.errors()).toEqual([])
  },
  TIMEOUT_MS
)

// The other tests take an empty list of errors for success, which holds only while Bevy's output is understood.
it.each([
  ['at its top level', "export function main() {}\nthrow new Error('on purpose')"],
  ['in a promise', "export const main = () => void Promise.reject(new Error('on purpose'))"]
])(
  'reports the error of a scene that fails %s',
  async (_, source) => {
    const bevy = await startBevy((await startPreview(createScene(source))).url, { flags: ['--preview'] })
    expect(await bevy.until(() => bevy.errors()[0])).toContain('on purpose')
  },
  TIMEOUT_MS
)
