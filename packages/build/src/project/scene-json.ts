import { isAbsolute, join, posix, resolve } from 'node:path'
import { isLibrary } from '../library/manifest.js'
import { isFile, isObject, type JsonFile, type JsonObject, readJson } from './files.js'
import { ProjectError } from './project-error.js'

/** scene.json, checked and in its plain form: parcels as `"x,y"`, and `main` with forward slashes. */
export interface SceneJson extends JsonObject {
  main: string
  scene: { base: string; parcels: string[] }
  authoritativeMultiplayer?: boolean
  serverUrl?: string
  /** Files, folders and patterns that no player may get any part of. */
  serverFiles?: string[]
  logsPermissions?: string[]
  /** With `false`, players' uncaught errors are not sent to the scene's own server. */
  reportPlayerErrors?: boolean
  serverInstances?: { players: number; max?: number }
  serverStrict?: boolean
  serverMovement?:
    | false
    | {
        maxSpeed?: number
        maxPush?: number
        walls?: boolean
        gravity?: boolean
        doubleJump?: boolean
        glider?: boolean
        clientTeleports?: boolean
      }
}

const PARCEL = /^\s*([+-]?\d+)\s*,\s*([+-]?\d+)\s*$/
/** Of a spawn point in metres, and of a parcel. */
const MAX_COORDINATE = 1e9

const isCoordinate = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= MAX_COORDINATE

/** Whether explorers join a server of the author's own, and not one of Decentraland's hosted service. */
export const hasOwnServer = ({ serverUrl, authoritativeMultiplayer }: SceneJson): boolean =>
  Boolean(serverUrl && authoritativeMultiplayer)

export function readSceneJson(dir: string): SceneJson {
  const path = join(dir, 'scene.json')
  if (isLibrary(dir))
    throw new ProjectError(
      `${resolve(dir)} holds a library, which has no scene. Use "diorama build" and "diorama test" there. To see the library run, install it in a scene, and name that scene's folder with --dir.`
    )
  if (!isFile(path))
    throw new ProjectError(
      `There is no scene.json in ${dir}. Name the scene's folder with --dir, or make a scene with "diorama init".`
    )
  const file = readJson(path, 'scene.json')
  checkSpawnPoints(file)
  checkServerSettings(file)
  return { ...file.value, ...readServerUrl(file), main: readMain(file), scene: readParcels(file) }
}

function readMain(file: JsonFile): string {
  const { main } = file.value
  const path = typeof main === 'string' ? posix.normalize(main.trim().replaceAll('\\', '/')) : ''
  if (/\.(xml|html)$/.test(path))
    file.refuse(
      ['main'],
      'a static scene is not supported. Move its tags into the render() of a scene.tsx, and set "main" to "scene.js".'
    )
  if (!path.endsWith('.js')) file.refuse(['main'], '"main" must name the .js file to build. Set it to "bin/index.js".')
  if (isAbsolute(path) || /^(\.\.\/|[a-z]:)/i.test(path))
    file.refuse(['main'], `"main" is ${path}, outside the scene's folder. Set it to "bin/index.js".`)
  return path
}

function checkSpawnPoints(file: JsonFile): void {
  const { spawnPoints = [] } = file.value
  if (!Array.isArray(spawnPoints))
    return file.refuse(['spawnPoints'], '"spawnPoints" must be a list. Write it as [{ "position": ... }].')
  const isRange = (value: unknown): boolean => Array.isArray(value) && value.length > 0 && value.every(isCoordinate)
  spawnPoints.forEach((point: JsonObject | null, i) => {
    for (const key of point?.cameraTarget === undefined ? ['position'] : ['position', 'cameraTarget']) {
      const value = point?.[key]
      if (
        isObject(value) &&
        [value.x, value.y, value.z].every((each) => isCoordinate(each) || (key === 'position' && isRange(each)))
      )
        continue
      file.refuse(
        ['spawnPoints', i, key],
        `the ${key} of spawn point ${i + 1} needs a number for each of x, y and z, up to a billion. Write it as { "x": 8, "y": 0, "z": 8 }.`
      )
    }
  })
}

function checkServerSettings(file: JsonFile): void {
  const { authoritativeMultiplayer, logsPermissions = [], serverMovement = false } = file.value
  for (const name of ['authoritativeMultiplayer', 'serverStrict', 'reportPlayerErrors'])
    if (typeof (file.value[name] ?? false) !== 'boolean')
      file.refuse([name], `"${name}" must be true or false, without quotes.`)
  checkServerFiles(file)
  if (!authoritativeMultiplayer) return
  if (!Array.isArray(logsPermissions) || !logsPermissions.every((address) => typeof address === 'string'))
    file.refuse(['logsPermissions'], '"logsPermissions" must be a list of addresses. Write it as ["0x..."].')
  checkInstances(file)
  if (serverMovement === false) return
  const example = 'Write it as false, or as { "maxSpeed": 10, "walls": true, "clientTeleports": false }.'
  if (!isObject(serverMovement)) return file.refuse(['serverMovement'], `"serverMovement" is not usable. ${example}`)
  for (const [key, value] of Object.entries(serverMovement)) {
    const isSwitch =
      ['walls', 'gravity', 'doubleJump', 'glider', 'clientTeleports'].includes(key) && typeof value === 'boolean'
    const isSpeed = typeof value === 'number' && (key === 'maxSpeed' ? value > 0 : key === 'maxPush' && value >= 0)
    if (!isSwitch && !isSpeed)
      file.refuse(['serverMovement', key], `"${key}" in "serverMovement" is not usable. ${example}`)
  }
}

function checkServerFiles({ value, refuse }: JsonFile): void {
  const misspelt = Object.keys(value).find(
    (key) => key !== 'serverFiles' && /^server[-_ ]?(only)?[-_ ]?files?$/i.test(key)
  )
  if (misspelt) refuse([misspelt], `"${misspelt}" is no setting, and would keep nothing private. Write "serverFiles".`)
  const { serverFiles = [], authoritativeMultiplayer } = value
  if (!Array.isArray(serverFiles) || !serverFiles.every((each) => typeof each === 'string'))
    return refuse(['serverFiles'], '"serverFiles" must be a list of paths. Write it as ["src/server.ts"].')
  const stray = serverFiles.findIndex((each) => /^\s*(!|[.\\/\s]*$)|(^|[\\/])\.\.([\\/]|$)/.test(each))
  if (stray >= 0)
    refuse(
      ['serverFiles', stray],
      `"${serverFiles[stray]}" in "serverFiles" is not usable. Name a file or a folder inside the scene's folder.`
    )
  if (serverFiles.length > 0 && !authoritativeMultiplayer)
    refuse(['serverFiles'], '"serverFiles" needs a server. Add "authoritativeMultiplayer": true, or remove the list.')
}

/** In the form that a server sees it dialled: with the host in lower case, and no default port. */
function readServerUrl(file: JsonFile): Pick<SceneJson, 'serverUrl'> {
  const { serverUrl, authoritativeMultiplayer } = file.value
  if (serverUrl === undefined || !authoritativeMultiplayer) return {}
  const text = String(serverUrl).trim().replace(/^http/i, 'ws')
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url && /^wss?:$/.test(url.protocol) && !/[?#@]/.test(url.href)) return { serverUrl: url.href }
  return file.refuse(
    ['serverUrl'],
    '"serverUrl" must be the address of the scene on your server, with no query or password. Write it as "wss://play.example.com/scenes/my-scene".'
  )
}

function checkInstances(file: JsonFile): void {
  const { serverInstances: given = { players: 1 } } = file.value
  const { players, max = 1, ...others } = isObject(given) ? given : ({} as JsonObject)
  const isUpTo = (value: unknown, most: number): boolean =>
    Number.isInteger(value) && (value as number) >= 1 && (value as number) <= most
  if (!isUpTo(players, 224) || !isUpTo(max, 10_000) || Object.keys(others).length > 0)
    file.refuse(
      ['serverInstances'],
      '"serverInstances" is not usable. Write it as { "players": 20, "max": 10 }, with up to 224 players and 10000 instances.'
    )
}

function readParcels(file: JsonFile): SceneJson['scene'] {
  const { scene } = file.value
  if (!isObject(scene) || !Array.isArray(scene.parcels) || scene.parcels.length === 0) {
    return file.refuse(
      ['scene', 'parcels'],
      'the scene has no parcels. Add "scene": { "base": "0,0", "parcels": ["0,0"] }.'
    )
  }
  const read = (value: unknown, ...at: (string | number)[]): string => {
    const match = typeof value === 'string' && PARCEL.exec(value)
    if (match && isCoordinate(Number(match[1])) && isCoordinate(Number(match[2])))
      return `${Number(match[1])},${Number(match[2])}`
    return file.refuse(
      ['scene', ...at],
      `${JSON.stringify(value)} in scene.${at[0]} is not a parcel. Write two whole numbers in quotes, such as "12,-3".`
    )
  }

  const parcels = new Set<string>()
  scene.parcels.forEach((value, i) => {
    const parcel = read(value, 'parcels', i)
    if (parcels.has(parcel)) file.refuse(['scene', 'parcels', i], `the parcel ${parcel} is listed twice. Remove one.`)
    parcels.add(parcel)
  })
  const base = read(scene.base, 'base')
  if (!parcels.has(base))
    file.refuse(['scene', 'base'], `the base ${base} is not one of the parcels. Add it to them, or choose one of them.`)
  return { ...scene, base, parcels: [...parcels] }
}
