import { entityNumber, entityVersion, toEntityId } from '@diorama/crdt'

/** A whole number from 0 to 4,294,967,295. */
export type uint32 = number

/**
 * The id of a thing in the scene, from `engine.addEntity`. Its data is in components.
 *
 * The low 16 bits are a number and the high 16 a version, so an id that was removed never names a later entity.
 */
export type Entity = number & { __entity_type: '' }

/** Numbers below this belong to the renderer: the root, the player, the camera and other players. */
export const RESERVED_STATIC_ENTITIES = 512

/** Converts between an entity's id and its two halves, the number and the version. */
export const EntityUtils: {
  /** Splits an id into its number and its version. */
  fromEntityId: (entity: Entity) => [number, number]
  /** Joins a number and a version into an id. */
  toEntityId: (number: number, version: number) => Entity
} = {
  fromEntityId: (entity: Entity): [number, number] => [entityNumber(entity), entityVersion(entity)],
  toEntityId: (number: number, version: number): Entity => toEntityId(number, version) as Entity
}

/** What `engine.getEntityState` knows of an id. */
export enum EntityState {
  /** The engine has neither handed the id out nor heard of it. */
  Unknown = 0,
  /** The entity exists, whether or not it has components. */
  UsedEntity = 1,
  /** The entity has ended, and its id will not be used again. */
  Removed = 2,
  /** The id is the renderer's: the root, the camera or a player. */
  Reserved = 3
}

/** Hands out entity ids and remembers which are dead. */
export type IEntityContainer = {
  /** Hands out an unused id, and throws if none is left. `networked` has no effect. */
  generateEntity(networked?: boolean): Entity
  /** Ends an entity here. Its number is not reused before `releaseRemovedEntities`. False for a reserved one. */
  removeEntity(entity: Entity): boolean
  /** Tells whether an id is in use, removed, reserved or unknown. */
  getEntityState(entity: Entity): EntityState
  /** Returns a new set of the entities in use, without the reserved ones. */
  getExistingEntities(): Set<Entity>
  /** Frees the numbers of the entities removed since the last call, and returns those entities. */
  releaseRemovedEntities(): Entity[]
  /** Takes note that another replica has removed the entity. */
  updateRemovedEntity(entity: Entity): boolean
  /** Takes note that another replica uses the entity. False if it is dead or reserved. */
  updateUsedEntity(entity: Entity): boolean
}

/** The bundler sets this to the highest entity number in `main.crdt`, so that code run at load reuses none. */
declare const DCL_MAX_COMPOSITE_ENTITY: number | undefined

const MAX_NUMBER = 0xfffe
const MAX_VERSION = 0xffff

enum Status {
  Free,
  Used,
  AwaitingRelease
}

/** Makes the id allocator for an `Engine()`. Its first id is `reservedStaticEntities`, which is 512 by default. */
export function createEntityContainer(options?: { reservedStaticEntities: number }): IEntityContainer {
  const reserved = options?.reservedStaticEntities ?? RESERVED_STATIC_ENTITIES
  // Both by entity number, and without holes: QuickJS turns an array with holes into a hash table.
  /** The lowest version that is not dead. */
  const versions: number[] = []
  const statuses: Status[] = []
  /** Oldest first, which spreads versions over all numbers. An entry is checked when taken, as it may be stale. */
  let freed: number[] = []
  let freedTaken = 0
  let removed: Entity[] = []
  let nextUnused = Math.max(reserved, typeof DCL_MAX_COMPOSITE_ENTITY === 'number' ? DCL_MAX_COMPOSITE_ENTITY + 1 : 0)

  function cover(number: number): void {
    for (let i = versions.length; i <= number; i++) {
      versions[i] = 0
      statuses[i] = Status.Free
    }
  }

  function free(number: number): void {
    statuses[number] = Status.Free
    if (number >= nextUnused) return
    if (freedTaken * 2 > freed.length || freed.length > MAX_NUMBER * 2) {
      freed = freedTaken * 2 > freed.length ? freed.slice(freedTaken) : [...new Set(freed.slice(freedTaken))]
      freedTaken = 0
    }
    freed.push(number)
  }

  /** Whether the entity is the scene's to have and not dead yet. */
  function mayLive(entity: Entity): boolean {
    const number = entity & 0xffff
    if (number < reserved) return false
    if (number >= versions.length) cover(number)
    return entity >>> 16 >= versions[number]
  }

  return {
    generateEntity() {
      for (;;) {
        const number = freedTaken < freed.length ? freed[freedTaken++] : nextUnused++
        if (number > MAX_NUMBER) {
          throw new Error(
            `No entity is left: a scene can have ${MAX_NUMBER + 1 - reserved} at once. Remove those that it no longer needs.`
          )
        }
        if (number >= versions.length) cover(number)
        if (statuses[number] !== Status.Free || versions[number] > MAX_VERSION) continue
        statuses[number] = Status.Used
        return ((number | (versions[number] << 16)) >>> 0) as Entity
      }
    },

    removeEntity(entity) {
      const number = entity & 0xffff
      if (!mayLive(entity)) return number >= reserved
      versions[number] = (entity >>> 16) + 1
      statuses[number] = Status.AwaitingRelease
      removed.push(entity)
      return true
    },

    getEntityState(entity) {
      const number = entity & 0xffff
      if (number < reserved) return EntityState.Reserved
      const age = (versions[number] ?? 0) - (entity >>> 16)
      if (age > 0) return EntityState.Removed
      return age === 0 && statuses[number] === Status.Used ? EntityState.UsedEntity : EntityState.Unknown
    },

    getExistingEntities: () =>
      new Set(
        statuses.flatMap((status, number) =>
          status === Status.Used ? (toEntityId(number, versions[number]) as Entity) : []
        )
      ),

    releaseRemovedEntities() {
      const released = removed
      if (released.length === 0) return []
      removed = []
      for (const entity of released) if (statuses[entity & 0xffff] === Status.AwaitingRelease) free(entity & 0xffff)
      return released
    },

    updateRemovedEntity(entity) {
      if (!mayLive(entity)) return false
      versions[entity & 0xffff] = (entity >>> 16) + 1
      free(entity & 0xffff)
      return true
    },

    updateUsedEntity(entity) {
      if (!mayLive(entity)) return false
      versions[entity & 0xffff] = entity >>> 16
      statuses[entity & 0xffff] = Status.Used
      return true
    }
  }
}

/** How many entity numbers a container leaves to the renderer. Its interface has no member that says so. */
export function countReserved(container: IEntityContainer): number {
  let count = 0
  while (count <= MAX_NUMBER && container.getEntityState(count as Entity) === EntityState.Reserved) count++
  return count
}
