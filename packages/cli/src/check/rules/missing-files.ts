/** Paths that lead nowhere: in components, in calls, inside models, in settings, and in code that has not run. */
import { posix } from 'node:path'
import { fileKeyOf } from '@diorama/host'
import type { World } from '@diorama/world'
import { isSpeltAs, type Naming } from '@diorama/world/internal'
import type { Evidence } from '../evidence.js'
import { type FileIndex, isAddress, kindOf, remedyForFormat } from '../file-index.js'
import { type Finding, splitRemedy } from '../finding.js'
import { capitalised } from '../words.js'

interface Reference extends Pick<Finding, 'severity' | 'entity'> {
  path: string
  /** Who names it, as the start of a sentence. */
  subject: string
  /** Explorers resolve a path inside a model, and take any other as it is written. */
  isResolved?: boolean
}

/** The fields whose value is a whole path, in the SDK's components and calls. */
const PATH_FIELDS = ['src', 'audioClipUrl', 'fileName']
/** A string with any of these is a sentence, a pattern or a template. */
const NOT_A_PATH = /[\n*?<>|{}$:"]|(^|\/)\.\w+$/

export function judge({ path, subject, isResolved, ...rest }: Reference, index: FileIndex): Finding[] {
  const listed = index.find(path)
  if (!path.trim() || isAddress(path) || (listed && (isResolved || isSpeltAs(path, listed)))) return []
  const code = listed ? 'path-spelling' : kindOf(path) === 'model' ? 'model-not-found' : 'file-not-found'
  const leftOut = listed ? undefined : index.whyLeftOut(path)
  const near = leftOut ? undefined : (listed ?? index.nearest(path))
  const fault = listed
    ? 'explorers do not find, since they look a path up as it is written.'
    : (leftOut ?? "is not among the scene's files.")
  const remedy = listed
    ? `Write "${listed}".`
    : near
      ? `Did you mean "${near}"?`
      : "Add the file, or give its path from the scene's folder."
  const { message, remedy: own } = splitRemedy(fault, remedy)
  return [
    {
      code,
      ...rest,
      file: path,
      message: `${subject} names "${path}", which ${message}`,
      remedy: remedyForFormat(path) ?? own
    }
  ]
}

export function referenceBy(world: World, path: string, { entity, component }: Naming): Reference {
  const subject = entity === undefined ? "A call of the scene's" : `The ${component} of ${world.describe(entity)}`
  return { path, subject: capitalised(subject), entity, severity: 'error' }
}

/** Code may put a folder before a string, which is then the end of a path. */
function* inCode({ mentions, download: { index } }: Evidence): Iterable<Reference> {
  const endings = new Set(
    index.paths.flatMap((path) =>
      fileKeyOf(path)
        .split('/')
        .map((_, depth, parts) => parts.slice(depth).join('/'))
    )
  )
  for (const { text, isJoined, field = '', place } of mentions.strings) {
    if (
      isJoined.before ||
      isJoined.after ||
      !(kindOf(text) || (field === 'fileName' && text.includes('/'))) ||
      NOT_A_PATH.test(text)
    )
      continue
    const [key, isWhole] = [fileKeyOf(text), PATH_FIELDS.includes(field)]
    const hasFolder = posix.dirname(key) !== '.'
    const isSuspect = index.find(text) ? isWhole || text.startsWith('./') : isWhole || (hasFolder && !endings.has(key))
    const at = isSuspect && place()
    if (at) yield { path: text, subject: `${at.file}:${at.line}`, severity: 'warning' }
  }
}

/** The thumbnail is among the findings of `scene-settings`. */
function* inSettings({ project: { sceneJson } }: Evidence): Iterable<Reference> {
  const { miniMapConfig, skyboxConfig } = Object(sceneJson.worldConfiguration)
  for (const path of [miniMapConfig?.dataImage, miniMapConfig?.estateImage, skyboxConfig?.textures].flat())
    if (typeof path === 'string') yield { path, subject: 'scene.json', severity: 'error' }
}

/** A smart item keeps what each of its actions plays or shows as JSON, inside a component. */
function* inActions({ project: { initialState = new Uint8Array() } }: Evidence): Iterable<Reference> {
  for (const [, path] of Buffer.from(initialState)
    .toString()
    .matchAll(/"src": ?"([^"\\]+)"/g))
    if (kindOf(path)) yield { path, subject: "A smart item's action", severity: 'warning' }
}

function* referencesIn(evidence: Evidence): Iterable<Reference> {
  const worlds = [evidence.desktop, evidence.phone].flatMap((visit) => visit?.world ?? [])
  const shown = new Set(worlds.flatMap(({ paths }) => [...paths.named.keys()].map(fileKeyOf)))
  for (const world of worlds) for (const [path, naming] of world.paths.named) yield referenceBy(world, path, naming)
  for (const { file, needs } of evidence.assets.models) {
    const severity = shown.has(fileKeyOf(file)) ? 'error' : 'warning'
    for (const path of needs.values()) yield { path, subject: `The model "${file}"`, isResolved: true, severity }
  }
  yield* inSettings(evidence)
  yield* inActions(evidence)
  yield* inCode(evidence)
}

export function* missingFiles(evidence: Evidence): Iterable<Finding> {
  const reported = new Set<string>()
  for (const reference of referencesIn(evidence)) {
    const findings = reported.has(reference.path) ? [] : judge(reference, evidence.download.index)
    if (findings.length > 0) reported.add(reference.path)
    yield* findings
  }
}
