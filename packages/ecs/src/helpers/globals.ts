/** It is looked up at each use, since the SDK replaces a host's stand-in for `globalThis` after this file has loaded. */
const globals = (): Record<string, unknown> => globalThis

/** Reads a global that a host may or may not have, with no need to declare it. */
export function getGlobal<T>(key: string): T | undefined {
  return globals()[key] as T | undefined
}

/** Sets a global only where the host has none. */
export function setGlobalPolyfill<T>(key: string, value: T): void {
  globals()[key] ??= value
}
