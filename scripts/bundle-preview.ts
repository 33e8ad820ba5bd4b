/** Bundles the preview's page and worker into `dist/www`, with the files that they load. So three.js is no dependency of users'. */
import { cpSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { build } from 'esbuild'
import { previewLibraries } from './licences/included.js'
import { licenceTexts } from './licences/library.js'
import { compressedRapier } from './packing/rapier.js'
import { PREVIEW, PREVIEW_BUILD, WWW } from './preview-build.js'

const { metafile } = await build(PREVIEW_BUILD)
cpSync(`${PREVIEW}/www`, WWW, { recursive: true })
cpSync(createRequire(import.meta.url).resolve('@jitl/quickjs-wasmfile-release-sync/wasm'), `${WWW}/quickjs.wasm`)
writeFileSync(`${WWW}/licences.txt`, licenceTexts(previewLibraries(metafile)))
writeFileSync(`${WWW}/rapier.js`, compressedRapier())
for (const name of ['draco_decoder.wasm', 'draco_wasm_wrapper.js'])
  cpSync(`node_modules/three/examples/jsm/libs/draco/gltf/${name}`, `${WWW}/draco/${name}`)
for (const name of ['basis_transcoder.wasm', 'basis_transcoder.js'])
  cpSync(`node_modules/three/examples/jsm/libs/basis/${name}`, `${WWW}/basis/${name}`)
