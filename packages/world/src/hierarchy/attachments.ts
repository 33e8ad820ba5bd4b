import type { PBAvatarAttach, TransformType } from '@diorama/ecs'
import { core } from '../components.js'
import { NO_ROTATION } from '../math/rotation.js'
import type { Replica, Table } from '../replica.js'
import { anchorOffset } from './anchors.js'

/** Writes each attached entity's place on its avatar into its Transform, where `getWorldPosition` looks for it. */
export class Attachments {
  private readonly outdated = new Set<number>()
  private readonly attachments: Table<PBAvatarAttach>
  private readonly transforms: Table<TransformType>

  constructor(private readonly replica: Replica) {
    const outdate = (entity: number): void => void (this.attachments.has(entity) && this.outdated.add(entity))
    this.attachments = replica.table(core.AvatarAttach).watch(outdate)
    this.transforms = replica.table(core.Transform).watch(outdate)
  }

  update(): void {
    for (const entity of this.outdated) {
      const [attachment, transform] = [this.attachments.get(entity), this.transforms.get(entity)]
      if (!attachment || !transform) continue
      const position = anchorOffset(attachment.anchorPointId)
      this.replica.put(entity, core.Transform, { ...transform, position, rotation: NO_ROTATION })
    }
    this.outdated.clear()
  }
}
