/** Resolves a test's imports as the bundler resolves a scene's. */
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { IMPLICIT_PACKAGE, SDK_DIR, sdkModuleOf } from '@diorama/build'

interface ResolverOptions {
  basedir: string
  conditions?: string[]
  defaultResolver(path: string, options: ResolverOptions): string
}

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url))

/** Jest looks for this name. */
export function sync(path: string, options: ResolverOptions): string {
  if (path === 'diorama-sdk/test' || path === '@dcl/sdk/test') return here('kit.js')
  if (path.startsWith('~system/')) return here('system-module.cjs')
  const module = sdkModuleOf(path)
  if (module) return join(SDK_DIR, 'dist', `${module}.js`)
  try {
    return options.defaultResolver(path, options)
  } catch (error) {
    if (IMPLICIT_PACKAGE.test(path)) return options.defaultResolver(path, { ...options, basedir: here('.') })
    // TypeScript lets `./door.js` mean `./door.ts`.
    if (!/^\..*\.js$/.test(path)) throw error
    return options.defaultResolver(path.slice(0, -3), options)
  }
}
