import node = require('jest-environment-node')

/**
 * Hands each test file the kit, loaded outside jest's own module system. So QuickJS, Rapier and the scene's bundle are
 * prepared once per worker and not once per file, and fake timers cannot stall the sandbox. The import waits for
 * `setup`, because jest compiles whatever this file loads at its top.
 */
export = class SceneEnvironment extends node.TestEnvironment {
  override async setup(): Promise<void> {
    await super.setup()
    const { shared } = await import('./shared.js')
    // The kit outlasts a test file, and the engine that the last one attached must not answer this one.
    Object.assign(shared.attached, { modules: undefined, waiting: [] })
    this.global.dioramaTesting = shared
  }
}
