import { LoadingState } from '@diorama/ecs'
import { core } from '../components.js'
import type { Replica } from '../replica.js'
import { hasFile, type ModelFiles, type Models } from './models.js'

interface Preload {
  /** What the scene was last told. */
  told?: LoadingState
  /** Of a file that is no model, once it is known. */
  isThere?: boolean
}

const MODEL = /\.(glb|gltf)$/i
const REMOTE = /^https?:/i
const { LOADING, FINISHED, FINISHED_WITH_ERROR, NOT_FOUND } = LoadingState

/** Answers AssetLoad. A model is loaded in full, and any other file only has to be there. */
export class Preloads {
  private readonly asked = new Map<number, Map<string, Preload>>()
  private readonly waiting = new Set<number>()
  private readonly lookUps = new Set<Promise<unknown>>()

  constructor(
    private readonly replica: Replica,
    private readonly models: Models,
    private readonly files: ModelFiles
  ) {
    replica.table(core.AssetLoad).watch((entity, load) => {
      const before = this.asked.get(entity)
      this.asked.delete(entity)
      this.waiting.delete(entity)
      if (!load) return
      this.asked.set(entity, new Map(load.assets.map((path) => [path, before?.get(path) ?? this.begin(path)])))
      this.waiting.add(entity)
    })
  }

  async settled(): Promise<void> {
    await Promise.all(this.lookUps)
  }

  update(): void {
    for (const entity of this.waiting) {
      const preloads = this.asked.get(entity)!
      for (const [asset, preload] of preloads) {
        if (preload.told !== undefined && preload.told !== LOADING) continue
        const currentState = preload.told === undefined ? LOADING : this.stateOf(asset, preload)
        if (currentState !== preload.told)
          this.replica.append(entity, core.AssetLoadLoadingState, { asset, currentState })
        preload.told = currentState
      }
      if ([...preloads.values()].every(({ told }) => told !== LOADING)) this.waiting.delete(entity)
    }
  }

  private begin(path: string): Preload {
    const preload: Preload = {}
    if (MODEL.test(path)) this.models.outcomeOf(path)
    else if (REMOTE.test(path)) preload.isThere = true
    else {
      const done = hasFile(this.files, path)
        .catch(() => false)
        .then((isThere) => {
          preload.isThere = isThere
          this.lookUps.delete(done)
        })
      this.lookUps.add(done)
    }
    return preload
  }

  private stateOf(path: string, { isThere }: Preload): LoadingState {
    if (!MODEL.test(path)) return isThere === undefined ? LOADING : isThere ? FINISHED : NOT_FOUND
    const outcome = this.models.outcomeOf(path)
    return !outcome ? LOADING : 'parts' in outcome ? FINISHED : 'missing' in outcome ? NOT_FOUND : FINISHED_WITH_ERROR
  }
}
