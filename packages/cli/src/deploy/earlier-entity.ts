import hashing from '@dcl/hashing'
import { ProjectError } from '@diorama/build'
import { type Deployment, deploymentOfEntity } from './deployment.js'
import { type Destination, nameOfPlace } from './plan.js'
import { explaining } from './refusals.js'

/** For `deploy --restore`: the deployment that puts back an entity which the server still has. */
export async function fetchDeployment(destination: Destination, entityId: string): Promise<Deployment> {
  const { server, world } = destination
  const bytes = await explaining(destination, undefined, `Cannot read ${entityId}`, () => server.content(entityId))
  // The author is about to sign what these bytes list, so they must be the ones that the id names.
  if (!bytes || (await hashing.hashV1(bytes)) !== entityId)
    throw new ProjectError(
      `${server.url} does not have the entity ${entityId}. Check the id, or deploy that scene from its own project.`
    )
  const deployment = deploymentOfEntity(parseOrNothing(String(bytes)), world)
  if (deployment) return deployment
  throw new ProjectError(
    `${entityId} is no scene of ${nameOfPlace(world)}. Check the id, and run this in a project for the same place.`
  )
}

function parseOrNothing(text: string): object | undefined {
  try {
    return JSON.parse(text)
  } catch {
    return
  }
}
