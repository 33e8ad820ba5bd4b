/** What `diorama check` reports, and how a scene silences some of it. */
import { join } from 'node:path'
import { readJson, type SceneJson } from '@diorama/build'
import { fileKeyOf } from '@diorama/host'
import type { DiagnosticCode } from '@diorama/world'
import { nearestName } from './nearest-name.js'

/** From the worst. An error fails the command, a warning does so with `--strict`, and a note never does. */
export const SEVERITIES = ['error', 'warning', 'note'] as const
export type Severity = (typeof SEVERITIES)[number]

/** The world's own, which `run` prints too. */
const WORLD_CODES: Record<DiagnosticCode | 'refused', true> = {
  'deep-hierarchy': true,
  'invalid-shape': true,
  'invalid-transform': true,
  'invalid-tween': true,
  'malformed-message': true,
  'media-unplayable': true,
  'model-extension': true,
  'model-invalid': true,
  'model-not-found': true,
  'move-refused': true,
  'out-of-bounds': true,
  'parent-cycle': true,
  'path-spelling': true,
  'rate-limited': true,
  refused: true,
  'unknown-clip': true,
  'zero-scale': true
}

const OWN_CODES = [
  'build-failed',
  'build-warning',
  'empty-path',
  'file-not-found',
  'large-texture',
  'missing-permission',
  'mobile-budget',
  'model-refused',
  'nothing-to-hit',
  'parcel-budget',
  'repeated-image',
  'scene-error',
  'scene-settings',
  'scene-unchecked',
  'spawn-in-collider',
  'texture-invalid',
  'ui-off-screen',
  'ui-under-controls',
  'unused-file'
] as const

export type Code = keyof typeof WORLD_CODES | (typeof OWN_CODES)[number]
export const CODES: string[] = [...OWN_CODES, ...Object.keys(WORLD_CODES)]

export interface Finding {
  code: Code
  severity: Severity
  /** What is wrong, in whole sentences. */
  message: string
  remedy: string
  /** The file that is at fault, or the one that is missing, from the scene's folder. */
  file?: string
  line?: number
  entity?: number
}

/** The world's and the build's own complaints end with their remedy, if they have more than one sentence. */
export function splitRemedy(text: string, usual: string): Pick<Finding, 'message' | 'remedy'> {
  const end = text.replace(/"[^"]*"/g, (quote) => '_'.repeat(quote.length)).search(/\. [A-Z]/)
  return end < 0 ? { message: text, remedy: usual } : { message: text.slice(0, end + 1), remedy: text.slice(end + 2) }
}

export type IsSilenced = (finding: { code: string; file?: string }) => boolean

/** Reads the "checkIgnore" of scene.json, whose entries are `code`, or `code:path` for one file or folder. */
export function readSilences(dir: string, { checkIgnore = [] }: Partial<SceneJson>): IsSilenced {
  const refuse = (at: number[], complaint: string): never =>
    readJson(join(dir, 'scene.json'), 'scene.json').refuse(['checkIgnore', ...at], complaint)
  if (!Array.isArray(checkIgnore) || !checkIgnore.every((entry) => typeof entry === 'string'))
    return refuse(
      [],
      '"checkIgnore" must be a list of codes. Write it as ["unused-file", "large-texture:images/map.png"].'
    )
  const silences = checkIgnore.map((entry, i) => {
    const [code, ...path] = entry.split(':')
    if (code === 'build-failed')
      refuse([i], '"build-failed" cannot be silenced, since nothing is checked then. Remove it.')
    if (CODES.includes(code.trim())) return { code: code.trim(), key: fileKeyOf(path.join(':').trim()) }
    const near = nearestName(code, CODES)
    const remedy = near ? `Write "${near}".` : `Use one of: ${CODES.join(', ')}.`
    return refuse([i], `${JSON.stringify(code)} in "checkIgnore" is not the code of a finding. ${remedy}`)
  })
  return ({ code, file = '' }) =>
    silences.some(({ key, code: own }) => own === code && (!key || `${fileKeyOf(file)}/`.startsWith(`${key}/`)))
}
