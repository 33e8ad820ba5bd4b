/** Works out what deployments will do to the scenes that are on their servers now, and says it. */
import { ProjectError } from '@diorama/build'
import type { ContentServer, PresentScene } from './content-server.js'
import { type Deployment, distinctFiles, sizeOf } from './deployment.js'
import { formatBytes, plainText } from './terminal.js'

/** The scenes of a workspace that go to one World, or to Genesis City. */
export interface Destination {
  world: string | undefined
  server: ContentServer
  deployments: Deployment[]
}

export interface Losses {
  /** Every scene that was found, whatever becomes of it. */
  present: PresentScene[]
  /** Earlier versions of these scenes: each has the same base, and no parcel that its successor lacks. */
  updated: PresentScene[]
  /** Other scenes that share a parcel with one of these. The server removes each of them whole. */
  displaced: PresentScene[]
  /** A World's remaining scenes, which are removed unless they are asked to stay. */
  others: PresentScene[]
}

const MAX_LISTED_PARCELS = 4

export const parcelsOf = ({ sceneJson }: Deployment): string[] => sceneJson.scene.parcels

export const nameOfPlace = (world: string | undefined): string =>
  world === undefined ? 'Genesis City' : `the World ${world}`

export const listParcels = (parcels: string[]): string =>
  parcels.slice(0, MAX_LISTED_PARCELS).join(' ') +
  (parcels.length > MAX_LISTED_PARCELS ? ` and ${parcels.length - MAX_LISTED_PARCELS} more` : '')

export const nameOfScene = ({ title, parcels }: Pick<PresentScene, 'title' | 'parcels'>): string =>
  `"${title}" at ${listParcels(parcels)}`

export const nameOfDeployment = (deployment: Deployment): string =>
  nameOfScene({
    title: plainText(Object(deployment.sceneJson.display).title ?? 'untitled'),
    parcels: parcelsOf(deployment).map(plainText)
  })

export function describeDeployment(deployment: Deployment, { url }: ContentServer): string {
  const { files, storedFiles, world } = deployment
  const contents = storedFiles
    ? `${storedFiles.length} files that the server has`
    : `${files.length} files, ${formatBytes(sizeOf(distinctFiles(files)))}`
  return `Deploy ${nameOfDeployment(deployment)} to ${nameOfPlace(world)}, on ${url}: ${contents}.`
}

/** One scene of a workspace must not take another's place. */
export function checkNoOverlap({ deployments, world }: Destination): void {
  const owners = new Map<string, string>()
  for (const deployment of deployments) {
    for (const parcel of parcelsOf(deployment)) {
      if (owners.has(parcel))
        throw new ProjectError(
          `${owners.get(parcel)} and ${deployment.dir} both have the parcel ${parcel} of ${nameOfPlace(world)}. Move one.`
        )
      owners.set(parcel, deployment.dir)
    }
  }
}

export async function lossesAt({ world, server, deployments }: Destination, keepsOthers: boolean): Promise<Losses> {
  const taken = new Set(deployments.flatMap(parcelsOf))
  const present = world === undefined ? await server.scenesAt([...taken]) : await server.scenesOf(world)
  const isUpdated = ({ base, parcels }: PresentScene): boolean =>
    deployments.some(
      ({ sceneJson: { scene } }) => scene.base === base && parcels.every((each) => scene.parcels.includes(each))
    )
  const overlaps = ({ parcels }: PresentScene): boolean => parcels.some((parcel) => taken.has(parcel))
  return {
    present,
    updated: present.filter(isUpdated),
    displaced: present.filter((scene) => overlaps(scene) && !isUpdated(scene)),
    others: keepsOthers || world === undefined ? [] : present.filter((scene) => !overlaps(scene))
  }
}

export const describeLosses = ({ updated, displaced, others }: Losses, world: string | undefined): string[] => [
  ...updated.map((scene) => `Replace ${nameOfScene(scene)}.`),
  ...displaced.map((scene) => `Remove ${nameOfScene(scene)} from ${nameOfPlace(world)}, since it shares a parcel.`),
  ...others.map((scene) => `Remove ${nameOfScene(scene)} from ${nameOfPlace(world)}. --multi-scene keeps it.`)
]
