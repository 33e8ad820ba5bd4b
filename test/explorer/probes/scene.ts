/** The probe scene's folder, and how its answers are read and compared. */
import { readdirSync, readFileSync } from 'node:fs'
import { gltf, skinned } from '../../support/models.js'
import { createScene, SCENE_JSON } from '../../support/scenes.js'

const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8')

export const COLOURS = JSON.parse(read('src/colours.json'))
/** What the real explorer answered. `RECORD_PROBES=1 npm run test:explorer -- probes` writes it. */
export const ANSWERS_FILE = new URL('answers.json', import.meta.url)
export const recordedAnswers = () => JSON.parse(read('answers.json'))
/** What Bevy answered. `RECORD_PROBES=1 npm run test:explorer -- bevy-probes` writes it. */
export const BEVY_ANSWERS_FILE = new URL('bevy-answers.json', import.meta.url)
export const recordedBevyAnswers = (): Record<string, unknown> => JSON.parse(read('bevy-answers.json'))

/** The text of a file of answers: one to a line, in order. */
export function formatAnswers(answers: Record<string, unknown>): string {
  const sorted = Object.entries(answers).sort(([a], [b]) => a.localeCompare(b))
  return `{\n${sorted.map(([name, answer]) => `  ${JSON.stringify(name)}: ${JSON.stringify(answer)}`).join(',\n')}\n}\n`
}

const square = (name, more = {}) => [{ name, mesh: 0, ...more }]
const sliding = (name, z) => [name, [0, 'translation', [0, 0.5], [0, 0, 0, 0, 0, z]]]

function withLostTexture(json, accessor) {
  Object.assign(json, { images: [{ uri: 'lost.png' }], textures: [{ source: 0 }] })
  json.materials[0].pbrMetallicRoughness.baseColorTexture = { index: 0 }
  json.meshes[0].primitives[0].attributes.TEXCOORD_0 = accessor([0, 0, 1, 0, 1, 1, 0, 1], 2)
}

const SOURCES = readdirSync(new URL('src', import.meta.url)).map((name) => [`src/${name}`, read(`src/${name}`)])

/** The entry `probes` is for an explorer with a screen and a pointer, and `headless` for one with neither. */
export const createProbeScene = (entry: 'probes' | 'headless' = 'probes') =>
  createScene(`export * from './${entry}'`, {
    ...Object.fromEntries(SOURCES),
    'scene.json': {
      ...SCENE_JSON,
      spawnPoints: [{ default: true, position: { x: 8, y: 0, z: 2 }, cameraTarget: { x: 8, y: 1.75, z: 16 } }]
    },
    'plain.gltf': gltf(square('Wall')),
    'late.gltf': gltf(square('Late')),
    'collider.gltf': gltf(square('Wall_collider')),
    'capitals.gltf': gltf(square('Wall_COLLIDER')),
    'numbered.gltf': gltf(square('Floor_collider.001')),
    'parent.gltf': gltf([{ name: 'Group_collider', children: [1] }, ...square('Wall')]),
    'aside.gltf': gltf(square('Wall_collider', { translation: [0.8, 0, 0.3] })),
    'turned.gltf': gltf(square('Wall_collider', { rotation: [0, 0.258819, 0, 0.965926] })),
    'skinned.gltf': gltf([...square('Body'), { name: 'Bone' }], { change: skinned }),
    'untextured.gltf': gltf(square('Wall'), { change: withLostTexture }),
    'door.gltf': gltf(square('Door_collider'), { clips: [sliding('open', 0.8), sliding('close', -0.6)] }),
    'broken.glb': 'This is no model.'
  })

/** From the lines that the scene has logged after "probe:". */
export const answersIn = (lines) =>
  Object.fromEntries(
    lines.flatMap((line) => {
      const [, name, json] = /^(.+?) = (.*)$/.exec(line) ?? []
      return name ? [[name, JSON.parse(json)]] : []
    })
  )

/** By the start of a probe's name. Any other number must be within 0.02, be it metres or a part of a normal. */
const TOLERANCES = {
  // An explorer's cylinder has flat sides, whose normals are up to half a side off.
  'ray: cylinder': 0.1,
  'ray: cone': 0.1,
  // In metres. An explorer's avatar breathes and sways.
  attach: 0.2,
  // In pixels.
  ui: 1,
  'ui: a ': 4
}

export function agree(name, ours, theirs) {
  const tolerance = Object.entries(TOLERANCES).findLast(([start]) => name.startsWith(start))?.[1] ?? 0.02
  if (typeof ours === 'number' && typeof theirs === 'number') return Math.abs(ours - theirs) <= tolerance
  if (!Array.isArray(ours) || !Array.isArray(theirs)) return ours === theirs
  return ours.length === theirs.length && ours.every((each, i) => agree(name, each, theirs[i]))
}
