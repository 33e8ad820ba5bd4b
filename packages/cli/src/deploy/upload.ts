/** Sends one scene to a content server, through lost answers and a busy server. */
import type { Signer } from '@diorama/server/keys'
import type { ContentServer, PresentScene } from './content-server.js'
import { createEntity, type Deployment, distinctFiles, type Entity, sizeOf } from './deployment.js'
import { changeOnServer } from './http.js'
import { createProgressBar, formatBytes } from './terminal.js'

/** A Worlds server refuses an entity that is 5 minutes old when its upload ends. */
const REUSE_ENTITY_MS = 60_000

const isEntity = ({ id, entity }: PresentScene, sent: Entity): boolean =>
  id === undefined ? entity?.timestamp === sent.timestamp : id === sent.id

export class Uploader {
  /** Every entity that has left this machine, since any of them may have arrived. */
  private readonly sent = new Map<Deployment, Entity[]>()

  constructor(
    private readonly server: ContentServer,
    private readonly signer: Signer,
    /** Whether to send the files that the server has, too. */
    private readonly sendsAll = false
  ) {}

  /** Whether a scene on the server is this deployment, as this uploader sent it. */
  hasSent(deployment: Deployment, scene: PresentScene): boolean {
    return (this.sent.get(deployment) ?? []).some((entity) => isEntity(scene, entity))
  }

  /**
   * A repeat soon after sends the same entity, which a catalyst takes twice, where it would refuse another. With
   * `shown`, that entity is the only one that is signed for.
   */
  async upload(deployment: Deployment, shown?: Entity): Promise<void> {
    const { server, signer } = this
    const { world, sceneJson } = deployment
    const all = distinctFiles(deployment.files)
    const files = this.sendsAll ? all : await server.lacking(all)
    const entities: Entity[] = []
    let deployed: Entity | undefined

    const send = async (): Promise<void> => {
      const recent = entities.find(({ timestamp }) => Date.now() - timestamp < REUSE_ENTITY_MS)
      const entity = shown ?? recent ?? (await createEntity(deployment))
      entities.push(entity)
      this.sent.set(deployment, [...(this.sent.get(deployment) ?? []), entity])
      console.log('Sending %d of %d files, %s.', files.length, all.length, formatBytes(sizeOf(files)))
      await server.upload(entity, signer.sign(entity.id), files, createProgressBar())
      deployed = entity
    }
    await changeOnServer(send, async () => {
      const scenes = await (world === undefined ? server.scenesAt([sceneJson.scene.base]) : server.scenesOf(world))
      deployed = entities.find((entity) => scenes.some((scene) => isEntity(scene, entity)))
      return deployed !== undefined
    })
    console.log('Deployed the entity %s.', deployed!.id)
  }
}
