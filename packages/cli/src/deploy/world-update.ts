/**
 * Changes a World in an order that keeps it playable: the new scenes go in, then the spawn moves, and only then are the
 * other scenes removed.
 *
 * Two servers force a removal first: one whose allowance cannot hold the old scene and the new at once, and one that can
 * only empty a whole World. The command that brings each scene back is printed before it goes, as the process may be
 * killed, and a failure puts the scenes back. Whatever fails, the error ends with what the World then holds.
 */
import { ProjectError } from '@diorama/build'
import type { Signer } from '@diorama/server/keys'
import { type ContentServer, isAmong, type PresentScene } from './content-server.js'
import { type Deployment, deploymentOfEntity, distinctFiles, sizeOf } from './deployment.js'
import { ServerFault, UnknownOutcome } from './http.js'
import { type Destination, type Losses, nameOfDeployment, nameOfScene } from './plan.js'
import { explaining } from './refusals.js'
import type { Uploader } from './upload.js'

/** For a refusal of a scene as too big: the bytes that are left of the owner's allowance. */
function allowanceIn(error: unknown, world: string): number | undefined {
  // A name of ENS has a limit for each scene, which no removal raises.
  if (!(error instanceof ServerFault) || /(?<!\.dcl)\.eth$/.test(world)) return
  // A server also says 0 for an owner who is over the allowance, and could then not put a scene back.
  return Number(/too big.*?allowed is (\d+) bytes/i.exec(error.reason)?.[1]) || undefined
}

/** The fewest scenes whose removal frees that many bytes, or none if all of them would not. */
function scenesThatFree(bytes: number, scenes: PresentScene[]): PresentScene[] {
  if (scenes.some(({ sizeBytes }) => sizeBytes === undefined)) return scenes
  const largestFirst = scenes.toSorted((a, b) => b.sizeBytes! - a.sizeBytes!)
  let freed = 0
  const last = largestFirst.findIndex(({ sizeBytes }) => (freed += sizeBytes!) >= bytes)
  return largestFirst.slice(0, last + 1)
}

const hasParcel = (scenes: PresentScene[], parcel: string | undefined): boolean =>
  scenes.some(({ parcels }) => parcels.includes(parcel!))

export class WorldUpdate {
  private readonly server: ContentServer
  private readonly deployments: Deployment[]
  /** The deployments that put back a scene which was removed early. */
  private readonly restorations = new Map<PresentScene, Deployment>()

  constructor(
    private readonly world: string,
    private readonly destination: Destination,
    private readonly losses: Losses,
    private readonly signer: Signer,
    private readonly uploader: Uploader
  ) {
    this.server = destination.server
    this.deployments = destination.deployments
  }

  async run(): Promise<void> {
    try {
      const spawn = await this.step('Cannot see where visitors arrive', () => this.server.spawnOf(this.world))
      for (const deployment of this.deployments)
        await this.step('The deployment failed', () => this.uploadMakingRoom(deployment, spawn))
      // A removal would move the spawn to the centre of what is left, where there may be no scene. So it moves first.
      // A failure here is none yet, since that centre may do.
      const moveSpawn = (): Promise<void> => this.keepSpawnOnScene(spawn)
      if (this.losses.others.length > 0) await moveSpawn().catch(ignoreRefusal)
      await this.step('Removing the other scenes failed', () => this.removeOthers(spawn))
      await this.step(`Visitors may arrive where no scene is, since moving the World's spawn failed`, moveSpawn)
    } catch (error) {
      if (!(error instanceof ProjectError)) throw error
      throw new ProjectError([error.message, ...(await this.describeWorld())].join('\n'))
    }
  }

  private step<T>(what: string, action: () => Promise<T>): Promise<T> {
    return explaining(this.destination, this.signer.address, what, action)
  }

  /** The scenes that the author agreed to remove, and that are still there. One that was deployed since is left alone. */
  private othersIn(scenes: PresentScene[]): PresentScene[] {
    return this.losses.others.filter((scene) => isAmong(scene, scenes))
  }

  /** A server credits an upload only with the scenes that it overlaps, so a large scene cannot move while it is there. */
  private async uploadMakingRoom(deployment: Deployment, spawn: string | undefined): Promise<void> {
    try {
      await this.uploader.upload(deployment)
    } catch (error) {
      const allowance = allowanceIn(error, this.world)
      if (allowance === undefined || this.losses.others.length === 0) throw error
      const sentBytes = Number(/tried to upload (\d+)/.exec((error as ServerFault).reason)?.[1])
      const lackingBytes = (sentBytes || sizeOf(distinctFiles(deployment.files))) - allowance
      const inTheWay = scenesThatFree(lackingBytes, this.othersIn(await this.server.scenesOf(this.world)))
      if (inTheWay.length === 0) throw error
      console.log('The allowance cannot hold the old scenes and the new one at once.')
      await this.withScenesAtRisk(inTheWay, spawn, async () => {
        const soFar = this.deployments.slice(0, this.deployments.indexOf(deployment) + 1)
        for (const scene of inTheWay) if (!(await this.remove(scene))) return this.emptyAndSend(soFar, spawn)
        await this.uploader.upload(deployment)
      })
    }
  }

  private async removeOthers(spawn: string | undefined): Promise<void> {
    if (this.losses.others.length === 0) return
    for (const scene of this.othersIn(await this.server.scenesOf(this.world)))
      if (!(await this.remove(scene))) return this.emptyAndSend(this.deployments, spawn)
  }

  /** Resolves to false if the server has no such route, and emptying the World would take nothing else with it. */
  private async remove(scene: PresentScene): Promise<boolean> {
    try {
      await this.server.removeScene(this.world, scene, this.signer)
    } catch (error) {
      if (!(error instanceof ServerFault && [404, 405].includes(error.status!))) throw error
      const scenes = await this.server.scenesOf(this.world)
      const isNew = (each: PresentScene): boolean => this.deployments.some((own) => this.uploader.hasSent(own, each))
      if (isAmong(scene, scenes)) {
        if (this.othersIn(scenes).length + scenes.filter(isNew).length < scenes.length) throw error
        return false
      }
    }
    console.log('Removed %s.', nameOfScene(scene))
    return true
  }

  private async emptyAndSend(deployments: Deployment[], spawn: string | undefined): Promise<void> {
    const others = this.othersIn(await this.server.scenesOf(this.world))
    console.log('The server cannot remove one scene, so the World is emptied before the new scenes are sent.')
    await this.withScenesAtRisk(others, spawn, async () => {
      await this.server.removeWorld(this.world, this.signer)
      for (const deployment of deployments) await this.uploader.upload(deployment)
    })
    for (const scene of others) console.log('Removed %s.', nameOfScene(scene))
  }

  /** Runs a change that removes scenes before their successor is in, and puts them back if it fails. */
  private async withScenesAtRisk(
    scenes: PresentScene[],
    spawn: string | undefined,
    change: () => Promise<void>
  ): Promise<void> {
    console.log('If this command is stopped now, the World may lack these scenes. Run it again to finish.')
    for (const scene of scenes) console.log('  %s. %s', nameOfScene(scene), this.howToRestore(scene))
    try {
      await change()
    } catch (error) {
      if (!(error instanceof UnknownOutcome)) await this.restore(scenes, spawn).catch(ignoreRefusal)
      throw error
    }
  }

  private async restore(scenes: PresentScene[], spawn: string | undefined): Promise<void> {
    const { server, world } = this
    const present = await server.scenesOf(world)
    for (const scene of scenes) {
      const deployment = deploymentOfEntity(scene.entity, world)
      if (!deployment || scene.parcels.some((parcel) => hasParcel(present, parcel))) continue
      console.log('Putting %s back.', nameOfScene(scene))
      this.restorations.set(scene, deployment)
      await this.uploader.upload(deployment).catch((error: unknown) => {
        ignoreRefusal(error)
        console.error('  Putting it back failed. %s', (error as ServerFault).reason)
      })
    }
    if (spawn !== undefined && (await server.spawnOf(world)) !== spawn) await server.setSpawn(world, spawn, this.signer)
  }

  /** Moves the spawn to the first new scene, if no scene that stays is there. */
  private async keepSpawnOnScene(spawnBefore: string | undefined): Promise<void> {
    const { server, world, losses } = this
    const spawn = await server.spawnOf(world)
    if (spawn === undefined || this.deployments.some(({ sceneJson }) => sceneJson.scene.parcels.includes(spawn))) return
    const staying = (await server.scenesOf(world)).filter((scene) => !isAmong(scene, losses.others))
    // Among several scenes, an owner may have chosen the empty ground between them.
    const wasChosen = spawn === spawnBefore && !hasParcel(losses.present, spawn) && staying.length > 1
    if (wasChosen || hasParcel(staying, spawn)) return
    const { base } = this.deployments[0].sceneJson.scene
    await server.setSpawn(world, base, this.signer)
    console.log('Visitors now arrive at %s, since the World keeps no scene at %s.', base, spawn)
  }

  private howToRestore({ id }: PresentScene): string {
    if (id === undefined) return 'To put it back, deploy it from its own project with --multi-scene.'
    return `To put it back: diorama deploy --restore ${id} --multi-scene --target-content ${this.server.url}`
  }

  /** Says how the World differs from what it was, and from what it should be. */
  private async describeWorld(): Promise<string[]> {
    const { world, losses, uploader } = this
    const scenes = await this.server.scenesOf(world).catch(ignoreRefusal)
    if (!scenes)
      return [
        `The server does not say what ${world} holds now. Deploy again to finish.`,
        ...[...losses.displaced, ...losses.others].map(
          (scene) => `${nameOfScene(scene)} may be missing. ${this.howToRestore(scene)}`
        )
      ]
    const isIn = (deployment: Deployment | undefined): boolean =>
      deployment !== undefined && scenes.some((scene) => uploader.hasSent(deployment, scene))
    const isThere = (scene: PresentScene): boolean => isAmong(scene, scenes) || isIn(this.restorations.get(scene))
    const arrived = this.deployments.filter(isIn)
    if (arrived.length === 0 && losses.present.every(isThere)) return [`The World ${world} has the scenes that it had.`]

    const isUpdated = (scene: PresentScene): boolean =>
      losses.updated.includes(scene) && arrived.some(({ sceneJson }) => sceneJson.scene.base === scene.base)
    const hasAllNew = arrived.length === this.deployments.length
    const missing = hasAllNew ? [] : losses.present.filter((scene) => !isThere(scene) && !isUpdated(scene))
    return [
      scenes.length === 0 ? `The World ${world} is empty now.` : `In the World ${world} now:`,
      ...this.deployments.map((each) =>
        isIn(each)
          ? `  The new ${nameOfDeployment(each)} is deployed.`
          : `  The new ${nameOfDeployment(each)} is missing. Deploy again to send it.`
      ),
      ...missing.map((scene) => `  The earlier ${nameOfScene(scene)} is missing. ${this.howToRestore(scene)}`),
      ...(missing.length > 0 ? ['  If the server no longer has its files, deploy it from its own project.'] : []),
      ...losses.others.filter(isThere).map((scene) => `  The earlier ${nameOfScene(scene)} is still there.`)
    ]
  }
}

/** For a step whose failure a later one finds and reports. */
function ignoreRefusal(error: unknown): undefined {
  if (!(error instanceof ServerFault)) throw error
}
