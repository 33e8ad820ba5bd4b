/** What `diorama-sdk/test` is inside a test file. */
import type {} from './shared.js'

export const { attachEngine, loadScene, matchers } = globalThis.dioramaTesting.kit
