/** Compiles a scanned scene to one CommonJS file for ES2020, with only `~system` modules left outside. */
import { join, resolve } from 'node:path'
import { decodeMessages } from '@diorama/crdt'
import { CORE_COMPONENT_IDS } from '@diorama/ecs/internal'
import { fixedIdWarnings } from '../analysis/fixed-ids.js'
import { missingServerWarnings } from '../analysis/missing-server.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { SourceFile } from '../analysis/source-file.js'
import { OWN_FAULT, type Pass, PASSES, runPass } from '../optimise/passes.js'
import { SourceEdit } from '../optimise/source-edit.js'
import { displayPath } from '../project/files.js'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import { hasOwnServer } from '../project/scene-json.js'
import { serverFileTest } from '../project/server-files.js'
import { audienceLine } from '../release/bundle-marks.js'
import { movesLine, movesOf, trustWarnings } from '../release/player-moves.js'
import { removeServerCode } from '../release/server-code.js'
import { ServerFileGuard } from '../release/server-file-guard.js'
import { unansweredChecks } from '../release/unanswered-checks.js'
import { isSmartItemFile } from '../smart-items/library.js'
import { identify } from './bundle-id.js'
import { type BundlerRun, describeMessages, ENTRY_NAME, runBundler } from './run-bundler.js'
import { scan, type ScannedScene } from './scan.js'
import { inlineMapComment, withSdkIgnored } from './source-map.js'
import type { SourceOf } from './source-plugin.js'

export interface BundleOptions {
  /** Minifies, optimises, sets `DEBUG` to false and keeps the source map out of the code. */
  production?: boolean
  /** `false` turns every pass of a production build off. A list runs only those. */
  optimise?: boolean | readonly Pass[]
  /** Bundles the entry file as it is: it must export `onStart` and `onUpdate` itself. */
  customEntryPoint?: boolean
  /** Leaves out the code that only `isServer()` leads to. The server's own bundle says which components may be sent. */
  forPlayersOf?: Pick<BundleResult, 'code'>
  /** Lets a host time each system of a production bundle, as it can those of any other. */
  timesSystems?: boolean
  /** Changes each of the author's source files, in place of any pass. */
  transform?: (source: string, path: string) => string
}

export interface BundleResult {
  code: string
  /** Only a production bundle has one apart from its code. */
  sourceMap?: string
  warnings: string[]
  /** The absolute path of each file that was read. */
  inputs: string[]
  /** Those of the inputs of which the bundle holds some part. */
  bundled: string[]
  /** How many bytes of the bundle each of those takes, in the same order. */
  bundledBytes: number[]
}

/** The SDK defines components for its own helpers too, so only the finished bundle knows them all. Each has its name as a string. */
const coreComponentsIn = (code: string): string[] =>
  Object.keys(CORE_COMPONENT_IDS).filter((name) => code.includes(`"${name}"`))

function editSources(facts: SceneFacts, passes: readonly Pass[], isForPlayers: boolean): Map<SourceFile, SourceEdit> {
  const edits = new Map<SourceFile, SourceEdit>()
  for (const file of facts.meanings.reachingSdk) {
    if ((!isForPlayers && passes.length === 0) || !file.syntax) continue
    const edit = new SourceEdit(file)
    edits.set(file, edit)
    if (isForPlayers) removeServerCode(edit, facts)
    if (edit.bindings.isModule) for (const pass of passes) runPass(pass, file.label, () => pass.source?.(edit, facts))
  }
  return edits
}

function unparsedWarnings({ files }: SceneFacts): string[] {
  return files.flatMap((file) =>
    file.fault && !file.isLibrary
      ? `warning: ${file.placeOf(file.fault.at)}: the optimiser cannot read this (${file.fault.message}), so it leaves the file as it is, and the scene may tick more slowly. Correct the line.`
      : []
  )
}

/** An error must quote the lines that the author wrote, so a run on changed sources that fails is repeated on the saved ones. */
async function runOnChangedSources(run: BundlerRun, sourceOf: SourceOf): ReturnType<typeof runBundler> {
  try {
    return await runBundler({ ...run, sourceOf })
  } catch (error) {
    await runBundler(run)
    throw new ProjectError(
      `The code that the build made of the scene's does not compile.\n${(error as Error).message}\n${OWN_FAULT}`
    )
  }
}

const hasSavedSequence = ({ initialState = new Uint8Array() }: Project): boolean =>
  decodeMessages(initialState).messages.some(
    (message) => 'componentId' in message && message.componentId === CORE_COMPONENT_IDS.TweenSequence
  )

function runFor(
  { project, legacy, customEntryPoint, smartItems, facts }: ScannedScene,
  options: BundleOptions
): BundlerRun {
  const hasWholeLibrary = smartItems.start === 'whole' && facts.files.some(({ path }) => isSmartItemFile(path))
  // A composite that is placed at run time may hold any component.
  const placesComposites =
    hasWholeLibrary || facts.files.some((file) => !isSmartItemFile(file.path) && /\bComposite\b/.test(file.text))
  return {
    project,
    legacy,
    customEntryPoint,
    smartItems,
    production: options.production ?? false,
    timesSystems: options.timesSystems,
    addsTransports: Boolean(legacy) || hasWholeLibrary || facts.addsTransports,
    preloads: {
      withAllComponents: !legacy && (placesComposites || facts.looksUpComponents),
      withTweenSequences: !legacy && (placesComposites || hasSavedSequence(project)),
      withWebGlobals: facts.needsWebGlobals,
      withTextCodecs: facts.needsTextCodecs,
      withPlainFetch: facts.mayFetch,
      hasVideoTextures: facts.mentions(/videoPlayerEntity/),
      usesTextCodecs: facts.mentions(/Text(En|De)coder/),
      syncedComponents: coreComponentsIn(options.forPlayersOf?.code ?? ''),
      eagerImports: legacy ? [] : facts.eagerImports
    }
  }
}

/** The last lines of an authoritative scene's bundle, and what its author should know of the server. */
function serverNotes(
  { project, facts }: ScannedScene,
  code: string,
  map: string,
  isForPlayers: boolean
): { lines: string; warnings: string[] } {
  const { sceneJson } = project
  if (!sceneJson.authoritativeMultiplayer) return { lines: '', warnings: missingServerWarnings(project, facts) }
  const hasServerFiles = Boolean(sceneJson.serverFiles?.length)
  const audience = isForPlayers ? 'players' : hasServerFiles || facts.mentionsIsServer ? 'server' : 'anyone'
  const moves = movesOf(project, facts, code, map)
  const willSplit = isForPlayers || hasServerFiles || hasOwnServer(sceneJson)
  return {
    lines: movesLine(moves) + audienceLine(audience, sceneJson),
    warnings: [...(isForPlayers ? [] : trustWarnings(project, moves)), ...(willSplit ? unansweredChecks(facts) : [])]
  }
}

export async function compile(scene: ScannedScene, options: BundleOptions): Promise<BundleResult> {
  const { project, facts } = scene
  const { dir, sceneJson } = project
  const { production, optimise = true, transform } = options
  const isForPlayers = options.forPlayersOf !== undefined
  const passes = !production || !optimise || transform ? [] : optimise === true ? PASSES : optimise
  const isServerFile = serverFileTest(dir, sceneJson)
  const guard = new ServerFileGuard(facts)
  const edits = editSources(facts, passes, isForPlayers)
  const edited = new Map(Array.from(edits, ([{ path }, edit]) => [path, edit.finish()]))
  const sourceOf: SourceOf = (path, saved) => {
    if (isForPlayers && isServerFile(path))
      return guard.standInFor(facts.files.find((file) => file.path === path) ?? new SourceFile(project, path))
    const isAuthors = /\.[cm]?[jt]sx?$/.test(path) && !displayPath(dir, path).includes('node_modules/')
    return transform && isAuthors ? transform(saved, path) : (edited.get(path) ?? saved)
  }
  const { outputFiles, metafile, warnings: late } = await runOnChangedSources(runFor(scene, options), sourceOf)

  const [output, json] = [false, true].map(
    (isMap) => outputFiles.find(({ path }) => path.endsWith('.js.map') === isMap && !path.includes('.css'))!.text
  )
  if (isForPlayers) guard.check(output, edits)
  const code = passes.reduce((text, pass) => runPass(pass, sceneJson.main, () => pass.bundle?.(text) ?? text), output)
  const { lines, sourceMap } = identify(
    code,
    withSdkIgnored(json, join(dir, sceneJson.main)),
    sceneJson.main,
    Boolean(production)
  )
  const notes = serverNotes(scene, code, sourceMap, isForPlayers)
  // The scan could not see that the SDK lacks an export, since it did not load the SDK.
  const missingExports = late.filter(
    ({ id, text, location }) =>
      id === 'import-is-undefined' &&
      !location?.file.endsWith(ENTRY_NAME) &&
      !scene.warnings.some((each) => each.text === text)
  )
  const held = Object.values(metafile.outputs).flatMap(({ inputs }) =>
    Object.entries(inputs).filter(([, { bytesInOutput }]) => bytesInOutput > 0)
  )
  return {
    code: code + lines + notes.lines + (production ? '' : inlineMapComment(sourceMap)),
    sourceMap: production ? sourceMap : undefined,
    inputs: Object.keys(metafile.inputs).map((path) => resolve(dir, path)),
    bundled: held.map(([path]) => resolve(dir, path)),
    bundledBytes: held.map(([, { bytesInOutput }]) => bytesInOutput),
    warnings: [
      ...(await describeMessages(dir, [...scene.warnings, ...missingExports], 'warning')),
      ...(passes.length > 0 ? unparsedWarnings(facts) : []),
      ...(isForPlayers ? [] : [...project.composites.networkIds.warnings, ...fixedIdWarnings(project, facts)]),
      ...notes.warnings
    ]
  }
}

export async function bundle(project: Project, options: BundleOptions = {}): Promise<BundleResult> {
  return compile(await scan(project, options), options)
}
