import { components, Engine, type ISchema } from '@diorama/ecs'

/** What the world needs of a component: its id and its encoding. */
export interface Component<T> {
  readonly componentId: number
  readonly componentName: string
  readonly schema: ISchema<T>
}

type Definers = typeof components
type Core = {
  readonly [Name in keyof Definers]: Component<ReturnType<ReturnType<Definers[Name]>['schema']['deserialize']>>
}

const engine = Engine()

/** Every core component. The engine behind them only lends its definitions, and holds no state. */
export const core = Object.fromEntries(
  Object.entries(components).map(([name, define]) => [name, define(engine)])
) as unknown as Core

export const ROOT = 0
export const PLAYER = 1
export const CAMERA = 2
export const FIRST_SCENE_ENTITY = 512
/** The entity numbers of other players. */
export const AVATARS = { first: 32, last: 255 }
