/**
 * The environment in which `process.execPath` starts as Node. Under the Creator Hub that program is the Hub itself, and a
 * second copy of it exits with 0 at once, which would pass for success.
 */
export const nodeEnvironment = (): NodeJS.ProcessEnv =>
  process.versions.electron ? { ...process.env, ELECTRON_RUN_AS_NODE: '1' } : process.env
