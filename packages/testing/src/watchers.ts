import type { SandboxCoverage } from './coverage/counts.js'
import type { FailureReport } from './jest/failure-report.js'
import type { FailureTraces } from './jest/failure-traces.js'

/** What the jest environment has switched on for the test file that is running. */
export const watchers: {
  build: { release?: boolean; optimise?: boolean }
  coverage?: SandboxCoverage
  report?: FailureReport
  traces?: FailureTraces
} = { build: {} }
