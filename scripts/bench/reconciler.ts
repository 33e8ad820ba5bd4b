/** Why the UI has its own reconciler: React's, with a host that does nothing, against all of ours. */
import { readFileSync } from 'node:fs'
import { buildSync } from 'esbuild'
import { start } from './bare-host.js'
import { buildWith } from './builds.js'
import { median, printTable, rounded } from './report.js'

const WORKLOAD = 'scripts/bench/workloads/shop.tsx'
const ROUNDS = 60

const IDLE_REACT = `
  import ReactEcs from 'react'
  import createReconciler from 'react-reconciler'
  import { Color4 } from '@dcl/ecs-math'
  const [UiEntity, Label, Button] = ['entity', 'label', 'button']
  const nothing = () => null
  const host = { supportsMutation: true, isPrimaryRenderer: true, noTimeout: -1, createInstance: () => ({}) }
  const react = createReconciler(new Proxy(host, { get: (own, name) => own[name] ?? (name.startsWith('supports') ? false : nothing) }))
  const root = react.createContainer({}, 0, null, false, null, '', nothing, null)
  let system, ui
  const engine = { addSystem: (given) => (system = given) }
  const ReactEcsRenderer = { setUiRenderer: (given) => (ui = given) }
  export const onStart = async () => main()
  export const onUpdate = async (dt) => (system(dt), react.updateContainer(ReactEcs.createElement(ui), root))`

export async function benchReconciler(): Promise<void> {
  const [{ text: react }] = buildSync({
    stdin: {
      contents: IDLE_REACT + '\n' + readFileSync(WORKLOAD, 'utf8').replace(/^import .*/gm, ''),
      loader: 'tsx',
      resolveDir: '.'
    },
    banner: { js: 'var setTimeout = () => 0' },
    define: { 'process.env.NODE_ENV': '"production"' },
    jsxFactory: 'ReactEcs.createElement',
    bundle: true,
    minify: true,
    format: 'cjs',
    write: false
  }).outputFiles
  const runs = [await start(react), await start(buildWith('diorama', WORKLOAD).code)]
  const rounds = Array.from({ length: ROUNDS }, () => runs.map((run) => run.tick()))
  printTable(
    ['A tick of shop', 'ms'],
    ["React's reconciler, with no entities and no comparing of props", 'Diorama, everything'].map((name, side) => [
      name,
      rounded(median(rounds.map((round) => round[side])))
    ])
  )
}
