import { LoadingState } from '@diorama/ecs'
import { core } from '../components.js'
import type { Replica } from '../replica.js'
import { type ModelPart, parseModel } from './parse.js'

export interface ModelFiles {
  /** A file of the scene's, by its path from the scene's folder; nothing if there is none. */
  readFile(path: string): Promise<Uint8Array | undefined>
  /** Why a file that exists is not among the scene's, with the remedy, to follow the word "which". */
  whyLeftOut?: (path: string) => string | undefined
  /** Gives the decoder module of `draco3dgltf`. Without it, Draco-compressed models fail to load. */
  loadDraco?: () => Promise<unknown>
}

type Outcome = { parts: ModelPart[] } | { missing: string } | { problem: string }

interface Load {
  outcome?: Outcome
}

/** Of the geometry of all models together. */
const MAX_HELD_BYTES = 256 * 1024 * 1024
const LOAD_OVERHEAD_BYTES = 1024

const sizeOf = (source: string, outcome: Outcome): number =>
  LOAD_OVERHEAD_BYTES +
  source.length * 2 +
  ('parts' in outcome ? outcome.parts.reduce((sum, { bytes }) => sum + bytes, 0) : 0)

const NOT_THERE = "is not among the scene's files. Give its path from the scene's folder."

/** Loads the model of each GltfContainer, once per file, and tells the scene how that goes. */
export class Models {
  private readonly loads = new Map<string, Load>()
  private heldBytes = 0
  private readonly running = new Set<Promise<void>>()
  private readonly sources = new Map<number, string>()
  /** The entities that have not got their model yet, and whether the scene has been told that it is loading. */
  private readonly waiting = new Map<number, boolean>()

  /** `onChange` is called when an entity's parts may differ. */
  constructor(
    private readonly replica: Replica,
    private readonly files: ModelFiles,
    private readonly onChange: (entity: number) => void
  ) {
    replica.table(core.GltfContainer).watch((entity, container) => {
      if (container?.src !== this.sources.get(entity)) this.request(entity, container?.src)
      onChange(entity)
    })
  }

  /** Resolves when every load that has begun has ended. */
  async settled(): Promise<void> {
    await Promise.all(this.running)
  }

  partsOf(entity: number): ModelPart[] {
    const source = this.sources.get(entity)
    const outcome = source === undefined || this.waiting.has(entity) ? undefined : this.loads.get(source)?.outcome
    return outcome && 'parts' in outcome ? outcome.parts : []
  }

  update(): void {
    const { replica } = this
    for (const [entity, isAnnounced] of this.waiting) {
      const source = this.sources.get(entity)!
      const { outcome } = this.loads.get(source)!
      const announce = (currentState: LoadingState): void =>
        replica.put(entity, core.GltfContainerLoadingState, { currentState })
      if (!outcome) {
        if (!isAnnounced) announce(LoadingState.LOADING)
        this.waiting.set(entity, true)
        continue
      }
      this.waiting.delete(entity)
      this.onChange(entity)
      if ('parts' in outcome) {
        announce(LoadingState.FINISHED)
      } else if ('missing' in outcome) {
        announce(LoadingState.NOT_FOUND)
        replica.diagnostics.raise(
          'model-not-found',
          entity,
          () => `has the model "${source}", which ${outcome.missing}`
        )
      } else {
        announce(LoadingState.FINISHED_WITH_ERROR)
        replica.diagnostics.raise(
          'model-invalid',
          entity,
          () => `has the model "${source}", which cannot be read: ${outcome.problem}. Export it again as glTF 2.0.`
        )
      }
    }
  }

  private request(entity: number, source: string | undefined): void {
    if (source === undefined) {
      this.sources.delete(entity)
      this.waiting.delete(entity)
      this.replica.delete(entity, core.GltfContainerLoadingState)
      return
    }
    this.sources.set(entity, source)
    this.waiting.set(entity, false)
    if (this.loads.has(source)) return
    const load: Load = {}
    this.loads.set(source, load)
    const done = this.load(source).then((outcome) => {
      load.outcome = this.hold(source, outcome)
      this.running.delete(done)
    })
    this.running.add(done)
  }

  /** A model stays loaded after its last entity has gone, until its room is needed. */
  private hold(source: string, outcome: Outcome): Outcome {
    const fits = (): boolean => this.heldBytes + sizeOf(source, outcome) <= MAX_HELD_BYTES
    if (!fits()) this.dropUnused()
    if (!fits() && 'parts' in outcome)
      outcome = { problem: `the scene's models would take more than the limit of ${MAX_HELD_BYTES} bytes` }
    this.heldBytes += sizeOf(source, outcome)
    return outcome
  }

  private dropUnused(): void {
    const used = new Set(this.sources.values())
    for (const [source, { outcome }] of this.loads) {
      if (!outcome || used.has(source)) continue
      this.loads.delete(source)
      this.heldBytes -= sizeOf(source, outcome)
    }
  }

  private async load(source: string): Promise<Outcome> {
    const { files } = this
    let leftOut: string | undefined
    try {
      const bytes = await files.readFile(source)
      if (!bytes) return { missing: files.whyLeftOut?.(source) ?? NOT_THERE }
      const folder = source.replace(/[^/\\]*$/, '')
      const readSibling = async (uri: string): Promise<Uint8Array | undefined> => {
        const path = folder + decodeURIComponent(uri)
        const sibling = await files.readFile(path)
        leftOut = sibling ? undefined : files.whyLeftOut?.(path)
        if (leftOut) leftOut = `needs "${path}", which ${leftOut}`
        return sibling
      }
      return { parts: await parseModel(bytes, { readSibling, loadDraco: files.loadDraco }) }
    } catch (error) {
      return leftOut ? { missing: leftOut } : { problem: String((error as Error).message).replace(/\.$/, '') }
    }
  }
}
