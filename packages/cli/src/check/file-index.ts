/** The files that players would get, and which of them a path that leads nowhere was meant for. */
import { posix } from 'node:path'
import type { SceneFiles } from '@diorama/build'
import { fileKeyOf } from '@diorama/host'
import { nearestName } from './nearest-name.js'

const KINDS = {
  model: /\.(glb|gltf)$/i,
  image: /\.(png|jpe?g|webp|gif|ktx2?)$/i,
  media: /\.(mp3|ogg|wav|m4a|aac|flac|mp4|webm|mov)$/i
}

/** Goes by the extension. */
export const kindOf = (path: string): keyof typeof KINDS | undefined =>
  (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((kind) => KINDS[kind].test(path))

/** What to do about a model in a format that no explorer reads, whether or not the file is there. */
export const remedyForFormat = (path: string): string | undefined =>
  /\.(fbx|obj|blend|dae|stl|usdz|vox)$/i.test(path)
    ? 'Explorers read only glTF. Export the model as a .glb file, and name that.'
    : undefined

/** A scheme has two letters or more, which tells it from a Windows drive. `file:` names a place on the author's disk. */
export const isAddress = (path: string): boolean => /^(?!file:)[a-z][\w+.-]+:/i.test(path)

/** A search reads every name. Without a bound, a scene that misses all its files would take square time. */
const MAX_SEARCHES = 50
const MAX_NAMESAKES = 50

const stemOf = (path: string): string => posix.parse(fileKeyOf(path)).name

export class FileIndex {
  private readonly byKey: Map<string, string>
  private readonly byStem = new Map<string, string[]>()
  private searches = 0

  constructor(
    readonly paths: string[],
    private readonly folder: SceneFiles
  ) {
    this.byKey = new Map(paths.map((path) => [fileKeyOf(path), path]))
    for (const path of paths) {
      const namesakes = this.byStem.get(stemOf(path)) ?? []
      this.byStem.set(stemOf(path), namesakes)
      namesakes.push(path)
    }
  }

  /** The file's own path, however this one spells it. */
  find(path: string): string | undefined {
    return this.byKey.get(fileKeyOf(path))
  }

  /** For a file that is on disk and would not be deployed: the cause and the remedy, to follow the word "which". */
  whyLeftOut(path: string): string | undefined {
    return this.folder.whyLeftOut(path)
  }

  /** A file of the same kind, with the same name in another folder or format, or else with nearly that name. */
  nearest(path: string): string | undefined {
    const [key, stem, kind] = [fileKeyOf(path), stemOf(path), kindOf(path)]
    const namesakesOf = (name = ''): string[] =>
      (this.byStem.get(name) ?? []).slice(0, MAX_NAMESAKES).filter((each) => !kind || kindOf(each) === kind)
    let candidates = namesakesOf(stem)
    if (candidates.length === 0 && this.searches++ < MAX_SEARCHES) {
      const stems = [...this.byStem.keys()].filter((name) => namesakesOf(name).length > 0)
      candidates = namesakesOf(nearestName(stem, stems))
    }
    return candidates.length > 1 ? this.find(nearestName(key, candidates.map(fileKeyOf), Infinity)!) : candidates[0]
  }
}
