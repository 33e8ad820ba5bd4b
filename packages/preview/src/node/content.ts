/** The scene's deployable files, under the ids that explorers expect of a preview. Nothing else can be asked for. */
import { statSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { createSceneFiles, type SceneFiles } from '@diorama/build'

const idOf = (text: string): string => `b64-${Buffer.from(`${text}-${hostname()}`).toString('base64')}`

export class Content {
  /** It stays the same through every change. */
  readonly sceneId: string
  /** By path. */
  ids: Record<string, string> = {}
  private files: SceneFiles | undefined

  constructor(private readonly dir: string) {
    this.sceneId = idOf(dir)
  }

  /** Lists the files again. Returns the paths that are new, changed or gone. */
  refresh(): string[] {
    const before = this.ids
    this.files = createSceneFiles(this.dir)
    this.ids = Object.fromEntries(
      this.files.list().flatMap((path) => {
        const stats = statSync(join(this.dir, path), { throwIfNoEntry: false })
        return stats ? [[path, idOf(`${join(this.dir, path)}\0${stats.mtimeMs}`)]] : []
      })
    )
    return Object.keys({ ...before, ...this.ids }).filter((path) => before[path] !== this.ids[path])
  }

  /** An id from before a change gives the file as it is now, since a tab may be a moment behind. */
  pathOf(id: string): string | undefined {
    const [file] = Buffer.from(id.slice('b64-'.length), 'base64').toString().split('\0')
    return Object.keys(this.ids).find((path) => join(this.dir, path) === file && this.files!.mayLeave(path))
  }
}
