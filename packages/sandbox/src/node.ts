import { readFile } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { compileEngine, type QuickJsEngine } from './engine.js'

let engine: Promise<QuickJsEngine> | undefined

/** The installed QuickJS, compiled once per process. */
export function loadEngine(): Promise<QuickJsEngine> {
  return (engine ??= readFile(createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm')).then(
    compileEngine
  ))
}
