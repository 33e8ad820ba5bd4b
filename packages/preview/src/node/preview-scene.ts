/** The scene behind a preview: its last good build, what is wrong with it, and its server if it asks for one. */
import { resolve } from 'node:path'
import {
  type BuildInputs,
  bundle,
  initialStateOf,
  isFile,
  loadProject,
  type Project,
  ProjectError,
  readSceneJson,
  readText,
  type SceneJson,
  typeCheck,
  writeBuild,
  sceneSourceOf
} from '@diorama/build'
import type { LogLine, Trace } from '@diorama/host'
import { type SupervisedScene, SingleServer, type ServerOptions, HttpError } from '@diorama/server/serve'
import type { Build, Problem } from '../control.js'
import { excerptOf, sourcesIn } from '../excerpt.js'
import { Content } from './content.js'
import { HotReload } from './explorer-sockets.js'
import type { Tab } from './tabs.js'

export interface SceneOptions extends Pick<ServerOptions, 'adminToken' | 'allowedHosts'> {
  /** Serves the bundle that is there. */
  skipBuild?: boolean
  skipTypeCheck?: boolean
  /** Serves the first scene's files to the Creator Hub's Bevy editor. */
  dataLayer?: boolean
  /** The folders of the workspace's other scenes. */
  neighbours?: string[]
  trace?: Trace
  storagePath(dir: string, sceneJson: SceneJson): string
  /** Takes what is for the terminal. */
  print(line: LogLine): void
}

/** What a watcher knows of the build that it asks for. */
interface Change {
  saved: string[]
  inputs: BuildInputs
}

const MAX_NOTICES = 100
const LEVELS: Record<string, LogLine['level']> = { warn: 'warn', error: 'error' }

export class PreviewScene {
  readonly content: Content
  readonly hotReload: HotReload
  sceneJson: SceneJson | undefined
  builtAt = 0
  /** The files that a build writes. */
  outputs: string[] = []
  singleServer: SingleServer | undefined
  server: SupervisedScene | undefined
  private readonly tabs = new Set<Tab>()
  private readonly problems = new Map<'build' | 'types' | 'server', Problem>()
  private inputs: string[] = []
  private sourceOfServer: (path: string) => string | undefined = () => undefined
  /** The notices that were printed for the present build. */
  private readonly notices = new Set<string>()
  private builds = 0
  private typeCheck = new AbortController()
  private updatingServer = Promise.resolve()
  private isStopped = false

  /** `dir` is a real path. */
  constructor(
    readonly dir: string,
    readonly address: string,
    private readonly options: SceneOptions
  ) {
    this.content = new Content(dir)
    // The Bevy editor takes news that comes over 1.5 seconds after its own edit for a change of code, and restarts the scene.
    this.hotReload = new HotReload(this.content.sceneId, options.dataLayer ? 0 : undefined)
  }

  get trace(): Trace | undefined {
    return this.options.trace
  }

  get hasTypeErrors(): boolean {
    return this.problems.has('types')
  }

  get hasBuildProblem(): boolean {
    return this.problems.has('build')
  }

  addTab(tab: Tab): () => void {
    this.tabs.add(tab)
    void tab.showProblems([...this.problems.values()])
    if (this.build) void tab.load(this.build)
    return () => void this.tabs.delete(tab)
  }

  /** Every tab meets the same faults, so each is printed once for a build. */
  printNotice(text: string): void {
    if (this.notices.has(text) || this.notices.size >= MAX_NOTICES) return
    this.notices.add(text)
    this.options.print({ level: 'warn', text: `warning: ${text}` })
  }

  /** After a failure, the last good build goes on. Code that is no part of the bundle has its types checked, and reloads nothing. */
  async rebuild(change?: Change): Promise<void> {
    const number = ++this.builds
    const from = performance.now()
    this.typeCheck.abort()
    const { signal } = (this.typeCheck = new AbortController())
    try {
      const project =
        this.options.skipBuild || this.trace ? undefined : loadProject(this.dir, { inputs: change?.inputs })
      const checking = project && !this.options.skipTypeCheck && this.findTypeErrors(project, signal, Boolean(change))
      if (project) await this.bundle(project, change)
      const sceneJson = project?.sceneJson ?? readSceneJson(this.dir)
      const changed = this.content.refresh()
      if (!this.content.ids[sceneJson.main] && !this.trace)
        throw new ProjectError(
          `${sceneJson.main} is missing, or .dclignore leaves it out. Build the scene, or correct that.`
        )
      // A server that started after the stop would keep the process alive.
      if (this.isStopped) return
      const isSameScene =
        change?.inputs.areUnbundledCode([...change.saved, ...changed.map((path) => resolve(this.dir, path))]) &&
        change.saved.length > 0 &&
        !changed.includes(sceneJson.main) &&
        !this.hasBuildProblem
      if (!isSameScene) {
        await this.reload(sceneJson)
        if (number > 1) this.hotReload.announce(changed, this.content.ids)
        if (project) this.options.print({ level: 'log', text: `Built in ${Math.round(performance.now() - from)} ms.` })
      }
      if (checking) void checking.then((error) => signal.aborted || this.showTypeErrors(error))
    } catch (error) {
      this.typeCheck.abort()
      this.fail('build', 'The scene does not build', error as Error)
    }
  }

  async stop(): Promise<void> {
    this.typeCheck.abort()
    this.isStopped = true
    await Promise.allSettled([this.updatingServer])
    await this.singleServer?.stop()
  }

  private get build(): Build | undefined {
    const { sceneJson, trace } = this
    const sceneCount = 1 + (this.options.neighbours?.length ?? 0)
    return sceneJson && { sceneJson, files: this.content.ids, sceneCount, trace }
  }

  private async reload(sceneJson: SceneJson): Promise<void> {
    await (this.updatingServer = this.updateServer(sceneJson))
    this.sceneJson = sceneJson
    this.builtAt = Date.now()
    this.notices.clear()
    this.problems.delete('types')
    this.problems.delete('server')
    this.setProblem('build', undefined)
    for (const tab of this.tabs) void tab.load(this.build!)
  }

  private async bundle(project: Project, change?: Change): Promise<void> {
    const built = await bundle(project)
    const { code, inputs, warnings } = built
    const main = resolve(this.dir, project.sceneJson.main)
    this.inputs = inputs
    this.outputs = [main, ...(project.composites.crdt ? [resolve(this.dir, 'main.crdt')] : [])]
    const isSame = isFile(main) && readText(main, project.sceneJson.main) === code
    if (isSame && change?.inputs.areUnbundledCode(change.saved) && !this.hasBuildProblem) return
    // Explorers reload the whole scene for a new bundle, and only a model for a new model.
    if (project.composites.crdt || !isSame) writeBuild(project, built)
    for (const text of warnings) this.options.print({ level: 'warn', text: text.trimEnd() })
  }

  /** The check runs beside the bundler, and the reload does not wait for it. */
  private findTypeErrors(project: Project, signal: AbortSignal, isWatching: boolean): Promise<Error | void> {
    return typeCheck(project, false, undefined, { signal, isWatching }).catch((error: Error) => error)
  }

  private showTypeErrors(error: Error | void): void {
    if (error) this.fail('types', 'The types do not check', error)
    else if (this.problems.has('types')) this.setProblem('types', undefined)
  }

  private async updateServer(sceneJson: SceneJson): Promise<void> {
    const { dir, options } = this
    if (!sceneJson.authoritativeMultiplayer || this.trace) {
      await this.singleServer?.stop()
      this.singleServer = this.server = undefined
      return
    }
    const code = readText(resolve(dir, sceneJson.main), sceneJson.main)
    const source = sceneSourceOf(dir, { code, path: sceneJson.main }, initialStateOf(dir))
    this.sourceOfServer = sourcesIn({ code, path: sceneJson.main })
    const output = { write: (line: string) => this.takeServerLine(JSON.parse(line)) }
    this.singleServer ??= new SingleServer(this.address, { ...options, isPreview: true, output })
    this.server ??= await this.singleServer.add('preview', options.storagePath(dir, sceneJson))
    // The tabs need not wait for it: they connect when it is ready.
    void this.server.load(source)
  }

  private takeServerLine({ level, event, msg: text }: { level: string; event?: string; msg: string }): void {
    if (event === 'joined' || event === 'left' || event === 'started' || event === 'start-failed') return
    const line = { level: LEVELS[level] ?? 'log', text }
    this.options.print({ ...line, text: `[server] ${text}` })
    for (const tab of this.tabs) void tab.logServer(line)
    const frame = /^ {4}at (.*)$/m.exec(text)?.[1]
    if (event === 'died' || (level === 'error' && text.startsWith('Error in ')))
      this.setProblem('server', {
        title: "The scene's server had an error",
        text: `${text}\n\n${excerptOf(frame ?? '', this.sourceOfServer)}`.trim()
      })
  }

  private fail(kind: 'build' | 'types', title: string, error: Error): void {
    const text = error instanceof ProjectError || error instanceof HttpError ? error.message : String(error.stack)
    const place = kind === 'types' ? /^(.+?)[(:](\d+)[,:](\d+)/.exec(text) : null
    this.options.print({ level: 'error', text })
    const sourceOf = (path: string): string | undefined =>
      this.inputs.includes(resolve(this.dir, path)) ? readText(resolve(this.dir, path), path) : undefined
    const excerpt = place && excerptOf(place.slice(1).join(':'), sourceOf)
    this.setProblem(kind, { title, text: excerpt ? `${text}\n\n${excerpt}` : text })
  }

  private setProblem(kind: 'build' | 'types' | 'server', problem: Problem | undefined): void {
    if (problem) this.problems.set(kind, problem)
    else this.problems.delete(kind)
    for (const tab of this.tabs) void tab.showProblems([...this.problems.values()])
  }
}
