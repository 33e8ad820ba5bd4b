/** Resolves a test's imports as the bundler resolves a scene's. */
import { createRequire } from 'node:module'
import { isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { IMPLICIT_PACKAGE, isWithin, SDK_DIR, sdkModuleOf } from '@diorama/build'
import type TypeScript from 'typescript'

interface ResolverOptions {
  basedir: string
  conditions?: string[]
  defaultResolver(path: string, options: ResolverOptions): string
}

const here = (name: string): string => fileURLToPath(new URL(name, import.meta.url))

/** Follows the `paths` and `baseUrl` of the nearest tsconfig.json. The compiler is loaded only if a name needs it. */
function byTsconfig(name: string, basedir: string): string | undefined {
  if (name.startsWith('.') || isAbsolute(name) || basedir.includes('node_modules') || isWithin(SDK_DIR, basedir)) return
  const ts: typeof TypeScript = createRequire(import.meta.url)('typescript')
  const path = ts.findConfigFile(basedir, ts.sys.fileExists)
  const host = { ...ts.sys, readDirectory: () => [], onUnRecoverableConfigFileDiagnostic() {} }
  const options = path && ts.getParsedCommandLineOfConfigFile(path, {}, host)?.options
  const file = options && ts.resolveModuleName(name, join(basedir, 'index.ts'), options, ts.sys).resolvedModule
  return file && !file.extension.startsWith('.d.') ? resolve(file.resolvedFileName) : undefined
}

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
    if (/^\..*\.js$/.test(path)) return options.defaultResolver(path.slice(0, -3), options)
    const aliased = byTsconfig(path, options.basedir)
    if (aliased) return aliased
    throw error
  }
}
