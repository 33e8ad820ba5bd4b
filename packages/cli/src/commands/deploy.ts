import { ProjectError, projectsOf, readSceneJson } from '@diorama/build'
import { createSigner, type Signer } from '@diorama/server/keys'
import { checkDeployment, checkKeyIsAbsent } from '../deploy/checks.js'
import { ContentServer, type PresentScene } from '../deploy/content-server.js'
import {
  createEntity,
  type Deployment,
  distinctFiles,
  type Entity,
  prepareDeployment,
  sizeOf,
  worldOf
} from '../deploy/deployment.js'
import { ServerFault, withRetries } from '../deploy/http.js'
import {
  checkNoOverlap,
  describeDeployment,
  describeLosses,
  type Destination,
  type Losses,
  lossesAt,
  nameOfPlace,
  nameOfScene
} from '../deploy/plan.js'
import { remedyFor } from '../deploy/refusals.js'
import { contentUrlFor, playLink, type TargetFlags } from '../deploy/targets.js'
import { confirm, createProgressBar, formatBytes, plainText } from '../deploy/terminal.js'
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

/** Builds and checks every scene. It needs no network. */
async function prepareAll(options: Options, key: string | undefined): Promise<Destination[]> {
  const worlds = new Set(projectsOf(options.dir).map((dir) => worldOf(readSceneJson(dir))))
  const hasWorlds = [...worlds].some((world) => world !== undefined)
  const destinations = Array.from(worlds, (world): Destination => ({
    world,
    server: new ContentServer(contentUrlFor(world, options, hasWorlds)),
    deployments: []
  }))
  await forEachScene(options.dir, console.log, async (dir) => {
    const deployment = await prepareDeployment(dir, options)
    const warnings = [...deployment.warnings, ...(options.skipValidations ? [] : checkDeployment(deployment))]
    for (const warning of warnings) console.error('%s', warning.trimEnd())
    if (key) checkKeyIsAbsent(deployment, key)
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

/** Turns what a server said into an error with the remedy. */
async function explaining<T>(
  { world, server }: Destination,
  signer: Pick<Signer, 'address'> | undefined,
  what: string,
  action: () => Promise<T>
): Promise<T> {
  try {
    return await action()
  } catch (error) {
    if (!(error instanceof ServerFault)) throw error
    const deployers = world && signer && !error.mayPass ? await server.deployersOf(world) : []
    throw new ProjectError(
      `${what} on ${server.url}. ${error.reason}\n${remedyFor(error, { address: signer?.address, world, deployers })}`
    )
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

/**
 * Each try asks anew what the server lacks, and signs a new entity, which cannot have grown old while it waited. With
 * `shown`, that entity is the only one that is signed for.
 */
async function upload(
  deployment: Deployment,
  server: ContentServer,
  signer: Signer,
  { forceUpload }: Options,
  shown?: Entity
): Promise<void> {
  const all = distinctFiles(deployment.files)
  await withRetries(async () => {
    const files = forceUpload ? all : await server.lacking(all)
    const entity = shown ?? (await createEntity(deployment))
    console.log('Sending %d of %d files, %s.', files.length, all.length, formatBytes(sizeOf(files)))
    await server.upload(entity, signer.sign(entity.id), files, createProgressBar())
    console.log('Deployed the entity %s.', entity.id)
  })
}

async function removeOthers(
  { world, server, deployments }: Destination,
  others: PresentScene[],
  signer: Signer,
  options: Options
): Promise<void> {
  try {
    for (const scene of others) await server.removeScene(world!, scene, signer)
  } catch (error) {
    if (![404, 405].includes((error as ServerFault).status!)) throw error
    // A server without that route can only empty a World. It has just taken these scenes, so it will take them again.
    await server.removeWorld(world!, signer)
    for (const deployment of deployments) await upload(deployment, server, signer, options)
  }
  for (const scene of others) console.log('Removed %s.', nameOfScene(scene))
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
      return explaining(destination, signer, 'The deployment failed', () =>
        upload(deployment, destination.server, signer, options, entity)
      )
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
  const destinations = await prepareAll(options, key)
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
    const found = await explaining(destination, undefined, `Cannot see what ${nameOfPlace(world)} holds`, () =>
      lossesAt(destination, Boolean(options.multiScene))
    )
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
  for (const [destination, { others }] of losses) {
    const { server, deployments } = destination
    for (const deployment of deployments)
      await explaining(destination, signer, 'The deployment failed', () => upload(deployment, server, signer, options))
    await explaining(destination, signer, 'The scene is deployed, but removing the others failed', () =>
      removeOthers(destination, others, signer, options)
    )
  }
  for (const { server, deployments } of destinations)
    for (const deployment of deployments) console.log('Play it at %s', playLink(deployment, server.url))
}
