/** The scene's files, as the page loads them. */
import { fileKeyOf } from '@diorama/host'
import { isSpeltAs } from '@diorama/world/internal'
import { ImageLoader } from 'three'
import { type Build, contentUrls } from '../../control.js'
import { publishedAt } from '../page-settings.js'
import { type Lease, Pool } from './pool.js'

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

  /** `warn` is told of whatever cannot be shown. */
  constructor(readonly warn: (text: string) => void) {}

  use(build: Build): void {
    this.localUrlOf = contentUrls(build)
    this.listedPaths = new Map(Object.keys(build.files).map((path) => [fileKeyOf(path), path]))
    const inputs = Object.entries(build.files).filter(([path]) => /\.(bin|png|jpe?g|webp|avif|ktx2)$/i.test(path))
    if (String(inputs) !== this.modelInputs) this.revision++
    this.modelInputs = String(inputs)
  }

  /** For a path that a component names. A preview misses what explorers miss, and its world gives the warning. */
  urlOf(source: string): string | undefined {
    const listed = this.listedPaths.get(fileKeyOf(source))
    return publishedAt || listed === undefined || isSpeltAs(source, listed) ? this.urlInAnySpelling(source) : undefined
  }

  /** For a path inside a model, which explorers resolve against its folder. */
  urlInAnySpelling(source: string): string | undefined {
    const url = /^(https?|data):/i.test(source) ? source : this.localUrlOf(source)
    if (!url && source) this.warn(`There is no file "${source}" in the scene.`)
    return url
  }

  async load<T>(source: string, loading: Promise<T>): Promise<T | undefined> {
    this.pending++
    try {
      return await loading
    } catch (error) {
      // A parser throws a RangeError when it reads past the end.
      const reason = error instanceof RangeError ? 'it is empty or cut off. Save it again.' : (error as Error)?.message
      this.warn(`Cannot load "${source.slice(0, 200)}"${reason ? `: ${reason}` : '.'}`)
      return undefined
    } finally {
      this.pending--
    }
  }

  image(source: string): Lease<Promise<HTMLImageElement | undefined>> {
    const url = this.urlOf(source)
    return this.images.lease(url ?? '', async () =>
      url ? this.load(source, new ImageLoader().loadAsync(url)) : undefined
    )
  }

  video(entity: number): Lease<HTMLVideoElement> {
    return this.videos.lease(String(entity), () => document.createElement('video'))
  }
}
