/** How the preview's page, worker and wallet page are bundled. The build and the licence check share these options. */
import type { BuildOptions } from 'esbuild'

export const PREVIEW = 'packages/preview'
export const WWW = `${PREVIEW}/dist/www`

export const PREVIEW_BUILD = {
  metafile: true,
  entryPoints: {
    page: `${PREVIEW}/src/page/main.ts`,
    editor: `${PREVIEW}/src/page/editor.ts`,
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
  alias: { '@dimforge/rapier3d-deterministic-compat': './rapier.js' },
  legalComments: 'linked',
  logLevel: 'warning'
} satisfies BuildOptions
