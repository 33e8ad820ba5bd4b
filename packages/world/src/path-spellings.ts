/**
 * Notices a path that Diorama can resolve and explorers cannot.
 *
 * Explorers look a path up as it is written, and ignore only the case of its letters. `./a.glb`, `/a.glb`, a backslash
 * and another Unicode form all miss.
 */
import { componentsWith } from '@diorama/ecs/internal'
import { type Component, core } from './components.js'
import type { ModelFiles } from './models/models.js'
import type { Replica } from './replica.js'

/** The components that can name a file of the scene's. */
export const NAMING_FILES = componentsWith('files').map((name) => core[name] as Component<unknown>)
/** The fields in which those components name files, at any depth. */
const PATH_FIELDS = new Set(['src', 'audioClipUrl', 'assets'])
/** A scene can make up any number of paths, and they are kept outside its memory limit. */
const MAX_NAMED = 10_000
const MAX_PATH_LENGTH = 512

/** Whether explorers take a path for that of a file which the scene has. */
export const isSpeltAs = (path: string, listed: string): boolean => path.toLowerCase() === listed.toLowerCase()

/** Visits each path or address in a component's value. */
export function forEachPath(value: unknown, visit: (path: string) => unknown): void {
  if (typeof value !== 'object' || value === null) return
  for (const [name, field] of Object.entries(value)) {
    if (PATH_FIELDS.has(name)) [field].flat().forEach(visit)
    else forEachPath(field, visit)
  }
}

/** Who first named a path: an entity through one of its components, or else a call of the scene's. */
export interface Naming {
  entity?: number
  component?: string
}

export class PathSpellings {
  /** The paths and addresses that the scene has named so far, whether or not they lead anywhere. */
  readonly named = new Map<string, Naming>()
  /** The scene's files, as the world finds them. */
  readonly files: ModelFiles

  /** With `isStrict`, a misspelt path finds nothing, as in explorers. Otherwise it only brings a warning. */
  constructor(
    private readonly replica: Replica,
    private readonly given: ModelFiles,
    readonly isStrict: boolean
  ) {
    const { readFile, hasFile, whyLeftOut } = given
    const isFound = (path: string): boolean => this.faultOf(path) === undefined
    this.files = !isStrict
      ? given
      : {
          ...given,
          readFile: async (path) => (isFound(path) ? readFile(path) : undefined),
          hasFile: hasFile && ((path) => isFound(path) && hasFile(path)),
          whyLeftOut: (path) => this.faultOf(path) ?? whyLeftOut?.(path)
        }
  }

  /** Why explorers miss a file that the scene has, with the remedy, to follow the word "which". */
  faultOf(path: string): string | undefined {
    const listed = this.given.listedPathOf?.(path)
    if (listed === undefined || isSpeltAs(path, listed)) return
    const form = isSpeltAs(path.normalize(), listed.normalize())
      ? ", with its accents in the Unicode form of the file's name, or give the file a name without accents"
      : ''
    return `explorers do not find, since they look a path up as it is written. Write "${listed}"${form}.`
  }

  /** Warns of a path that an entity or a call of the scene's has named. */
  check(entity: number | undefined, path: string): void {
    this.note(path, { entity })
    const fault = this.faultOf(path)
    if (fault) this.replica.diagnostics.raise('path-spelling', entity, () => `names "${path}", which ${fault}`, path)
  }

  /** From now on, checks each path that a component names. */
  watchComponents(): void {
    // A file that the world loads by itself is reported as missing, with the same remedy.
    const loaded: unknown[] = [
      core.GltfContainer,
      ...(this.given.measureMedia ? [core.AudioSource, core.VideoPlayer] : [])
    ]
    for (const component of NAMING_FILES) {
      const isChecked = !(this.isStrict && loaded.includes(component))
      this.replica.table(component).watch((entity, value) =>
        forEachPath(value, (path) => {
          this.note(path, { entity, component: component.componentName.replace('core::', '') })
          if (isChecked) this.check(entity, path)
        })
      )
    }
  }

  private note(path: string, naming: Naming): void {
    const { named } = this
    if (!named.has(path) && named.size < MAX_NAMED && path.length <= MAX_PATH_LENGTH) named.set(path, naming)
  }
}
