/** Makes the checks that a content server will make, so that an author hears of a fault before anything is signed. */
import schemas from '@dcl/schemas'
import { deployProblems, type Finding, ProjectError } from '@diorama/build'
import { fileKeyOf } from '@diorama/host'
import { type Deployment, distinctFiles, sizeOf } from './deployment.js'
import { formatLimit } from './terminal.js'

const CITY_BYTES_PER_PARCEL = 15 * 1024 * 1024
/** The entity counts as one of the files, in both limits. */
const WORLD_MAX_FILES = 10_000
const CITY_MAX_FILES_PER_UPLOAD = 3000
const WORLD_MAX_COORDINATE = 150

/** Settings that a Worlds server refuses, and what stands in the place of each. */
const RETIRED = {
  dclName: '"name"',
  minimapVisible: '"miniMapConfig": { "visible": true }',
  skybox: '"skyboxConfig": { "fixedTime": 36000 }'
}

function* schemaFindings({ metadata }: Deployment): Iterable<Finding> {
  const { validate } = schemas.Scene
  if (validate(metadata)) return
  const seen = new Set<string>()
  for (const { instancePath, message, params, keyword } of validate.errors ?? []) {
    // A spawn point's position is tried against two shapes, and each failure would be listed.
    const path = instancePath.replace(/^(\/spawnPoints\/\d+\/position).*/, '$1')
    if (keyword === 'if' || seen.size === seen.add(path).size) continue
    const field = path
      .split('/')
      .slice(1)
      .map((part) => (/^\d+$/.test(part) ? Number(part) : part))
    const rule = path.endsWith('/position') ? 'must be three numbers or three ranges' : message
    const choices = params.allowedValues ? `: ${params.allowedValues.join(', ')}` : ''
    yield [field, `${field.length > 0 ? '' : 'scene.json '}${rule}${choices}. Servers refuse it as it is.`]
  }
}

/** Explorers find a file in any letter case, but servers look for these pictures exactly as they are written. */
function* pictureFindings({ sceneJson, files }: Deployment): Iterable<Finding> {
  const { miniMapConfig, skyboxConfig } = Object(sceneJson.worldConfiguration)
  const pictures: [Finding[0], unknown][] = [
    [['display', 'navmapThumbnail'], Object(sceneJson.display).navmapThumbnail],
    [['worldConfiguration', 'miniMapConfig', 'dataImage'], miniMapConfig?.dataImage],
    [['worldConfiguration', 'miniMapConfig', 'estateImage'], miniMapConfig?.estateImage],
    ...[skyboxConfig?.textures ?? []]
      .flat()
      .map((name, i): [Finding[0], unknown] => [['worldConfiguration', 'skyboxConfig', 'textures', i], name])
  ]
  for (const [field, name] of pictures) {
    if (!name || typeof name !== 'string' || files.some(({ path }) => path === name)) continue
    const near = files.find(({ path }) => fileKeyOf(path) === fileKeyOf(name))
    if (near) yield [field, `is "${name}", and servers need it exactly as the file is named. Write "${near.path}".`]
    // The build's own checks say why a thumbnail is missing.
    else if (field[0] !== 'display') yield [field, `is "${name}", which is not among the scene's files. Correct it.`]
  }
}

function* cityFindings({ sceneJson, files }: Deployment): Iterable<Finding> {
  const allowed = sceneJson.scene.parcels.length * CITY_BYTES_PER_PARCEL
  const size = sizeOf(distinctFiles(files))
  if (size > allowed)
    yield [
      ['scene', 'parcels'],
      `allow ${formatLimit(allowed)} of files, and the scene has ${formatLimit(size)}. List those that it does not need in .dclignore.`
    ]
}

function* worldFindings({ sceneJson, files }: Deployment): Iterable<Finding> {
  for (const [name, successor] of Object.entries(RETIRED))
    if (Object(sceneJson.worldConfiguration)[name])
      yield [['worldConfiguration', name], `is no longer taken. Write ${successor} in its place.`]
  const outside = sceneJson.scene.parcels.findIndex((parcel) =>
    parcel.split(',').some((each) => Math.abs(Number(each)) > WORLD_MAX_COORDINATE)
  )
  if (outside >= 0)
    yield [['scene', 'parcels', outside], `is outside a World, which ends at ±${WORLD_MAX_COORDINATE}. Move the scene.`]
  if (files.length + 1 > WORLD_MAX_FILES)
    yield [
      [],
      `The scene has ${files.length} files and its entity, and a World takes ${WORLD_MAX_FILES} in all. List some in .dclignore.`
    ]
}

/** What is wrong with sending that many files at once, if anything. A scene may have more, as a catalyst keeps them. */
export function faultOfUploadSize({ world }: Deployment, fileCount: number): string | undefined {
  if (world !== undefined || fileCount + 1 <= CITY_MAX_FILES_PER_UPLOAD) return
  return `There are ${fileCount} files and the entity to send, and a catalyst takes ${CITY_MAX_FILES_PER_UPLOAD} in one upload. List some in .dclignore. If the scene needs them all, take them out of it again for a second deployment, which sends only what the server lacks.`
}

/** Throws with every fault at once. Returns the warnings. */
export function checkDeployment(deployment: Deployment): string[] {
  const { errors, warnings } = deployProblems(deployment, [
    ...schemaFindings(deployment),
    ...pictureFindings(deployment),
    ...(deployment.world === undefined ? cityFindings(deployment) : worldFindings(deployment))
  ])
  if (errors.length > 0) throw new ProjectError(errors.join('\n'))
  const tooMany = faultOfUploadSize(deployment, distinctFiles(deployment.files).length)
  return tooMany ? [...warnings, `warning: ${tooMany}`] : warnings
}

/** Whatever is deployed is public for ever, so no flag turns this check off. */
export function checkKeyIsAbsent({ files, metadata }: Deployment, privateKey: string): void {
  const digits = privateKey.replace(/^0x/i, '')
  const holdsKey = (bytes: Uint8Array): boolean =>
    [digits, digits.toLowerCase(), digits.toUpperCase()].some((each) =>
      Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).includes(each)
    )
  const leak = holdsKey(Buffer.from(JSON.stringify(metadata)))
    ? 'scene.json'
    : files.find(({ bytes }) => holdsKey(bytes))?.path
  if (leak)
    throw new ProjectError(`${leak} holds the key of DCL_PRIVATE_KEY, which would become public. Remove it from there.`)
}
