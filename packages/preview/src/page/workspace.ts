/**
 * The scenes that the page shows: one, or all of a workspace.
 *
 * Each runs in a worker of its own, with a world of its own. The one that the player is in takes their actions and moves
 * them, and the others are told where they have got to. Crossing into another scene's parcels hands the player over.
 */
import type { SceneLayout } from '@diorama/world'
import type { DrawFrame, PageAction } from '../frames.js'
import type { SceneView } from './scene-view.js'

/** The actions whose last of each kind a scene is given when the player comes into it. */
const STANDING: PageAction['type'][] = ['person', 'mouse']

export class Workspace {
  readonly views: SceneView[] = []
  current: SceneView
  /** The scenes are paused and stepped together. */
  isPaused = false
  private readonly held = new Set<number>()
  private readonly heldElements = new Set<number>()
  private readonly standing = new Map<PageAction['type'], PageAction>()
  private size: PageAction | undefined
  /** Where each other scene was last told that the player is. */
  private readonly told = new Map<SceneView, string>()
  /** Whether frames may still come that the current scene made before it knew that the player had come into it. */
  private isHandingOver = false
  /** Steps take turns, so each goes to the scene in which the one before has left the player. */
  private stepping = Promise.resolve()

  /** `open` starts the scene with a number. */
  constructor(private readonly open: (member: number) => SceneView) {
    this.views.push((this.current = open(0)))
  }

  /** Every scene's parcels, from the base of the one that the player is in. */
  get layout(): SceneLayout {
    const parcels = this.views.flatMap(({ build }) => build?.sceneJson.scene.parcels ?? [])
    return { scene: { base: this.current.build!.sceneJson.scene.base, parcels } }
  }

  /** Call this when a scene starts anew. */
  onBegin(view: SceneView): void {
    this.told.delete(view)
    while (this.views.length < (view.build!.sceneCount ?? 1)) {
      const opened = this.open(this.views.length)
      this.views.push(opened)
      if (this.size) opened.tell(this.size)
      if (this.isPaused) void opened.worker.setPaused(true)
    }
  }

  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused
    for (const { worker } of this.views) void worker.setPaused(isPaused)
  }

  /** The player's scene goes last. A neighbour's late frame would have them on the old side of a border they just crossed. */
  step(): Promise<void> {
    return (this.stepping = this.stepping.then(async () => {
      const { current } = this
      await Promise.all(this.views.filter((view) => view !== current && view.frame).map(({ worker }) => worker.step()))
      await current.worker.step()
    }))
  }

  /** Resolves once the page has all that the workers had made or had been asked to step. */
  async catchUp(): Promise<void> {
    await this.stepping
    await Promise.all(this.views.map(({ worker }) => worker.flush()))
  }

  /** The player goes to the spawn point of the scene that they are in. */
  restart(): void {
    for (const view of this.views) void view.worker.restart(view === this.current)
  }

  tell(action: PageAction): void {
    if (action.type === 'press') this.held.add(action.button)
    if (action.type === 'release') this.held.delete(action.button)
    if (action.type === 'hold') this.heldElements[action.isDown ? 'add' : 'delete'](action.entity)
    if (STANDING.includes(action.type)) this.standing.set(action.type, action)
    if (action.type === 'resize') this.size = action
    for (const view of action.type === 'resize' ? this.views : [this.current]) view.tell(action)
  }

  /** Takes a frame of the current scene's. Returns whether the player has gone into another. */
  follow({ player }: DrawFrame): boolean {
    if (this.isHandingOver) return false
    const { current } = this
    const others = this.views.filter((view) => view !== current && view.frame)
    const pose = others.length > 0 ? JSON.stringify([current.plot.corner, player]) : ''
    for (const view of others) {
      if (this.told.get(view) === pose) continue
      this.told.set(view, pose)
      view.tell({ type: 'place', position: view.pointFrom(current, player.position) })
      view.tell({ type: 'look', pitch: player.view.pitch, yaw: player.view.yaw })
    }
    const next = others.find((view) => !view.frame!.hasEnded && view.contains(view.pointFrom(current, player.position)))
    if (!next || current.contains(player.position)) return false
    for (const button of this.held) current.tell({ type: 'release', button })
    for (const entity of this.heldElements) this.tell({ type: 'hold', entity, isDown: false })
    for (const button of this.held) next.tell({ type: 'press', button })
    for (const action of this.standing.values()) next.tell(action)
    this.told.clear()
    this.current = next
    // Its earlier frames have the player on the old side of the border, and would hand them straight back.
    this.isHandingOver = true
    void next.worker.flush().then(() => (this.isHandingOver = false))
    return true
  }
}
