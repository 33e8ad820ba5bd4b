import type { PBAnimationState, PBAnimator } from '@diorama/ecs'
import { core } from '../components.js'
import type { Matrix } from '../math/matrix.js'
import type { Replica, Table } from '../replica.js'
import { blendWeightsOf, type Layer, matrixOfNode } from './posing.js'
import type { Clip, Rig } from './rig.js'

/** A clip that has a say in a model's pose. */
export interface ClipState {
  /** The clip's name in the model's file. */
  name: string
  /** False for one that has ended or been stopped, and holds its pose. */
  isPlaying: boolean
  /** How far into the clip it is. */
  seconds: number
  /** The clip's own length, in seconds. */
  length: number
  /** How much say it has in the pose, against the other clips. */
  weight: number
  /** Multiplies the rate at which it plays. */
  speed: number
  /** Whether it starts again at its end. */
  loops: boolean
}

interface Run extends Layer, Pick<ClipState, 'isPlaying' | 'weight' | 'speed' | 'loops'> {
  /** A clip shows its start in the step that brings it, and moves from the next. */
  isNew: boolean
  hasEnded: boolean
}

interface Animated {
  rig: Rig
  /** Each clip that has been played. One that is stopped goes on from where it was. */
  runs: Map<Clip, Run>
  /** Those that have a say in the pose, in the file's order. */
  layers: Run[]
}

/** Thirty steps of a thirtieth of a second must make one second, also as a 32-bit float. */
const ROUNDING_SECONDS = 1e-6

const finiteOr = (fallback: number, value: number | undefined): number => (Number.isFinite(value) ? value! : fallback)
const startOf = ({ clip, speed }: Run): number => (speed < 0 ? clip.seconds : 0)

/** Plays the clips of each model as its Animator says. With no Animator, the first clip loops (ADR-215). */
export class Animations {
  private readonly animated = new Map<number, Animated>()
  private readonly running = new Set<number>()
  private readonly outdated = new Set<number>()
  private readonly animators: Table<PBAnimator>

  /** `onPose` is called when an entity's nodes may have moved. With `reportsEnds`, the scene is told of a clip's end. */
  constructor(
    private readonly replica: Replica,
    private readonly rigOf: (entity: number) => Rig | undefined,
    private readonly onPose: (entity: number) => void,
    private readonly reportsEnds: boolean
  ) {
    this.animators = replica.table(core.Animator).watch((entity) => this.outdate(entity))
  }

  /** Call this when an entity's model may have changed. */
  outdate(entity: number): void {
    this.outdated.add(entity)
  }

  clipsOf(entity: number): ClipState[] {
    return (this.animated.get(entity)?.layers ?? []).map(({ clip, isPlaying, seconds, weight, speed, loops }) => ({
      name: clip.name,
      isPlaying,
      seconds,
      length: clip.seconds,
      weight,
      speed,
      loops
    }))
  }

  /** From the space of a node of the entity's model to the entity's own. */
  matrixOf(entity: number, node: number): Matrix {
    return matrixOfNode(this.rigOf(entity)!, this.animated.get(entity)?.layers ?? [], node)
  }

  update(dt: number): void {
    for (const entity of this.outdated) this.follow(entity)
    for (const entity of this.running) {
      const { layers } = this.animated.get(entity)!
      for (const run of layers) if (run.isPlaying) this.advance(entity, run, dt)
      if (!layers.some(({ isPlaying }) => isPlaying)) this.running.delete(entity)
      this.onPose(entity)
    }
    // What was written just now is only the news of an end, and must not take the ended clip's pose away.
    this.outdated.clear()
  }

  private advance(entity: number, run: Run, dt: number): void {
    const length = run.clip.seconds
    const seconds = run.seconds + (run.isNew ? 0 : dt * run.speed)
    run.isNew = false
    const isOver = run.speed < 0 ? seconds <= ROUNDING_SECONDS : seconds >= length - ROUNDING_SECONDS
    if (run.loops) run.seconds = length > 0 ? seconds - Math.floor(seconds / length) * length : 0
    else if (!isOver) run.seconds = seconds
    else {
      Object.assign(run, { seconds: length - startOf(run), isPlaying: false, hasEnded: true })
      if (this.reportsEnds) this.reportEnd(entity, run.clip.name)
    }
  }

  /** Tells the scene that a clip is no longer playing. */
  reportEnd(entity: number, clip: string): void {
    const states = this.animators.get(entity)?.states
    if (!states?.some((state) => state.clip === clip && state.playing)) return
    const stopped = states.map((state) => (state.clip === clip ? { ...state, playing: false } : state))
    this.replica.put(entity, core.Animator, { states: stopped })
  }

  private follow(entity: number): void {
    const rig = this.rigOf(entity)
    if (!rig?.clips.length) {
      this.animated.delete(entity)
      this.running.delete(entity)
      if (rig) this.checkNames(entity, rig)
      return
    }
    const known = this.animated.get(entity)
    const model: Animated = known?.rig === rig ? known : { rig, runs: new Map(), layers: [] }
    const states = this.animators.get(entity)?.states ?? [{ clip: rig.clips[0].name, playing: true }]
    this.checkNames(entity, rig)
    const named = rig.clips.flatMap((clip) => {
      const state = states.findLast((each) => each.clip === clip.name)
      const run = state?.playing ? this.play(model, clip, state) : this.stop(model.runs.get(clip), state)
      return state && run ? run : []
    })
    const playing = named.filter(({ isPlaying }) => isPlaying)
    // When all have stopped, those that played last keep their pose.
    model.layers = playing.length > 0 ? playing : model.layers.filter((run) => named.includes(run))
    for (const [i, share] of blendWeightsOf(model.layers.map(({ weight }) => weight)).entries())
      model.layers[i].share = share
    this.animated.set(entity, model)
    this.running.add(entity)
  }

  private play({ runs }: Animated, clip: Clip, state: PBAnimationState): Run {
    const settings = {
      weight: Math.max(0, finiteOr(1, state.weight)),
      speed: finiteOr(1, state.speed),
      loops: state.loop ?? true
    }
    const known = runs.get(clip)
    const fresh = { clip, seconds: 0, share: 0, isPlaying: false, isNew: true, hasEnded: true }
    const run = Object.assign(known ?? fresh, settings)
    if (!run.isPlaying && (run.hasEnded || state.shouldReset)) run.seconds = startOf(run)
    runs.set(clip, Object.assign(run, { isNew: !run.isPlaying, isPlaying: true, hasEnded: false }))
    return run
  }

  private stop(run: Run | undefined, state: PBAnimationState | undefined): Run | undefined {
    if (run?.isPlaying && (state?.shouldReset ?? true)) run.seconds = startOf(run)
    if (run) run.isPlaying = false
    return run
  }

  private checkNames(entity: number, { clips }: Rig): void {
    const names = clips.map(({ name }) => name)
    const unknown = this.animators.get(entity)?.states.find(({ clip, playing }) => playing && !names.includes(clip))
    if (!unknown) return
    this.replica.diagnostics.raise(
      'unknown-clip',
      entity,
      () => `plays the clip "${unknown.clip}", which its model lacks. The model has: ${names.join(', ') || 'none'}.`
    )
  }
}
