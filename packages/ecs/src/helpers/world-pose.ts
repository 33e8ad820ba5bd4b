import type { TransformType } from '../components/transform-schema.js'
import type { Entity } from '../engine/entity.js'
import type { LwwStore } from '../engine/lww-store.js'
import { CORE_COMPONENT_IDS } from '../generated/ids.js'
import type { PBAvatarAttach, PBPlayerIdentityData } from '../generated/messages.js'
import type { QuaternionType, Vector3Type } from '../schemas/schema.js'
import { add, multiplyQuaternions, rotateVectorByQuaternion, toUnitQuaternion } from './vectors.js'

const ROOT = 0 as Entity
const PLAYER = 1 as Entity

/** Renderers write an attached entity's Transform relative to its avatar, so the avatar counts as its parent. */
function parentOf(transforms: LwwStore<TransformType>, entity: Entity): Entity {
  const { components } = transforms.core
  const attachments = components.get(CORE_COMPONENT_IDS.AvatarAttach) as LwwStore<PBAvatarAttach> | undefined
  const attachment = attachments?.live.get(entity)?.value
  if (!attachment) return transforms.live.get(entity)?.value.parent ?? ROOT
  const address = attachment.avatarId?.toLowerCase()
  if (!address) return PLAYER
  const players = components.get(CORE_COMPONENT_IDS.PlayerIdentityData) as LwwStore<PBPlayerIdentityData> | undefined
  for (const slot of players?.live.values() ?? []) if (slot.value.address.toLowerCase() === address) return slot.entity
  return ROOT
}

/** An entity's pose in the scene. A missing Transform is the identity, and a cycle is cut where it closes. */
export function worldPose(
  transforms: LwwStore<TransformType>,
  entity: Entity
): { position: Vector3Type; rotation: QuaternionType } {
  let position: Vector3Type = { x: 0, y: 0, z: 0 }
  let rotation: QuaternionType = { x: 0, y: 0, z: 0, w: 1 }
  const visited = new Set<Entity>()
  for (; entity && !visited.has(entity); entity = parentOf(transforms, entity)) {
    visited.add(entity)
    const local = transforms.live.get(entity)?.value
    if (!local) continue
    const scaled = { x: position.x * local.scale.x, y: position.y * local.scale.y, z: position.z * local.scale.z }
    position = add(local.position, rotateVectorByQuaternion(scaled, local.rotation))
    rotation = multiplyQuaternions(toUnitQuaternion(local.rotation), rotation)
  }
  return { position, rotation }
}
