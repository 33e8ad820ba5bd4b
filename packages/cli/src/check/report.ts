/**
 * `diorama check`: says what players of a scene will suffer.
 *
 * `evidence.ts` builds the release, visits it and reads its files. Each file of `rules/` turns that into findings, and
 * changes nothing. The report is plain data, which `--json` prints as it is.
 */
import { displayPath, isFile, isSdkFile, ProjectError, readSceneJson } from '@diorama/build'
import { type Budget, countBudgets, downloadBudget } from './budgets.js'
import { type CheckOptions, type Evidence, gatherEvidence } from './evidence.js'
import { type Finding, readSilences, SEVERITIES } from './finding.js'
import { blockedSpawns } from './rules/blocked-spawns.js'
import { brokenTextures } from './rules/broken-textures.js'
import { emptyPaths } from './rules/empty-paths.js'
import { largeTextures } from './rules/large-textures.js'
import { missingFiles } from './rules/missing-files.js'
import { missingPermissions } from './rules/missing-permissions.js'
import { nothingToHit } from './rules/nothing-to-hit.js'
import { overBudget } from './rules/over-budget.js'
import { phoneUi } from './rules/phone-ui.js'
import { refusedModels } from './rules/refused-models.js'
import { repeatedImages } from './rules/repeated-images.js'
import { sceneErrors } from './rules/scene-errors.js'
import { sceneSettings } from './rules/scene-settings.js'
import { uncheckedScene } from './rules/unchecked-scene.js'
import { unusedFiles } from './rules/unused-files.js'
import { worldFaults } from './rules/world-faults.js'
import type { Visit } from './visit.js'

type Rule = (evidence: Evidence & Pick<Report, 'budgets'>) => Iterable<Finding>

/** Findings of one severity come in this order. */
const RULES: Rule[] = [
  sceneErrors,
  uncheckedScene,
  missingFiles,
  emptyPaths,
  brokenTextures,
  worldFaults,
  nothingToHit,
  blockedSpawns,
  missingPermissions,
  phoneUi,
  sceneSettings,
  overBudget,
  refusedModels,
  largeTextures,
  repeatedImages,
  unusedFiles
]

export interface Report {
  /** The worst first. */
  findings: Finding[]
  /** How many more the scene's "checkIgnore" has left out. */
  silenced: number
  /** How long the scene ran. */
  ticks: number
  budgets: Budget[]
  /** The players' bundle. A source is a file of the scene's, a library or the SDK, and the largest is first. */
  bundle: { bytes: number; sources: { name: string; bytes: number }[] }
  /** The costliest first. */
  systems: Visit['systems']
}

export interface CheckedScene {
  report: Report
  /** There is none if the scene does not build. */
  evidence?: Evidence
}

function bundleOf({ project, release: { players } }: Evidence): Report['bundle'] {
  const sources = new Map<string, number>()
  for (const [i, path] of players.bundled.entries()) {
    const label = displayPath(project.dir, path)
    const library = /.*node_modules\/((@[^/]+\/)?[^/]+)/.exec(label)?.[1]
    const name = isSdkFile(path) || !isFile(path) ? 'the SDK' : (library ?? label)
    sources.set(name, (sources.get(name) ?? 0) + players.bundledBytes[i])
  }
  return {
    bytes: Buffer.byteLength(players.code),
    sources: Array.from(sources, ([name, bytes]) => ({ name, bytes })).sort((a, b) => b.bytes - a.bytes)
  }
}

function failedBuild({ message }: ProjectError): Report {
  const [, file, line] = /([^\s"]+\.\w+):(\d+)/.exec(message) ?? []
  const finding: Finding = {
    code: 'build-failed',
    severity: 'error',
    file,
    line: line ? Number(line) : undefined,
    message: message.trim(),
    remedy: 'Correct that, and check again.'
  }
  return { findings: [finding], silenced: 0, ticks: 0, budgets: [], bundle: { bytes: 0, sources: [] }, systems: [] }
}

async function reportOn(dir: string, options: CheckOptions): Promise<CheckedScene> {
  const isSilenced = readSilences(dir, readSceneJson(dir))
  const evidence = await gatherEvidence(dir, options)
  const { project, download, visit, phone } = evidence
  const budgets = [
    ...countBudgets(visit.world.parcelCount, visit.counts, phone.counts),
    downloadBudget(project.sceneJson, download)
  ]
  const all = RULES.flatMap((rule) => [...rule({ ...evidence, budgets })])
  const findings = SEVERITIES.flatMap((severity) =>
    all.filter((each) => each.severity === severity && !isSilenced(each))
  )
  const { ticks, systems } = visit
  const silenced = all.length - findings.length
  return { evidence, report: { findings, silenced, ticks, budgets, bundle: bundleOf(evidence), systems } }
}

export async function checkScene(dir: string, options: CheckOptions): Promise<CheckedScene> {
  try {
    return await reportOn(dir, options)
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error
    return { report: failedBuild(error) }
  }
}
