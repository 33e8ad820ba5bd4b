import { ProjectError, projectsOf, readSceneJson } from '@diorama/build'
import { createSigner, type Signer } from '@diorama/server/keys'
import { printCheckSummary } from '../check/for-deploy.js'
import { checkDeployment, checkKeyIsAbsent, faultOfUploadSize } from '../deploy/checks.js'
import { ContentServer } from '../deploy/content-server.js'
import { createEntity, type Deployment, distinctFiles, prepareDeployment, worldOf } from '../deploy/deployment.js'
import { fetchDeployment } from '../deploy/earlier-entity.js'
import {
  checkNoOverlap,
  describeDeployment,
  describeLosses,
  type Destination,
  type Losses,
  lossesAt,
  nameOfPlace
} from '../deploy/plan.js'
import { explaining } from '../deploy/refusals.js'
import { contentUrlFor, playLink, type TargetFlags } from '../deploy/targets.js'
import { confirm, formatBytes, plainText } from '../deploy/terminal.js'
import { Uploader } from '../deploy/upload.js'
import { WorldUpdate } from '../deploy/world-update.js'
import { forEachScene } from '../each-scene.js'
import { openLink } from '../open-link.js'
import { UsageError } from '../usage-error.js'

interface Options extends TargetFlags {
  dir: string
  dryRun?: boolean
  skipBuild?: boolean
  skipTypeCheck?: boolean
  optimise: boolean
  skipValidations?: boolean
  forceUpload?: boolean
  multiScene?: boolean
  /** The id of an earlier entity, to deploy in place of the project. */
  restore?: string
  yes?: boolean
  browser: boolean
  port?: number
  programmatic?: boolean
  /** Whether the Creator Hub signs, through the linker's routes. */
  linker?: boolean
}

const MAX_LISTED_FILES = 20

function takeKeyFromEnvironment(): string | undefined {
  const key = process.env.DCL_PRIVATE_KEY?.trim()
  // The bundler and the type checker are other programs, and have no use for it.
  delete process.env.DCL_PRIVATE_KEY
  return key || undefined
}

function signerWith(key: string): Signer {
  try {
    return createSigner(key)
  } catch {
    throw new UsageError(
      'DCL_PRIVATE_KEY is not a private key. Give its 64 hexadecimal digits, or unset it to use a wallet.'
    )
  }
}

function destinationsOf(options: Options): Destination[] {
  const worlds = new Set(projectsOf(options.dir).map((dir) => worldOf(readSceneJson(dir))))
  const hasWorlds = [...worlds].some((world) => world !== undefined)
  return Array.from(worlds, (world): Destination => ({
    world,
    server: new ContentServer(contentUrlFor(world, options, hasWorlds)),
    deployments: []
  }))
}

async function prepareRestoring(options: Options, entityId: string): Promise<Destination[]> {
  const [destination, ...others] = destinationsOf(options)
  if (options.dryRun) throw new UsageError('--restore reads from the server, which --dry-run does not. Give only one.')
  if (others.length > 0)
    throw new UsageError('This workspace deploys to several places. For --restore, give --dir one of its scenes.')
  return [{ ...destination, deployments: [await fetchDeployment(destination, entityId)] }]
}

/** Builds and checks every scene. It needs no network. */
async function prepareAll(options: Options, key: string | undefined): Promise<Destination[]> {
  const destinations = destinationsOf(options)
  await forEachScene(options.dir, console.log, async (dir) => {
    const deployment = await prepareDeployment(dir, options)
    const warnings = [...deployment.warnings, ...(options.skipValidations ? [] : checkDeployment(deployment))]
    for (const warning of warnings) console.error('%s', warning.trimEnd())
    if (key) checkKeyIsAbsent(deployment, key)
    await printCheckSummary(dir, options)
    destinations.find(({ world }) => world === deployment.world)!.deployments.push(deployment)
  })
  destinations.forEach(checkNoOverlap)
  return destinations
}

function printFiles({ files }: Deployment, most: number): void {
  const largestFirst = [...files].sort((a, b) => b.bytes.length - a.bytes.length)
  for (const { path, bytes } of largestFirst.slice(0, most))
    console.log('%s  %s', formatBytes(bytes.length).padStart(11), plainText(path))
  if (files.length > most) console.log('  and %d smaller files, which --dry-run lists.', files.length - most)
}

/** How many files go into one upload depends on what the server has, so this check needs the network. */
async function checkUploadSizes({ server, deployments }: Destination, { forceUpload }: Options): Promise<void> {
  for (const deployment of deployments) {
    const all = distinctFiles(deployment.files)
    if (!faultOfUploadSize(deployment, all.length)) continue
    const fault = faultOfUploadSize(deployment, (forceUpload ? all : await server.lacking(all)).length)
    if (fault) throw new ProjectError(fault)
  }
}

async function walletSigner(summary: string[], { port, browser }: Options): Promise<Signer> {
  const { signerFromWallet } = await import('../deploy/wallet.js')
  const onReady = (url: string): void => {
    console.log('To sign with your wallet, open %s', url)
    if (browser && process.stdout.isTTY) void openLink(url)
  }
  return signerFromWallet({ summary, port, onReady })
}

/** The Hub asks its author what to replace, and signs once. So this sends one scene, and removes no other. */
async function deployThroughLinker(options: Options, key: string | undefined): Promise<void> {
  const destinations = await prepareAll(options, key)
  const [deployment, ...others] = destinations.flatMap(({ deployments }) => deployments)
  if (others.length > 0)
    throw new ProjectError('The Creator Hub publishes one scene at a time. Use "diorama deploy" for a workspace.')
  const [destination] = destinations
  const entity = await createEntity(deployment)
  const { startLinker } = await import('../hub/linker.js')
  await startLinker({
    deployment,
    entityId: entity.id,
    port: options.port ?? 0,
    skipValidations: Boolean(options.skipValidations),
    upload(address, authChain) {
      const signer = { address, sign: () => authChain }
      const uploader = new Uploader(destination.server, signer, options.forceUpload)
      return explaining(destination, address, 'The deployment failed', () => uploader.upload(deployment, entity))
    }
  })
  console.log('%s', describeDeployment(deployment, destination.server))
  // The routes must not outlive a Hub that has crashed.
  process.once('disconnect', () => process.exit()).send?.('listening')
}

export async function deploy(options: Options): Promise<void> {
  const key = takeKeyFromEnvironment()
  if (options.linker && !options.dryRun) return deployThroughLinker(options, key)
  const own = key === undefined ? undefined : signerWith(key)
  if (options.programmatic && !own && !options.dryRun)
    throw new UsageError('--programmatic opens no page, so it needs DCL_PRIVATE_KEY.')
  const { restore } = options
  const destinations = await (restore === undefined ? prepareAll(options, key) : prepareRestoring(options, restore))
  const summary: string[] = []
  const say = (line: string): void => console.log('%s', summary[summary.push(line) - 1])
  const losses = new Map<Destination, Losses>()
  for (const destination of destinations) {
    const { world, server, deployments } = destination
    for (const deployment of deployments) {
      say(describeDeployment(deployment, server))
      printFiles(deployment, options.dryRun ? Infinity : MAX_LISTED_FILES)
    }
    if (options.dryRun) continue
    const found = await explaining(destination, undefined, `Cannot see what ${nameOfPlace(world)} holds`, async () => {
      if (!options.skipValidations) await checkUploadSizes(destination, options)
      return lossesAt(destination, Boolean(options.multiScene))
    })
    losses.set(destination, found)
    describeLosses(found, world).forEach(say)
  }
  if (options.dryRun) return console.log('This was a dry run: nothing was signed or sent, and no server was asked.')

  const removesFromWorld = [...losses].some(
    ([{ world }, { displaced, others }]) => world !== undefined && displaced.length + others.length > 0
  )
  if (removesFromWorld && !options.yes && (options.programmatic || !(await confirm('Remove those scenes?'))))
    throw new ProjectError('Nothing was deployed or removed. To go ahead, answer yes or add --yes.')

  const signer = own ?? (await walletSigner(summary, options))
  console.log('Signing as %s.', signer.address)
  for (const [destination, found] of losses) {
    const { world, server, deployments } = destination
    const uploader = new Uploader(server, signer, options.forceUpload)
    if (world !== undefined) await new WorldUpdate(world, destination, found, signer, uploader).run()
    else
      for (const deployment of deployments)
        await explaining(destination, signer.address, 'The deployment failed', () => uploader.upload(deployment))
  }
  for (const { server, deployments } of destinations)
    for (const deployment of deployments) console.log('Play it at %s', playLink(deployment, server.url))
}
