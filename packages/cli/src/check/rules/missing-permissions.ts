/** Calls whose permission is not among the "requiredPermissions" of scene.json. */
import { join } from 'node:path'
import { isFile, type SourcePlace } from '@diorama/build'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { PERMISSIONS } from '../permissions.js'

/** A library may hold calls that the scene never makes, so those count only once they have been made. */
function* callsOf({ mentions, desktop, phone, project }: Evidence): Iterable<[string, Partial<SourcePlace>]> {
  for (const { text, place } of mentions.calls) {
    const at = place()
    if (at) yield [text, at]
  }
  const { teleportingFile } = project.composites
  if (teleportingFile) yield ['movePlayerTo', { file: teleportingFile }]
  for (const name of [...phone.calls, ...(desktop?.calls ?? [])]) if (Object.hasOwn(PERMISSIONS, name)) yield [name, {}]
}

export function* missingPermissions(evidence: Evidence): Iterable<Finding> {
  const { dir, sceneJson } = evidence.project
  const isWearable = sceneJson.isPortableExperience === true || isFile(join(dir, 'wearable.json'))
  const settled = new Set([sceneJson.requiredPermissions].flat())
  for (const [call, { file, line }] of callsOf(evidence)) {
    const { name, bindsScenes, bindsWearables } = PERMISSIONS[call]
    if (settled.size === settled.add(name).size) continue
    const isRefused = isWearable && bindsWearables
    const caller = file ? `${file}${line ? `:${line}` : ''}` : 'The scene'
    const effect = isRefused
      ? 'The desktop explorer refuses the call.'
      : bindsScenes
        ? 'An explorer may refuse the call.'
        : 'Only a smart wearable is refused for that.'
    yield {
      code: 'missing-permission',
      severity: isRefused ? 'error' : bindsScenes ? 'warning' : 'note',
      file: file ?? 'scene.json',
      line,
      message: `${caller} calls ${call}, and scene.json does not ask for its permission. ${effect}`,
      remedy: `Add "${name}" to the "requiredPermissions" of scene.json.`
    }
  }
}
