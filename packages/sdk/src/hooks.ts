/** What other modules add to the runtime's two functions. They register here so that a scene bundles only what it uses. */
export const hooks: {
  /** Called at the start if the host has no `main.crdt` for the scene. */
  withoutEntities?: () => void
  /** Takes each batch of the initial state, and returns what is left of it for the engine to apply. */
  convertInitialState?: (batch: Uint8Array) => Uint8Array
  beforeTick?: () => Promise<void>
  afterTick?: () => Promise<void>
  /** Takes what the top level of an authoritative scene has thrown, in a host that is not Diorama's. */
  onLoadFailed?: (error: unknown) => void
  /** Whether an async `main` has begun and not finished. */
  isMainRunning?: boolean
} = {}
