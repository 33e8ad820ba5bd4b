/** The scene's files, as the page loads them. */
import { fileKeyOf } from '@diorama/host'
import { isSpeltAs } from '@diorama/world/internal'
import { ImageLoader } from 'three'
import { type Build, contentUrls } from '../../control.js'
import { publishedAt } from '../page-settings.js'
import { type Lease, Pool } from './pool.js'

const MAX_FAULTS = 100
/** A scheme has two letters or more, which tells it from a Windows drive. */
const ADDRESS = /^[a-z][\w+.-]+:/i

export class Assets {
  /** How many loads are under way. */
  pending = 0
  /** Changes with any file that a model may refer to. */
  revision = 0
  readonly images = new Pool<Promise<HTMLImageElement | undefined>>(() => {})
  /** By the entity that has the VideoPlayer. A material may ask for one before that entity has it. */
  readonly videos = new Pool<HTMLVideoElement>(() => {})
  private localUrlOf: (path: string) => string | undefined = () => undefined
  private listedPaths = new Map<string, string>()
  private modelInputs = ''

  /** Counts the runs that met a broken file. It is in the pools' keys, so the next run meets the file again. */
  private attempt = 0
  /** The paths that this run has found missing or broken. */
  private readonly faulty = new Set<string>()

  /** `warn` is told of whatever cannot be shown, and `notify` also of each file that the author has to fix. */
  constructor(
    readonly warn: (text: string) => void,
    private readonly notify: (text: string) => void
  ) {}

  /** Reports that a file cannot be used. An address may fail only because the preview is offline, so it gets no notice. */
  fail(source: string, text: string): void {
    if (!source || this.faulty.has(source) || this.faulty.size >= MAX_FAULTS) return
    this.warn(text)
    if (ADDRESS.test(source)) return
    this.faulty.add(source)
    this.notify(text)
  }

  use(build: Build): void {
    this.localUrlOf = contentUrls(build)
    this.listedPaths = new Map(Object.keys(build.files).map((path) => [fileKeyOf(path), path]))
    const inputs = Object.entries(build.files).filter(([path]) => /\.(bin|png|jpe?g|webp|avif|ktx2)$/i.test(path))
    if (this.faulty.size > 0) this.attempt++
    if (this.faulty.size > 0 || String(inputs) !== this.modelInputs) this.revision++
    this.faulty.clear()
    this.modelInputs = String(inputs)
  }

  /** For a path that a component names. A preview misses what explorers miss. */
  urlOf(source: string): string | undefined {
    const listed = this.listedPaths.get(fileKeyOf(source))
    if (publishedAt || listed === undefined || isSpeltAs(source, listed)) return this.urlInAnySpelling(source)
    this.fail(source, `Explorers do not find "${source}". Spell it as the file is spelt: "${listed}".`)
    return undefined
  }

  /** For a path inside a model, which explorers resolve against its folder. */
  urlInAnySpelling(source: string): string | undefined {
    const url = /^(https?|data):/i.test(source) ? source : this.localUrlOf(source)
    if (!url) this.fail(source, `There is no file "${source}" in the scene. Correct the path, or add the file.`)
    return url
  }

  async load<T>(source: string, loading: Promise<T>): Promise<T | undefined> {
    const url = this.localUrlOf(source)
    this.pending++
    try {
      return await loading
    } catch (error) {
      // The file has been saved again since, and has a load of its own.
      if (url !== this.localUrlOf(source)) return undefined
      // A parser throws a RangeError when it reads past the end.
      const reason = error instanceof RangeError ? 'it is empty or cut off. Save it again.' : (error as Error)?.message
      this.fail(source, `Cannot load "${source.slice(0, 200)}"${reason ? `: ${reason}` : '.'}`)
      return undefined
    } finally {
      this.pending--
    }
  }

  image(source: string): Lease<Promise<HTMLImageElement | undefined>> {
    const url = this.urlOf(source)
    return this.images.lease(`${this.attempt} ${url}`, async () =>
      url ? this.load(source, new ImageLoader().loadAsync(url)) : undefined
    )
  }

  video(entity: number): Lease<HTMLVideoElement> {
    return this.videos.lease(String(entity), () => document.createElement('video'))
  }
}
