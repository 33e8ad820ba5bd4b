/** Runs every benchmark, or those named on the command line. */
import { cpus } from 'node:os'
import { benchCheck } from './check.js'
import { benchEdits } from './edits.js'
import { benchEngine, benchPatterns } from './engine.js'
import { benchLegacy } from './legacy.js'
import { benchLibraries } from './libraries.js'
import { benchPlaytest } from './playtest/playtest.js'
import { benchPreview } from './preview.js'
import { benchReconciler } from './reconciler.js'
import { benchScaling } from './scaling.js'
import { benchCluster, benchInstances, benchScenes } from './server/cluster.js'
import { benchCrowd } from './server/crowd.js'
import { benchInterest } from './server/interest.js'
import { benchChurn, benchJoin } from './server/joins.js'
import { benchKit, benchWorld } from './world.js'

const SUITES: Record<string, () => Promise<void>> = {
  kit: benchKit,
  playtest: benchPlaytest,
  world: benchWorld,
  engine: benchEngine,
  patterns: benchPatterns,
  scaling: benchScaling,
  libraries: benchLibraries,
  reconciler: benchReconciler,
  crowd: benchCrowd,
  join: benchJoin,
  churn: benchChurn,
  interest: benchInterest,
  instances: benchInstances,
  scenes: benchScenes,
  cluster: benchCluster,
  preview: benchPreview,
  edits: benchEdits,
  check: benchCheck,
  legacy: benchLegacy
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES)
const unknown = names.find((name) => !SUITES[name])
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${Object.keys(SUITES).join(', ')}.`)
  process.exit(2)
}

console.log(`Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model}`)
for (const name of names) {
  console.log(`\n## ${name}\n`)
  await SUITES[name]()
}
