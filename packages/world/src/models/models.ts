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

const NOT_THERE = "is not among the scene's files. Give its path from the scene's folder."

/** Loads the model of each GltfContainer, once per file, and tells the scene how that goes. */
export class Models {
  private readonly loads = new Map<string, Load>()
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
      load.outcome = outcome
      this.running.delete(done)
    })
    this.running.add(done)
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
