/** Bundles the preview's page and worker into `dist/www`, with the files that they load. So three.js is no dependency of users'. */
import { cpSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'esbuild'
import { bundledLicences } from './licences.js'

const PREVIEW = 'packages/preview'
const WWW = `${PREVIEW}/dist/www`
const RAPIER = '@dimforge/rapier3d-deterministic-compat'

const { metafile } = await build({
  metafile: true,
  entryPoints: {
    page: `${PREVIEW}/src/page/main.ts`,
    worker: `${PREVIEW}/src/worker/main.ts`,
    wallet: `${PREVIEW}/src/page/wallet.ts`
  },
  outdir: WWW,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  minify: true,
  conditions: ['diorama-source'],
  // Libraries that also run in Node name these, on paths that a browser never takes.
  external: ['node:*', './rapier.js'],
  // A file of its own, which the installed package loads in Node too.
  alias: { [RAPIER]: './rapier.js' },
  legalComments: 'linked',
  logLevel: 'warning'
})
cpSync(`${PREVIEW}/www`, WWW, { recursive: true })
cpSync(createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm'), `${WWW}/quickjs.wasm`)
writeFileSync(`${WWW}/licences.txt`, bundledLicences([...Object.keys(metafile.inputs), `node_modules/${RAPIER}`]))
cpSync(`node_modules/${RAPIER}/dist/rapier.mjs`, `${WWW}/rapier.js`)
for (const name of ['draco_decoder.wasm', 'draco_wasm_wrapper.js'])
  cpSync(`node_modules/three/examples/jsm/libs/draco/gltf/${name}`, `${WWW}/draco/${name}`)
for (const name of ['basis_transcoder.wasm', 'basis_transcoder.js'])
  cpSync(`node_modules/three/examples/jsm/libs/basis/${name}`, `${WWW}/basis/${name}`)
