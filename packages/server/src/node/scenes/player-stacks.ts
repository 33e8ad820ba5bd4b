/** Turns the frames that a player reports into the author's lines, with the map of the very bundle that they name. */
import { bundleIdIn } from '@diorama/crdt'
import { StackMapper } from '@diorama/host'
import type { SceneSource } from '../../scene-source.js'
import { RecentMap } from './recent-map.js'

/** The id is a player's word. It may be compared with known ones, and must never become part of a path or a query. */
export type FindSourceMap = (bundleId: string) => Promise<string | undefined>

const MAX_PARSED_MAPS = 4
const PLACE = /\bbundle-([0-9a-f]{16})\.js:(\d{1,9}):(\d{1,9})\)?$/

export class PlayerStacks {
  private readonly mappers = new RecentMap<Promise<StackMapper | undefined>>(MAX_PARSED_MAPS)
  private own: { source: SceneSource; mapper: StackMapper } | undefined

  constructor(
    private readonly findSourceMap: FindSourceMap,
    private readonly currentSource: () => SceneSource | undefined
  ) {}

  /** `isMapped` is false if the frames name a bundle whose map is not here. They are then left as they are. */
  async map(frames: string[]): Promise<{ frames: string[]; bundle?: string; isMapped: boolean }> {
    const bundle = bundleIdIn(frames.join(' '))
    const mapper = bundle && (await this.mapperOf(bundle))
    if (!mapper) return { frames, bundle, isMapped: !bundle }
    const mapped = frames.flatMap((frame) => {
      const [, id, line, column] = PLACE.exec(frame) ?? []
      return id === bundle ? (mapper.placeOf(Number(line), Number(column)) ?? []) : frame
    })
    return { frames: mapped, bundle, isMapped: true }
  }

  private async mapperOf(id: string): Promise<StackMapper | undefined> {
    // In a preview, explorers run the server's own bundle.
    const source = this.currentSource()
    if (source && source !== this.own?.source) this.own = { source, mapper: new StackMapper(source.bundle) }
    if (this.own?.mapper.mappedBundleId === id) return this.own.mapper
    const mapper = await this.mappers.use(id, () => this.load(id))
    // The map may yet be published.
    if (!mapper) this.mappers.delete(id)
    return mapper
  }

  private async load(id: string): Promise<StackMapper | undefined> {
    // A store that fails must not hide the error, which is then logged with the bundle's own lines.
    const sourceMap = await this.findSourceMap(id).catch(() => undefined)
    const mapper = new StackMapper({ code: '', path: '', sourceMap })
    return mapper.mappedBundleId === id ? mapper : undefined
  }
}
