import node = require('jest-environment-node')

type Given = ConstructorParameters<typeof node.TestEnvironment>

/**
 * Hands each test file the kit, loaded outside jest's own module system. So QuickJS, Rapier and the scene's bundle are
 * prepared once per worker and not once per file, and fake timers cannot stall the sandbox. The import waits for
 * `setup`, because jest compiles whatever this file loads at its top.
 */
export = class SceneEnvironment extends node.TestEnvironment {
  private watch: { onEvent(event: { name: string }): void } | undefined
  private readonly config: Given[0]
  private readonly testPath: string

  constructor(config: Given[0], context: Given[1]) {
    super(config, context)
    this.config = config
    this.testPath = context.testPath
  }

  handleTestEvent(event: { name: string }): void {
    this.watch?.onEvent(event)
  }

  override async setup(): Promise<void> {
    await super.setup()
    const { shared } = await import('./shared.js')
    // The kit outlasts a test file, and the engine that the last one attached must not answer this one.
    Object.assign(shared.attached, { modules: undefined, waiting: [] })
    this.global.dioramaTesting = shared
    const { TestWatch } = await import('./test-watch.js')
    this.watch = await TestWatch.start(this.config, this.testPath, this.global)
  }
}
