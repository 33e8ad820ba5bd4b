import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { ROOT, writeFiles } from './scenes.js'

/** Bundles a scene with the official SDK's runtime, and returns the bundle's path. */
export async function buildOfficial(dir) {
  const contents = `${readFileSync(join(dir, 'src/index.ts'), 'utf8')}
    import { engine as officialEngine } from '@dcl/sdk/ecs'
    export * from '@dcl/sdk'
    let hasStarted = false
    officialEngine.addSystem(() => hasStarted || ((hasStarted = true), main(), undefined), Infinity)`
  const { outputFiles } = await build({
    stdin: { contents, loader: 'ts', resolveDir: ROOT },
    // Official bundles carry protobufjs 7, which needs no TextDecoder.
    alias: { '@dcl/sdk': 'official-sdk', protobufjs: join(ROOT, 'node_modules/@dcl/protocol/node_modules/protobufjs') },
    plugins: [
      {
        name: 'no composites',
        setup(build) {
          build.onResolve({ filter: /^~sdk/ }, ({ path }) => ({ path, namespace: 'sdk' }))
          build.onLoad({ filter: /./, namespace: 'sdk' }, () => ({ contents: 'export const compositeFromLoader = {}' }))
        }
      }
    ],
    define: { DEBUG: 'false' },
    external: ['~system/*'],
    bundle: true,
    format: 'cjs',
    write: false
  })
  writeFiles(dir, { 'official.js': outputFiles[0].text })
  return 'official.js'
}
