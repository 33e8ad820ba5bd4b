import { join } from 'node:path'
import { displayPath, isFile, projectsOf, readSceneJson } from '@diorama/build'
import type { LogLine } from '@diorama/host'
import { type PreviewOptions, PreviewServer, mobileLink, reachableAt } from '@diorama/preview/server'
import { renderUnicodeCompact } from 'uqr'
import { adminToken } from '../usage-error.js'
import { watchFolder } from '../watch.js'
import { preparedStoragePath } from './storage-place.js'

export interface PreviewFlags {
  dir: string
  data?: string
  offline?: boolean
  allowHost?: string[]
  skipBuild?: boolean
  skipTypeCheck?: boolean
}

interface Options extends PreviewFlags {
  port?: number
  host?: string
  browser: boolean
  client: boolean
  watch: boolean
  ci?: boolean
  explorer?: boolean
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
  assetBundles: 'asset-bundles',
  mcp: 'mcp',
  mcpPort: 'mcp-port'
}

const print = ({ level, text }: LogLine): void => console[level === 'log' ? 'log' : 'error']('%s', text)

export function startPreview(
  flags: PreviewFlags,
  place: Pick<PreviewOptions, 'host' | 'port'>
): Promise<PreviewServer> {
  const [dir, ...others] = projectsOf(flags.dir)
  if (others.length > 0)
    console.error(`A preview shows one scene: ${displayPath(flags.dir, dir)}. Name another with --dir.`)
  // A folder that is no scene is an error here, where a scene that is broken is shown as such.
  if (!isFile(join(dir, 'scene.json'))) readSceneJson(dir)
  return PreviewServer.start({
    ...flags,
    ...place,
    dir,
    print,
    adminToken: adminToken(),
    allowedHosts: !flags.offline && (flags.allowHost ?? []),
    storagePath: (sceneJson) => preparedStoragePath(dir, sceneJson, flags.data)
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

export async function start(extra: string[], options: Options): Promise<void> {
  const { port, host = options.mobile ? '0.0.0.0' : '127.0.0.1' } = options
  const preview = await startPreview(options, { host, port })
  const { scene } = preview
  const isRelevant = (path: string): boolean =>
    !scene.outputs.some((output) => path.startsWith(output)) && !/(~|\.md|\.tmp|\.recording.*\.json)$/.test(path)
  let stopWatching: (() => Promise<void>) | undefined
  let stopping: Promise<void> | undefined
  const stop = async (): Promise<void> => {
    await stopWatching?.()
    await preview.stop()
  }
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => (stopping ??= stop()))

  await new Promise<void>((built) => {
    const onChange = (): Promise<void> => scene.rebuild().then(built)
    if (options.watch) void watchFolder(scene.dir, { isRelevant, onChange }).then((end) => (stopWatching = end))
    else void onChange()
  })
  if (!options.watch && scene.hasBuildProblem) {
    process.exitCode = 1
    return stop()
  }

  const url = `http://${reachableAt(preview.address)}`
  const link = explorerLink(url, scene.sceneJson?.scene.base ?? '0,0', options, extra)
  console.log(`\n  Preview:   ${url}\n  Explorer:  ${link}\n`)
  if (options.mobile) {
    const mobile = mobileLink(preview.address, scene.sceneJson?.scene.base ?? '0,0')
    console.log('  Mobile:    %s\n\n%s\n', mobile, renderUnicodeCompact(mobile, { border: 2 }))
  }
  if (options.dataLayer) console.error('--data-layer has no effect: Diorama has no editor.')
  if (options.web || options.bevyWeb) console.error(`To use a web explorer, give it the realm ${url}.`)
  if (!options.browser || !options.client || options.ci || options.mobile || !process.stdout.isTTY) return
  const { default: open } = await import('open')
  const opener = await open(options.explorer ? link : url).catch(() => undefined)
  opener?.on('error', () => {})
}
