/** Follows one test file's run, to give jest the sandboxes' coverage, and the console lines and traces of failed tests. */
import { basename } from 'node:path'
import type { TestEnvironment } from 'jest-environment-node'
import { SandboxCoverage } from '../coverage/counts.js'
import type { FileCoverage } from '../coverage/instrument.js'
import { beginTestTime, noteEndOfFile, noteTimeout } from '../timeouts.js'
import { watchers } from '../watchers.js'
import { FailureReport } from './failure-report.js'
import { FailureTraces, TRACE_FOLDER } from './failure-traces.js'
import { liftTimeouts } from './inspect.js'

type Config = ConstructorParameters<typeof TestEnvironment>[0]

/** A test, or a `describe` around it. The outermost has no name of the author's. */
interface Block {
  name: string
  parent?: Block
}

interface TestEvent {
  name: string
  test?: Block & { errors: unknown[]; concurrent?: boolean }
  error?: unknown
}

const namesOf = ({ name, parent }: Block): string[] => (parent ? [...namesOf(parent), name] : [])

async function coverageFor({ globalConfig, projectConfig }: Config): Promise<SandboxCoverage | undefined> {
  if (!globalConfig.collectCoverage) return
  const { shouldInstrument } = await import('@jest/transform')
  return new SandboxCoverage((path) => shouldInstrument(path, globalConfig, projectConfig))
}

export class TestWatch {
  private constructor(
    private readonly testPath: string,
    private readonly globals: object
  ) {}

  /** `globals` are those of the test file. */
  static async start(config: Config, testPath: string, globals: object): Promise<TestWatch> {
    const folder = process.env[TRACE_FOLDER]
    watchers.build = (config.projectConfig.testEnvironmentOptions.diorama as typeof watchers.build | undefined) ?? {}
    watchers.coverage = await coverageFor(config)
    watchers.report = new FailureReport()
    watchers.traces = folder ? new FailureTraces(folder) : undefined
    return new TestWatch(testPath, globals)
  }

  onEvent(event: TestEvent): void {
    liftTimeouts(event)
    const { name, test, error } = event
    const { coverage, report, traces } = watchers
    if (name === 'test_start') {
      traces?.forget()
      report?.beginTest()
      beginTestTime()
    }
    // The scenes of tests that run at the same time cannot be told apart, and the others must go on.
    if (typeof error === 'string' && error.startsWith('Exceeded timeout') && !test?.concurrent) noteTimeout()
    const said = name === 'test_done' ? report?.endTest() : undefined
    if (name === 'test_done' && test?.errors.length) {
      traces?.save([basename(this.testPath).replace(/\.(test|spec)\.\w+$/, ''), ...namesOf(test)].join(' › '))
      if (said) test.errors.push(Object.assign(new Error(said), { stack: said }))
    }
    if (name !== 'run_finish') return
    noteEndOfFile()
    coverage?.mergeInto(((this.globals as { __coverage__?: Record<string, FileCoverage> }).__coverage__ ??= {}))
  }
}
