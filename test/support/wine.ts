/** A Windows machine under wine, with Node for Windows and the drives C: and D:. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, cpSync, mkdirSync, openSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fromCondaForge } from './conda.js'
import { execute } from './scenes.js'
import { outputOf, USER_ENV } from './vendored.js'

const NODE = 'C:\\node\\node.exe'

/** Programs in Go and Rust import this function, which wine 8 has under another name. */
const MISSING_LIBRARY = 'LIBRARY bcryptprimitives.dll\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n'

export interface Outcome {
  code: number | null
  /** Both streams together. */
  output: string
}

export interface WindowsProcess {
  output(): string
  exited: Promise<Outcome>
  /** Presses Ctrl+C. */
  interrupt(): Promise<Outcome>
}

export class Wine {
  private readonly env: NodeJS.ProcessEnv
  private started = 0

  constructor(private readonly root: string) {
    this.env = {
      ...Object.fromEntries(Object.entries(USER_ENV).filter(([name]) => !/^(npm_|NODE$|DISPLAY$)/.test(name))),
      WINEPREFIX: join(root, 'prefix'),
      WINEDEBUG: '-all',
      // Wine would offer to download these two, and would add entries to the desktop's menu with the third.
      WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
      WINEPATH: 'C:\\node',
      NODE_COMPILE_CACHE: 'C:\\compiled',
      LANG: 'C.UTF-8',
      NO_COLOR: '1'
    }
    for (const drive of ['c', 'd']) mkdirSync(this.pathOf(`${drive}:`), { recursive: true })
  }

  /** Where a Windows path is on this machine. */
  pathOf(path: string): string {
    return join(this.root, 'prefix', `drive_${path[0].toLowerCase()}`, path.slice(2).replaceAll('\\', '/'))
  }

  async boot(): Promise<void> {
    for (const program of ['wine', 'ld'])
      if ((await execute(program, ['--version'])).code === 'ENOENT')
        throw new Error(`${program} is missing. On Debian: apt-get install wine wine64 binutils`)
    const node = await fromCondaForge('nodejs=22', 'node.exe', 'win-64')
    cpSync(node, this.pathOf('C:\\node'), { recursive: true })
    const { code, output } = await this.start('C:', 'winecfg', ['-v', 'win10']).exited
    if (code !== 0) throw new Error(`wine did not start:\n${output}`)
    symlinkSync('../drive_d', join(this.root, 'prefix/dosdevices/d:'))
    writeFileSync(join(this.root, 'missing.def'), MISSING_LIBRARY)
    const library = this.pathOf('C:\\windows\\system32\\bcryptprimitives.dll')
    await outputOf(this.root, 'ld', ['-m', 'i386pep', '--shared', '-e', '0', '-o', library, 'missing.def'])
  }

  start(cwd: string, program: string, args: string[]): WindowsProcess {
    // Node for Windows cannot write to a Unix pipe.
    const log = join(this.root, `${this.started++}.log`)
    const file = openSync(log, 'a')
    const child = spawn('wine', [program, ...args], {
      cwd: this.pathOf(cwd),
      env: this.env,
      stdio: ['ignore', file, file]
    })
    closeSync(file)
    const output = (): string => readFileSync(log, 'utf8')
    const exited = once(child, 'exit').then(([code]) => ({ code, output: output() }))
    return { output, exited, interrupt: () => (child.kill('SIGINT'), exited) }
  }

  node(cwd: string, args: string[]): WindowsProcess {
    return this.start(cwd, NODE, args)
  }

  /** Ends the programs of this machine, and of no other. */
  async shutDown(): Promise<void> {
    for (const flag of ['-k', '-w']) await execute('wineserver', [flag], { env: this.env })
  }
}
