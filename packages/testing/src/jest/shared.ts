/** What the environment hands to each test file, as the global `dioramaTesting`. */
import * as kit from '../index.js'
import { attached } from '../load.js'
import { TestEntity } from '../test-entity.js'
import { TestScene } from '../test-scene.js'

export const shared = { kit, attached, TestEntity, TestScene }

declare global {
  var dioramaTesting: typeof shared
  /** Set once the test file has loaded. */
  var dioramaTestsBegun: boolean | undefined
}
