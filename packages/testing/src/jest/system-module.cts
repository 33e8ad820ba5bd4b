/** What every `~system` module is inside a test file: its functions go to the world of the engine attached last. */
function systemFunction(name: string): (request: never) => Promise<unknown> {
  return async (request) => {
    const { attached } = globalThis.dioramaTesting
    // Modules such as `@dcl/sdk/network` ask as they load, which is before any test can have attached an engine.
    if (!attached.modules && !globalThis.dioramaTestsBegun) await new Promise<void>((go) => attached.waiting.push(go))
    const { modules } = attached
    const answer = Object.values(modules ?? {}).find((members) => name in members)?.[name]
    if (!answer)
      throw new Error(`${name} has no host to answer it. Call attachEngine first, or run the scene with loadScene.`)
    return answer(request)
  }
}

export = new Proxy(
  {},
  {
    get: (_, name) =>
      typeof name === 'string' && name !== 'then' && name !== '__esModule' ? systemFunction(name) : undefined
  }
)
