/** `@dcl/sdk/testing`: tests that run inside the scene. A production build leaves them out. */
import { engine } from '@diorama/ecs'
import { createTestRuntime } from './runtime.js'
import type { TestDefinitionFunction, TestingModule } from './types.js'

declare const require: (name: string) => TestingModule

function connect(): TestDefinitionFunction | undefined {
  try {
    return createTestRuntime(require('~system/Testing'), engine).test
  } catch {
    console.error("This host has no ~system/Testing, so the scene's tests do not run.")
  }
}

export const test: TestDefinitionFunction = (DEBUG && connect()) || (() => {})
