/** The page. It draws what its workers say, and tells them what the player does. */
import { TICK_SECONDS } from '@diorama/host'
import type { Problem } from '../control.js'
import { type DrawFrame, type PageAction, type Picture, PREVIEW_FAILED } from '../frames.js'
import { measureCanvas } from './display.js'
import { takeSeat } from './guest-seat.js'
import { byId, element, show } from './hud/dom.js'
import { Hints } from './hud/hints.js'
import { Inspector } from './hud/inspector.js'
import { traceStatus } from './hud/trace-status.js'
import { InputRouter } from './input/input-router.js'
import { PlayerInput } from './input/player-input.js'
import { TouchControls } from './input/touch-controls.js'
import { addressFault, explorer, publishedAt } from './page-settings.js'
import { SceneView, type ViewListeners } from './scene-view.js'
import { ScreenUi } from './screen/screen-ui.js'
import { Stage } from './stage/stage.js'
import { Workspace } from './workspace.js'

/** Set when the page is opened for a screenshot. */
const picture: Picture | null = JSON.parse(new URLSearchParams(location.search).get('picture') ?? 'null')
const canvas = byId<HTMLCanvasElement>('picture')
const stage = createStage()
const screenUi = new ScreenUi(byId('screen'), tell)
const hints = new Hints(byId('hints'))
/** For the tools that drive this page. `drawnRun` is the run of the scene that the canvas last showed. */
const progress = { run: 0, drawnRun: 0, tick: 0, frames: 0, scriptMs: 0, picture: undefined as unknown }

function createStage(): Stage {
  try {
    return new Stage(canvas)
  } catch (error) {
    showProblems([{ title: 'This browser cannot draw the scene', text: `The preview needs WebGL 2. ${error}` }])
    throw error
  }
}

function tell(action: PageAction): void {
  workspace.tell(action)
}

const allProblems = (): Problem[] => workspace.views.flatMap(({ problems }) => problems)

/** Those who play a published scene cannot fix its files, so they are shown no notice. */
function noticeOf(view: SceneView): Problem[] {
  if (publishedAt || view.notices.length === 0) return []
  const title = view.notices.length === 1 ? 'A file did not load' : `${view.notices.length} files did not load`
  return [{ title: view.named(title), text: view.notices.join('\n'), isNotice: true }]
}

function updateProblems(): void {
  showProblems([...allProblems(), ...workspace.views.flatMap(noticeOf)])
}

function showProblems(shown: Problem[]): void {
  show(byId('problems'), shown, () =>
    shown.map(({ title, text, isNotice }) =>
      element(
        'details',
        { open: true, className: isNotice ? 'notice' : '' },
        element('summary', {}, title),
        element('pre', {}, text)
      )
    )
  )
}

function timed(work: (now: number) => void): void {
  const now = performance.now()
  work(now)
  progress.scriptMs += performance.now() - now
}

/** The player's scene has started anew, or they have come into it. */
function enter({ build, plot, assets, ui }: SceneView): void {
  document.title = `${build!.trace?.title ?? build!.sceneJson.display?.title ?? 'Scene'} · Diorama`
  stage.enter(plot, workspace.layout)
  stage.rig.forget()
  screenUi.update([], assets)
  screenUi.update(ui, assets)
}

function follow(view: SceneView, frame: DrawFrame, now: number): void {
  stage.follow(frame, now)
  screenUi.fit(frame.screen)
  if (frame.ui) screenUi.update(frame.ui, view.assets)
  if (frame.answeredEdits === view.edits) screenUi.settle()
  hints.update(frame.hints)
  touchControls.arrange(frame.touchControls)
  progress.tick = frame.tick
  if (view.build!.trace) show(byId('trace'), traceStatus(view.build!.trace, frame.tick), (text) => [text])
  if (!workspace.follow(frame)) return
  const { current } = workspace
  enter(current)
  progress.tick = current.frame!.tick
  // Its own frames are a tick behind the player, so this one stands in until the next comes.
  const shift = (point: DrawFrame['origin']): DrawFrame['origin'] => current.pointFrom(view, point)
  const { position, ofPlayer } = frame.camera
  const camera = {
    ...frame.camera,
    position: shift(position),
    ofPlayer: ofPlayer && { ...ofPlayer, eyes: shift(ofPlayer.eyes) }
  }
  stage.follow({ ...frame, origin: shift(frame.origin), camera }, now)
  inspector.follow()
}

const listeners: ViewListeners = {
  onBegin(view) {
    workspace.onBegin(view)
    updateProblems()
    const { current } = workspace
    if (view !== current) return current.build && stage.enter(current.plot, workspace.layout)
    enter(view)
    progress.tick = 0
    progress.run++
  },
  onFrame: (view, frame) =>
    timed((now) => {
      view.plot.entities.apply(frame, now)
      if (view === workspace.current) follow(view, frame, now)
    }),
  onProblems: updateProblems,
  onNotice(view, text) {
    updateProblems()
    // The command that takes a picture prints the warnings itself.
    if (!picture) void view.worker.printNotice(view.named(text))
  },
  inspect: (view, inspection) => inspector.show(view, inspection),
  outline: (kind, points) => stage.outline(kind, points),
  log: (lines) => inspector.console.add(lines)
}

const settings = {
  published: publishedAt,
  explorer,
  ...(await takeSeat()),
  ...(picture && { ticks: String(picture.ticks) })
}
const workspace = new Workspace((member) => new SceneView(stage, { ...settings, member: String(member) }, listeners))
stage.current = workspace.current.plot
const inspector = new Inspector(stage, workspace)
if (addressFault) workspace.current.warn(addressFault)
const player = new PlayerInput(stage.rig, hints, tell)
const touchControls = new TouchControls(byId('touch'), player)
new InputRouter({ canvas, inspector, ui: screenUi, touchControls, player }).listen()

function resize(): void {
  stage.resize(Math.max(1, innerWidth), Math.max(1, innerHeight))
  tell(measureCanvas())
}

function play(): void {
  let last = performance.now()
  stage.renderer.setAnimationLoop(() =>
    timed((now) => {
      // Between two runs, the last picture stays.
      if (progress.tick === 0) return
      stage.render(now, workspace.isPaused ? 0 : (now - last) / 1000)
      last = now
      progress.drawnRun = progress.run
      progress.frames++
    })
  )
}

/** Draws only once, since a machine that takes pictures often has no GPU. */
async function pose({ ticks, camera }: Picture): Promise<void> {
  document.body.className = 'posing'
  if (camera) tell({ type: 'camera', ...camera })
  const isReady = ({ assets, frame, problems }: SceneView): boolean =>
    assets.pending === 0 &&
    ((frame?.tick ?? 0) >= ticks || frame?.hasEnded || problems.some(({ title }) => title.endsWith(PREVIEW_FAILED)))
  do await new Promise((resolve) => setTimeout(resolve, 100))
  while (!workspace.views.every(isReady))
  stage.render(Infinity, ticks * TICK_SECONDS)
  progress.picture = {
    problems: allProblems(),
    warnings: workspace.views.flatMap((view) => [...view.warnings].map((text) => view.named(text)))
  }
}

const tools = { info: stage.renderer.info, catchUp: () => workspace.catchUp() }
Object.assign(globalThis, { diorama: Object.assign(progress, tools) })
addEventListener('resize', resize)
// A phone that is turned right round keeps its size, but has its notch on the other side.
screen.orientation?.addEventListener('change', resize)
resize()
if (picture) void pose(picture)
else play()
