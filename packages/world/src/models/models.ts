import { LoadingState } from '@diorama/ecs'
import { core } from '../components.js'
import type { Replica } from '../replica.js'
import type { Sound } from '../media/levels.js'
import { type Model, parseModel } from './parse.js'

export interface ModelFiles {
  /** A file of the scene's, by its path from the scene's folder; nothing if there is none. */
  readFile(path: string): Promise<Uint8Array | undefined>
  /** Why a file that exists is not among the scene's, with the remedy, to follow the word "which". */
  whyLeftOut?: (path: string) => string | undefined
  /** The path by which the scene lists the file that `readFile` finds for this one. @unpublished */
  listedPathOf?: (path: string) => string | undefined
  /** Gives the decoder module of `draco3dgltf`. Without it, Draco-compressed models fail to load. */
  loadDraco?: () => Promise<unknown>
  /** Whether the scene has a file. Without it, the file is read to find out. */
  hasFile?: (path: string) => boolean
  /** How many seconds a sound or a video lasts; it rejects for another file. Without it, the world plays neither. */
  measureMedia?: (bytes: Uint8Array) => Promise<number>
  /** It rejects for a format that it does not know. Without it, the world answers no AudioAnalysis. @unpublished */
  decodeSound?: (bytes: Uint8Array) => Promise<Sound>
  /** The models that other worlds have read from the same unchanged files, by path. This world adds its own. @unpublished */
  parsedModels?: Map<string, Model>
}

export const hasFile = async (files: ModelFiles, path: string): Promise<boolean> =>
  files.hasFile?.(path) ?? (await files.readFile(path)) !== undefined

/** Why a file is not there, to follow the word "which". */
export const whyMissing = (files: ModelFiles, path: string): string => files.whyLeftOut?.(path) ?? NOT_THERE

type Outcome = Model | { missing: string } | { problem: string; remedy?: string }

interface Load {
  outcome?: Outcome
}

/** Of the geometry of all models together. */
const MAX_HELD_BYTES = 256 * 1024 * 1024
const LOAD_OVERHEAD_BYTES = 1024

const NODE_BYTES = 512

const bytesOf = ({ bytes, nodes }: Model['rig']): number => bytes + nodes.length * NODE_BYTES

/** A path in a glTF is a URI, but some exporters leave a bare % in it. */
function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri)
  } catch {
    return uri
  }
}

/** The path from the scene's folder of a file that a model names. */
export const siblingPath = (source: string, uri: string): string => source.replace(/[^/\\]*$/, '') + decoded(uri)

const sizeOf = (source: string, outcome: Outcome): number =>
  LOAD_OVERHEAD_BYTES +
  source.length * 2 +
  ('parts' in outcome ? outcome.parts.reduce((sum, { bytes }) => sum + bytes, bytesOf(outcome.rig)) : 0)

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

  modelOf(entity: number): Model | undefined {
    const source = this.sources.get(entity)
    const outcome = source === undefined || this.waiting.has(entity) ? undefined : this.loads.get(source)?.outcome
    return outcome && 'parts' in outcome ? outcome : undefined
  }

  /** Starts to load a file, unless that has been done. It gives nothing while the load is under way. */
  outcomeOf(source: string): Outcome | undefined {
    const known = this.loads.get(source)
    if (known) return known.outcome
    const load: Load = {}
    this.loads.set(source, load)
    const done = this.load(source).then((outcome) => {
      load.outcome = this.hold(source, outcome)
      this.running.delete(done)
    })
    this.running.add(done)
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
        if (outcome.unknownExtensions.length > 0)
          replica.diagnostics.raise(
            'model-extension',
            entity,
            () =>
              `has the model "${source}", which uses the unknown extension ${outcome.unknownExtensions.join(' and ')}. It is loaded without.`
          )
      } else if ('missing' in outcome) {
        // The protocol has NOT_FOUND, and explorers do not use it for a GltfContainer.
        announce(LoadingState.FINISHED_WITH_ERROR)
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
          () =>
            `has the model "${source}", which cannot be read: ${outcome.problem}. ${outcome.remedy ?? 'Export it again as glTF 2.0.'}`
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
    this.outcomeOf(source)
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
      if (!bytes) return { missing: whyMissing(files, source) }
      // Explorers resolve a path inside a model against its folder, so `./` and `../` are allowed there.
      const pathOf = (uri: string): string => files.listedPathOf?.(siblingPath(source, uri)) ?? siblingPath(source, uri)
      const readSibling = async (uri: string): Promise<Uint8Array | undefined> => {
        const path = pathOf(uri)
        const sibling = await files.readFile(path)
        leftOut = sibling ? undefined : files.whyLeftOut?.(path)
        if (leftOut) leftOut = `needs "${path}", which ${leftOut}`
        return sibling
      }
      const model =
        files.parsedModels?.get(source) ?? (await parseModel(bytes, { readSibling, loadDraco: files.loadDraco }))
      files.parsedModels?.set(source, model)
      for (const path of model.textures.map(pathOf)) {
        if (await hasFile(files, path)) continue
        const remedy = files.whyLeftOut?.(path) ?? 'is not there. Add it, or export the model with its textures inside.'
        return { problem: `it needs the texture "${path}"`, remedy: `That file ${remedy}` }
      }
      return model
    } catch (error) {
      return leftOut ? { missing: leftOut } : { problem: String((error as Error).message).replace(/\.$/, '') }
    }
  }
}
