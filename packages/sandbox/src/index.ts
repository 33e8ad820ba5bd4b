export { compileEngine, type QuickJsEngine } from './engine.js'
export { DEFAULT_LIMITS, GuestError, LimitError, type LimitName, type Limits } from './errors.js'
export { Sandbox, type SandboxOptions } from './sandbox.js'
