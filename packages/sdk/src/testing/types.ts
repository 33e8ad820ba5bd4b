import type { TransformType } from '@diorama/ecs'
import type * as Testing from '~system/Testing'

export type TestHelpers = {
  /** Moves the player's camera, on hosts that run tests. */
  setCameraTransform(transform: Pick<TransformType, 'position' | 'rotation'>): Promise<void>
}
/** In a generator, `yield` waits for a tick, and a yielded promise or function is waited for. */
export type TestFunction = (helpers: TestHelpers) => Generator | Promise<unknown>
export type TestDefinitionFunction = (name: string, fn: TestFunction) => void
export type TestingModule = Pick<typeof Testing, 'logTestResult' | 'plan' | 'setCameraTransform'>
