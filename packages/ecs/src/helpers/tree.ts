/** Questions about the hierarchy that `Transform.parent` makes. None recurses, and none hangs on a cycle. */
import type { TransformType } from '../components/transform-schema.js'
import { Transform } from '../components/transform.js'
import type { ComponentDefinition } from '../engine/component-types.js'
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import type { QuaternionType, Vector3Type } from '../schemas/schema.js'
import { worldPosition, worldRotation } from './world-pose.js'

declare const console: { error(text: string): void }

/** The part of an engine that `getWorldPosition` and `getWorldRotation` take. Pass `engine`. */
export type WorldTransformEngine = Pick<IEngine, 'getEntitiesWith' | 'defineComponentFromSchema' | 'PlayerEntity'>

type Member = { entity: Entity; value: { parent?: Entity } }

/** `root` and all below it, each after its own children. A scene can change any parent unseen, so all are looked at. */
function subtree(root: Entity, members: Iterable<Member>): Entity[] {
  const linked: Member[] = []
  /** Indexes into `linked`: by parent, of its last child; and by child, of the sibling before it. */
  const lastChild: Record<number, number | undefined> = Object.create(null)
  const previous: (number | undefined)[] = []
  let count = 0
  for (const member of members) {
    const parent = member.value.parent!
    // Leaving out the root's own link cuts any cycle that can be reached from it.
    if ((!parent && root) || member.entity === root) continue
    previous[count] = lastChild[parent]
    lastChild[parent] = count
    linked[count++] = member
  }
  const found: Entity[] = []
  for (const waiting = [root]; waiting.length > 0;) {
    const entity = waiting.pop()!
    found.push(entity)
    const children: Entity[] = []
    for (let i = lastChild[entity]; i !== undefined; i = previous[i]) children.push(linked[i].entity)
    while (children.length > 0) waiting.push(children.pop()!)
  }
  return found.reverse()
}

/** The tree that a component's `parent` field makes from `entity` down, children first. Empty if `entity` lacks it. */
export function* getComponentEntityTree<T>(
  engine: Pick<IEngine, 'getEntitiesWith'>,
  entity: Entity,
  component: ComponentDefinition<T & { parent?: Entity }>
): Generator<Entity> {
  if (!component.has(entity)) return
  yield* subtree(
    entity,
    Array.from(engine.getEntitiesWith(component), ([member, value]) => ({
      entity: member,
      value: value as { parent?: Entity }
    }))
  )
}

/** Removes an entity and everything below it, children first. `engine.removeEntityWithChildren` does the same. */
export function removeEntityWithChildren(
  engine: Pick<IEngine, 'defineComponentFromSchema' | 'removeEntity'>,
  entity: Entity
): void {
  const { live, core } = storeOf<TransformType>(Transform(engine))
  const { networkParents } = core
  const members =
    networkParents.size === 0
      ? live.values()
      : Array.from(new Set([...live.keys(), ...networkParents.keys()]), (child) => ({
          entity: child,
          value: { parent: networkParents.get(child) ?? live.get(child)!.value.parent }
        }))
  for (const member of subtree(entity, members)) engine.removeEntity(member)
}

/**
 * Lists an entity's direct children. It looks at every Transform, so avoid calling it for many entities in each tick.
 */
export function getEntitiesWithParent(engine: Pick<IEngine, 'defineComponentFromSchema'>, parent: Entity): Entity[] {
  const children: Entity[] = []
  for (const slot of storeOf<TransformType>(Transform(engine)).live.values())
    if (slot.value.parent === parent) children.push(slot.entity)
  return children
}

/** The entity's position in the scene, through all its parents and any avatar that it is attached to. */
export function getWorldPosition(engine: WorldTransformEngine, entity: Entity): Vector3Type {
  return worldPosition(storeOf<TransformType>(Transform(engine)), entity)
}

/** Returns how the entity is turned in the scene, through all its parents and any avatar that it is attached to. */
export function getWorldRotation(engine: WorldTransformEngine, entity: Entity): QuaternionType {
  return worldRotation(storeOf<TransformType>(Transform(engine)), entity)
}

/** A system that logs an error for each changed Transform whose parents lead in a circle. */
export function cyclicParentingChecker(engine: IEngine): () => void {
  const transforms = storeOf<TransformType>(Transform(engine))
  return () => {
    for (const { entity } of transforms.dirty) {
      const path = new Set<Entity>()
      let next: Entity | undefined = entity
      for (; next && !path.has(next); next = transforms.live.get(next)?.value.parent) path.add(next)
      if (next)
        console.error(
          `The parents of entity ${entity} form a cycle: ${[...path, next].join(' -> ')}. Clear one of these links.`
        )
    }
  }
}
