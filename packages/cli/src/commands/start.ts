import { join } from 'node:path'
import { isFile, projectsOf, readJson, readSceneJson, ProjectError } from '@diorama/build'
import { type LogLine, parseTrace, type Trace } from '@diorama/host'
import { type PreviewOptions, PreviewServer, mobileLink, reachableAt } from '@diorama/preview/server'
import { isExplorerName } from '@diorama/world/internal'
import { renderUnicodeCompact } from 'uqr'
import { failureText, HeldOutput, noExplorerLine, READY_LINE, webExplorerLink } from '../hub/preview-output.js'
import { openLink } from '../open-link.js'
import { STOP_SIGNALS } from '../stop-signals.js'
import { adminToken } from '../usage-error.js'
import { type Change, watchFolder } from '../watch.js'
import { preparedStoragePath } from './storage-place.js'

export interface PreviewFlags {
  dir: string
  data?: string
  offline?: boolean
  allowHost?: string[]
  skipBuild?: boolean
  skipTypeCheck?: boolean
  trace?: string
}

interface Options extends PreviewFlags {
  port?: number
  host?: string
  browser: boolean
  client: boolean
  watch: boolean
  ci?: boolean
  explorer?: boolean | string
  explorerAlpha?: boolean
  hub?: boolean
  mobile?: boolean
  dataLayer?: boolean
  web?: boolean
  bevyWeb?: boolean
  /** Those that only go into the explorer's link. */
  [linkFlag: string]: unknown
}

/** From a flag, as commander names it, to the parameter of the explorer's link. */
const LINK_FLAGS = {
  realm: 'realm',
  position: 'position',
  dclenv: 'dclenv',
  hub: 'hub',
  skipAuthScreen: 'skip-auth-screen',
  landscapeTerrainEnabled: 'landscape-terrain-enabled',
  n: 'open-deeplink-in-new-instance',
  multiInstance: 'multi-instance',
  assetBundles: 'local-ab',
  mcp: 'mcp',
  mcpPort: 'mcp-port'
}

const print = ({ level, text }: LogLine): void => console[level === 'log' ? 'log' : 'error']('%s', text)

function readTrace(path: string): Trace {
  if (!isFile(path))
    throw new ProjectError(`There is no trace at ${path}. "diorama test --trace" saves them in .traces.`)
  const { value, refuse } = readJson(path, path)
  return parseTrace(value, refuse)
}

export function startPreview(
  flags: PreviewFlags,
  place: Pick<PreviewOptions, 'host' | 'port' | 'opensToPhones'> & Partial<Pick<PreviewOptions, 'print'>>
): Promise<PreviewServer> {
  const [dir, ...neighbours] = projectsOf(flags.dir)
  if (neighbours.length > 0 && flags.trace)
    throw new ProjectError(`A trace is of one scene, and ${flags.dir} is a workspace. Name the scene with --dir.`)
  // A folder that is no scene is an error here, where a scene that is broken is shown as such.
  if (!isFile(join(dir, 'scene.json'))) readSceneJson(dir)
  return PreviewServer.start({
    ...flags,
    print,
    ...place,
    dir,
    neighbours,
    trace: flags.trace === undefined ? undefined : readTrace(flags.trace),
    adminToken: adminToken(),
    allowedHosts: !flags.offline && (flags.allowHost ?? []),
    storagePath: (sceneDir, sceneJson) => preparedStoragePath(sceneDir, sceneJson, flags.data)
  })
}

function explorerLink(realm: string, position: string, options: Options, extra: string[]): string {
  const parameters = new URLSearchParams({ realm, position, dclenv: 'org', 'local-scene': 'true' })
  for (const [flag, name] of Object.entries(LINK_FLAGS))
    if (options[flag] !== undefined) parameters.set(name, String(options[flag]))
  for (const [, name, value = 'true'] of extra.join('\0').matchAll(/(?:^|\0)--([^\0=]+)(?:[=\0](?!--)([^\0]*))?/g))
    parameters.set(name, value)
  return `decentraland://${parameters}`
}

/** Opens what the flags ask for, and prints the links in one piece, since the Creator Hub reads them from one. */
async function announce({ address, scene }: PreviewServer, options: Options, extra: string[]): Promise<void> {
  const url = `http://${reachableAt(address)}`
  const isImitated = isExplorerName(options.explorer)
  const pageUrl = isImitated ? `${url}/?explorer=${options.explorer}` : url
  const position = scene.sceneJson?.scene.base ?? '0,0'
  const link = explorerLink(url, position, options, extra)
  const webLink =
    options.web || options.bevyWeb ? webExplorerLink(url, String(options.position ?? position)) : undefined
  const lines = [
    READY_LINE,
    '',
    `  Preview:   ${pageUrl}`,
    `  Explorer:  ${link}`,
    ...(webLink ? [`  Web:       ${webLink}`] : [])
  ]
  if (options.mobile) {
    const mobile = mobileLink(address, position)
    lines.push(`  Mobile:    ${mobile}`, '', renderUnicodeCompact(mobile, { border: 2 }))
  }
  const mayOpen = options.browser && options.client && !options.ci && !options.mobile
  const wantsExplorer = !webLink && ((options.explorer && !isImitated) || options.explorerAlpha || options.hub)
  const failure = mayOpen && wantsExplorer && (await openLink(link))
  console.log('%s\n', [...lines, ...(failure ? ['', noExplorerLine(failure)] : [])].join('\n'))
  // With no flag that asks for it, nothing is opened from a script.
  if (mayOpen && !wantsExplorer && (webLink || process.stdout.isTTY)) void openLink(webLink ?? pageUrl)
}

export async function start(extra: string[], options: Options): Promise<void> {
  const { port, host = options.mobile ? '0.0.0.0' : '127.0.0.1' } = options
  // These are the flags with which the Creator Hub starts a preview.
  const isForHub = options.hub || options.bevyWeb
  const held = isForHub || options.dataLayer ? new HeldOutput(print) : undefined
  const preview = await startPreview(options, { host, port, print: held?.print ?? print, opensToPhones: isForHub })
  const watchEnds: (() => Promise<void>)[] = []
  let stopping: Promise<void> | undefined
  const stop = async (): Promise<void> => {
    await Promise.all(watchEnds.map((end) => end()))
    await preview.stop()
  }
  for (const signal of STOP_SIGNALS) process.on(signal, () => (stopping ??= stop()))

  for (const each of preview.scenes) {
    const isRelevant = (path: string): boolean => !/(~|\.md|\.tmp)$/.test(path)
    const isOutput = (path: string): boolean => each.outputs.some((output) => path.startsWith(output))
    if (stopping) return
    await new Promise<void>((built) => {
      const onChange = (change?: Change): Promise<void> => each.rebuild(change).then(built)
      if (options.watch)
        void watchFolder(each.dir, { isRelevant, hasTypeErrors: () => each.hasTypeErrors, isOutput, onChange }).then(
          (end) => watchEnds.push(end)
        )
      else void onChange()
    })
  }
  if ((!options.watch || options.hub) && preview.scenes.some((each) => each.hasBuildProblem)) {
    if (held) console.error('%s', failureText(held.errors))
    process.exitCode = 1
    return stop()
  }
  await announce(preview, options, extra)
  held?.release()
}
