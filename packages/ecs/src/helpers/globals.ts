const globals = globalThis as Record<string, unknown>

export function getGlobal<T>(key: string): T | undefined {
  return globals[key] as T | undefined
}

/** Sets a global only where the host has none. */
export function setGlobalPolyfill<T>(key: string, value: T): void {
  globals[key] ??= value
}
