/** Finds what lets a scene build and run here, and would still stop it from being deployed, or a player from arriving. */
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { fileKeyOf } from '@diorama/ecs/internal'
import { areConnected } from '@diorama/ecs'
import { isObject, type JsonFile, type JsonObject, readJson } from '../project/files.js'
import type { Project } from '../project/project.js'
import { createSceneFiles, MAX_FILE_BYTES } from './scene-files.js'

const MEGABYTE = 1024 * 1024
const PARCEL_METRES = 16
/** Genesis City's limits. Those of a World depend on its owner. */
const CITY = { least: -150, mostX: 163, mostY: 158, bytesPerParcel: 15 * MEGABYTE }

type Settings = Pick<Project, 'dir' | 'sceneJson'>

/** What is wrong, to follow the name of its field in scene.json. With no field, it is a whole sentence. */
export type Finding = [field: (string | number)[], complaint: string]

const coordinatesOf = (parcel: string): { x: number; y: number } => {
  const [x, y] = parcel.split(',').map(Number)
  return { x, y }
}
const megabytes = (bytes: number): string => `${(bytes / MEGABYTE).toFixed(1)} MB`

function* parcelFindings({ sceneJson: { scene, worldConfiguration } }: Settings): Iterable<Finding> {
  const parcels = scene.parcels.map(coordinatesOf)
  if (!areConnected(parcels))
    yield [['scene', 'parcels'], 'are not all joined side by side. Add the parcels between them, or split the scene.']
  const outside = parcels.findIndex(({ x, y }) => Math.min(x, y) < CITY.least || x > CITY.mostX || y > CITY.mostY)
  if (outside >= 0 && !worldConfiguration)
    yield [['scene', 'parcels', outside], 'is outside Genesis City. Correct it, or add a "worldConfiguration".']
}

function* spellingFindings({ sceneJson: { scene } }: Settings, saved: JsonObject): Iterable<Finding> {
  const given = saved.scene as { base: string; parcels: string[] }
  const respelt = given.parcels.findIndex((parcel, i) => parcel !== scene.parcels[i])
  if (respelt >= 0)
    yield [['scene', 'parcels', respelt], `is refused by servers. Write it as "${scene.parcels[respelt]}".`]
  if (given.base !== scene.base) yield [['scene', 'base'], `is refused by servers. Write it as "${scene.base}".`]
}

function* spawnFindings({ sceneJson: { scene, spawnPoints = [] } }: Settings): Iterable<Finding> {
  const base = coordinatesOf(scene.base)
  /** A point on an edge belongs to the parcels on both sides. */
  const parcelsAt = (metres: number): number[] => [
    Math.floor(metres / PARCEL_METRES),
    Math.ceil(metres / PARCEL_METRES) - 1
  ]
  const isInside = (x: number, z: number): boolean =>
    parcelsAt(x).some((east) =>
      parcelsAt(z).some((north) => scene.parcels.includes(`${base.x + east},${base.y + north}`))
    )

  for (const [i, { position }] of (spawnPoints as { position: Record<string, number | number[]> }[]).entries()) {
    const field = ['spawnPoints', i, 'position']
    const axes = [position.x, position.y, position.z]
    const [xs, ys, zs] = axes.map((axis) => [axis].flat())
    if (!xs.every((x) => zs.every((z) => isInside(x, z))))
      yield [
        field,
        `is outside the scene's parcels. It is in metres from the corner of the base parcel, ${scene.base}.`
      ]
    if (ys.some((y) => y < 0)) yield [field, 'is under the ground. Give it a y of 0 or more.']
    if (axes.some(Array.isArray) && !axes.every(Array.isArray))
      yield [field, 'mixes numbers and ranges, which servers refuse. Write all three as ranges, such as [1, 1].']
  }
}

/** A deployment counts its own total, since it has the bundle and knows which files are alike. */
function* fileFindings({ dir, sceneJson }: Settings, countsTotal: boolean): Iterable<Finding> {
  const files = createSceneFiles(dir)
  const { main, display, scene, worldConfiguration } = sceneJson
  const mainCause = files.whyLeftOut(main)
  if (mainCause) yield [['main'], `is "${main}", which ${mainCause}`]

  const thumbnail = isObject(display) && display.navmapThumbnail
  if (
    typeof thumbnail === 'string' &&
    thumbnail &&
    !files.list().some((path) => fileKeyOf(path) === fileKeyOf(thumbnail))
  ) {
    const cause = files.whyLeftOut(thumbnail) ?? "is not among the scene's files. Name a picture in the scene's folder."
    yield [['display', 'navmapThumbnail'], `is "${thumbnail}", which ${cause}`]
  }

  // The bundle is left out, since one for development is many times its deployed size.
  const sizes = files.list().flatMap((path) => (path === main ? [] : { path, bytes: statSync(join(dir, path)).size }))
  for (const { path, bytes } of sizes)
    if (bytes > MAX_FILE_BYTES)
      yield [
        [],
        `${path} has ${megabytes(bytes)}, and servers take no file over 50 MB. Shrink it, or list it in .dclignore.`
      ]
  const total = sizes.reduce((sum, { bytes }) => sum + bytes, 0)
  const allowed = scene.parcels.length * CITY.bytesPerParcel
  if (countsTotal && total > allowed && !worldConfiguration)
    yield [
      ['scene', 'parcels'],
      `allow ${megabytes(allowed)} of files, and the scene has ${megabytes(total)}. List those that it does not need in .dclignore.`
    ]
  for (const [first, second] of files.clashes())
    yield [[], `${first} and ${second} differ only in letter case, so explorers take them for one file. Rename one.`]
}

function* runtimeFindings({ sceneJson: { runtimeVersion } }: Settings): Iterable<Finding> {
  if (runtimeVersion !== '7')
    yield [['runtimeVersion'], 'must be "7", or explorers will take this bundle for one of an older SDK.']
}

function* settingFindings({ sceneJson: { worldConfiguration, serverUrl } }: Settings): Iterable<Finding> {
  if (typeof serverUrl === 'string' && /^ws:\/\/(?!(localhost|127\.[\d.]+|\[::1])[:/])/.test(serverUrl))
    yield [
      ['serverUrl'],
      'starts with ws://, which explorers refuse outside a preview. Put TLS in front of the server, and write wss://.'
    ]
  const name = isObject(worldConfiguration) ? worldConfiguration.name : undefined
  if (worldConfiguration && !(typeof name === 'string' && /\.eth$/i.test(name)))
    yield [['worldConfiguration', 'name'], 'must be the name of a World, such as "my-name.dcl.eth".']
}

function describe(file: JsonFile, [field, complaint]: Finding): string {
  if (field.length === 0) return complaint
  const name = field.map((part) => (typeof part === 'number' ? `[${part}]` : `.${part}`)).join('')
  return `${file.placeOf(field)}: "${name.slice(1)}" ${complaint}`
}

export function deployWarnings(project: Project): string[] {
  const file = readJson(join(project.dir, 'scene.json'), 'scene.json')
  const findings = [
    ...parcelFindings(project),
    ...spellingFindings(project, file.value),
    ...spawnFindings(project),
    ...fileFindings(project, true),
    ...runtimeFindings(project),
    ...settingFindings(project)
  ]
  return findings.map((finding) => `warning: ${describe(file, finding)}`)
}

/**
 * The same for `diorama deploy`, which adds findings of its own. It sends the plain form of scene.json, so spellings do
 * not matter to it. A spawn point is only warned of, since servers take one that is badly placed.
 */
export function deployProblems(project: Settings, more: Finding[]): { errors: string[]; warnings: string[] } {
  const file = readJson(join(project.dir, 'scene.json'), 'scene.json')
  const errors = [...parcelFindings(project), ...fileFindings(project, false), ...settingFindings(project), ...more]
  return {
    errors: errors.map((finding) => describe(file, finding)),
    warnings: Array.from(spawnFindings(project), (finding) => `warning: ${describe(file, finding)}`)
  }
}
