import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import type { DeepReadonlyObject } from '../engine/readonly.js'
import { Raycast, RaycastResult } from '../generated/components.js'
import {
  ColliderLayer,
  type PBRaycast,
  type PBRaycastResult,
  type PBVector3,
  RaycastQueryType
} from '../generated/messages.js'
import { coreOf, createEntityMap } from './core-of.js'

/** Is given a ray's result, even if `hits` is empty. A continuous ray gives one on every tick. */
export type RaycastSystemCallback = (event: DeepReadonlyObject<PBRaycastResult>) => void

/** By default a ray is cast once, for 16 m, and reports the first physics collider. */
export type RaycastSystemOptions = {
  /** Where the ray starts, relative to the entity. By default it starts at the entity's origin. */
  originOffset?: PBVector3 | undefined
  /** The ray's length in metres. It is 16 by default. */
  maxDistance: number
  /** Whether to report one hit, which is the default, or all of them. */
  queryType: RaycastQueryType
  /** True casts the ray on every tick until it is removed. By default it is cast once. */
  continuous?: boolean | undefined
  /** The `ColliderLayer`s that the ray can hit, joined with `|`. It is `CL_PHYSICS` by default. */
  collisionMask?: number | undefined
}

/** The aim of a ray that turns with its entity. */
export type LocalDirectionRaycastSystemOptions = {
  /** The way to cast, in the entity's own axes. It is forward, +Z, by default. */
  direction?: PBVector3
}
/** The aim of a ray that ignores its entity's rotation. */
export type GlobalDirectionRaycastSystemOptions = {
  /** The way to cast, in the scene's axes. It is +Z by default. */
  direction?: PBVector3
}
/** The aim of a ray at a point. */
export type GlobalTargetRaycastSystemOptions = {
  /** The point to cast at, in the scene's coordinates. It is the origin by default. */
  target?: PBVector3
}
/** The aim of a ray at an entity. */
export type TargetEntityRaycastSystemOptions = {
  /** The entity whose position the ray is cast at. It is the root by default. */
  targetEntity?: number
}
/** All the options of `registerLocalDirectionRaycast`. */
export type LocalDirectionRaycastOptions = RaycastSystemOptions & LocalDirectionRaycastSystemOptions
/** All the options of `registerGlobalDirectionRaycast`. */
export type GlobalDirectionRaycastOptions = RaycastSystemOptions & GlobalDirectionRaycastSystemOptions
/** All the options of `registerGlobalTargetRaycast`. */
export type GlobalTargetRaycastOptions = RaycastSystemOptions & GlobalTargetRaycastSystemOptions
/** All the options of `registerTargetEntityRaycast`. */
export type TargetEntityRaycastOptions = RaycastSystemOptions & TargetEntityRaycastSystemOptions

interface Register<Options> {
  (ray: { entity: Entity; opts?: Partial<Options> }, callback: RaycastSystemCallback): void
  /** @deprecated Pass `{ entity, opts }` and the callback. */
  (entity: Entity, callback: RaycastSystemCallback, options?: Partial<Options>): void
}

/** An entity casts one ray at a time. */
export interface RaycastSystem {
  /**
   * Casts a ray in a direction that turns with the entity, in place of any ray that the entity has. By default it is
   * cast once, for 16 m, and hits physics colliders.
   */
  registerLocalDirectionRaycast: Register<LocalDirectionRaycastOptions>
  /**
   * Casts a ray from the entity in a direction of the scene, however the entity is turned. It replaces the entity's
   * ray.
   */
  registerGlobalDirectionRaycast: Register<GlobalDirectionRaycastOptions>
  /** Casts a ray from the entity towards a point of the scene. It replaces the entity's ray. */
  registerGlobalTargetRaycast: Register<GlobalTargetRaycastOptions>
  /** Casts a ray from the entity towards another entity. It replaces the first one's ray. */
  registerTargetEntityRaycast: Register<TargetEntityRaycastOptions>
  /** Stops the entity's ray, and drops its result and its callback. The entity itself stays. */
  removeRaycasterEntity(entity: Entity): void

  /** For use in a system, on every tick: asks for a ray, and returns its result once there is one. */
  registerRaycast(entity: Entity, options: RaycastSystemOptions): DeepReadonlyObject<PBRaycastResult> | null
  /** Makes the options for `registerRaycast`, for a direction that turns with the entity. */
  localDirectionOptions(options?: Partial<LocalDirectionRaycastOptions>): RaycastSystemOptions
  /** Makes the options for `registerRaycast`, for a direction of the scene. */
  globalDirectionOptions(options?: Partial<GlobalDirectionRaycastOptions>): RaycastSystemOptions
  /** Makes the options for `registerRaycast`, for a ray towards a point. */
  globalTargetOptions(options?: Partial<GlobalTargetRaycastOptions>): RaycastSystemOptions
  /**
   * Makes the options for `registerRaycast`, for a ray towards an entity. The name is misspelt as in the official SDK.
   */
  targetEntitytOptions(options?: Partial<TargetEntityRaycastOptions>): RaycastSystemOptions
}

type Direction = PBRaycast['direction']
type Ray = RaycastSystemOptions & { directionRawValue?: Direction }
type AnyOptions = Partial<LocalDirectionRaycastOptions & GlobalTargetRaycastOptions & TargetEntityRaycastOptions>

function optionsFor(direction: (options: AnyOptions) => Direction): (options?: AnyOptions) => Ray {
  return (options = {}) => ({
    maxDistance: 16,
    queryType: RaycastQueryType.RQT_HIT_FIRST,
    continuous: false,
    originOffset: { x: 0, y: 0, z: 0 },
    collisionMask: ColliderLayer.CL_PHYSICS,
    ...options,
    directionRawValue: direction(options)
  })
}

/** Makes a `raycastSystem` for another engine than the scene's. */
export function createRaycastSystem(engine: IEngine): RaycastSystem {
  const raycasts = Raycast(engine)
  const results = RaycastResult(engine)
  const core = coreOf(engine)
  const listening = createEntityMap<RaycastSystemCallback>(engine)
  /** Done when the system next runs, so that a callback can ask for a new ray while its old one is being cleared. */
  const requests = new Map<Entity, () => void>()

  function cast(entity: Entity, ray: Ray): void {
    const { originOffset, directionRawValue: direction, maxDistance, queryType, continuous, collisionMask } = ray
    raycasts.createOrReplace(entity, {
      originOffset,
      direction,
      maxDistance,
      queryType,
      continuous,
      collisionMask
    })
  }

  function clear(entity: Entity): void {
    raycasts.deleteFrom(entity)
    results.deleteFrom(entity)
    listening.delete(entity)
  }

  function register(toRay: (options?: AnyOptions) => Ray): Register<AnyOptions> {
    return (
      target: Entity | { entity: Entity; opts?: AnyOptions },
      callback: RaycastSystemCallback,
      options?: AnyOptions
    ) => {
      const { entity, opts } = typeof target === 'object' ? target : { entity: target, opts: options }
      const ray = toRay(opts)
      request(entity, () => {
        cast(entity, ray)
        if (!core.isDead(entity)) listening.set(entity, callback)
      })
    }
  }

  function request(entity: Entity, action: () => void): void {
    requests.set(entity, action)
    wake()
  }

  const wake = core.systems.addSleeping('raycasts', () => {
    for (const action of requests.values()) action()
    requests.clear()
    for (const [entity, callback] of listening) {
      // The scene may have deleted the ray, or changed whether it is continuous, by hand.
      const ray = raycasts.getOrNull(entity)
      if (!ray) {
        listening.delete(entity)
        continue
      }
      const result = results.getOrNull(entity)
      if (!result) continue
      core.faults.call(callback, result, `the raycast callback of entity ${entity}`)
      if (!ray.continuous) clear(entity)
    }
    if (listening.size > 0) wake()
  })

  const forward = (): PBVector3 => ({ x: 0, y: 0, z: 1 })
  const localDirectionOptions = optionsFor(({ direction }) => ({
    $case: 'localDirection',
    localDirection: direction ?? forward()
  }))
  const globalDirectionOptions = optionsFor(({ direction }) => ({
    $case: 'globalDirection',
    globalDirection: direction ?? forward()
  }))
  const globalTargetOptions = optionsFor(({ target }) => ({
    $case: 'globalTarget',
    globalTarget: target ?? { x: 0, y: 0, z: 0 }
  }))
  const targetEntitytOptions = optionsFor(({ targetEntity }) => ({
    $case: 'targetEntity',
    targetEntity: targetEntity ?? 0
  }))

  return {
    localDirectionOptions,
    globalDirectionOptions,
    globalTargetOptions,
    targetEntitytOptions,
    registerLocalDirectionRaycast: register(localDirectionOptions),
    registerGlobalDirectionRaycast: register(globalDirectionOptions),
    registerGlobalTargetRaycast: register(globalTargetOptions),
    registerTargetEntityRaycast: register(targetEntitytOptions),
    removeRaycasterEntity(entity) {
      requests.delete(entity)
      clear(entity)
    },
    registerRaycast(entity, ray) {
      const result = results.getOrNull(entity)
      if (!raycasts.has(entity)) cast(entity, ray)
      if (result && !ray.continuous) {
        raycasts.deleteFrom(entity)
        results.deleteFrom(entity)
      }
      return result
    }
  }
}
