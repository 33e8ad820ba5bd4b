/** What the bundler has learnt from the scene's composites. It replaces this file; without one, there are none. */
import type { Entity } from '@diorama/ecs'
import type { Untyped } from '@diorama/ecs/internal'

export interface ScriptUse {
  entity: Entity
  path: string
  /** Of the system that calls its `update`. */
  priority: number
  /** As the editor shows them, in order. */
  params: { type?: string; value: Untyped }[]
  module: Record<string, Untyped>
}

/** The `main.composite` in the scene's root folder, if there is one, as JSON. */
export const compositeFromLoader: Record<string, Untyped> = {}
/** The custom components of all composites. */
export const schemas: { name: string; jsonSchema: Untyped }[] = []
