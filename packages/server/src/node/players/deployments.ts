/** Asks a content server which entities have been deployed at a scene's place. */

interface Place {
  /** A player may still run an earlier deployment, so ids are kept after they have been replaced. */
  ids: Set<string>
  askedAt: number
  asking: Promise<void>
}

/** Anyone can show an unknown id, so the content server is asked about one place no more often than this. */
const ASK_INTERVAL_MS = 2000
const TIMEOUT_MS = 5000
const MAX_IDS = 100

export class Deployments {
  private readonly places = new Map<string, Place>()

  /** `url` is that of a Worlds server, or a catalyst's with `/content`. */
  constructor(private readonly url: string) {}

  /** `world` is empty for Genesis City. It rejects if the content server cannot say. */
  async includes(id: string, parcel: string, world: string): Promise<boolean> {
    const key = `${world} ${parcel}`
    const place = this.places.get(key) ?? { ids: new Set(), askedAt: -Infinity, asking: Promise.resolve() }
    this.places.set(key, place)
    if (place.ids.has(id)) return true
    if (performance.now() - place.askedAt > ASK_INTERVAL_MS) {
      place.askedAt = performance.now()
      place.asking = this.currentIds(parcel, world).then((ids) => {
        place.ids = new Set([...ids, ...place.ids].slice(0, MAX_IDS))
      })
    }
    await place.asking
    return place.ids.has(id)
  }

  private async currentIds(parcel: string, world: string): Promise<string[]> {
    const path = world ? `/world/${encodeURIComponent(world)}/scenes` : '/entities/active'
    const response = await fetch(this.url.replace(/\/$/, '') + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ [world ? 'coordinates' : 'pointers']: [parcel] }),
      signal: AbortSignal.timeout(TIMEOUT_MS)
    })
    if (!response.ok) throw new Error(`The content server answered ${response.status}.`)
    const answer = await response.json()
    return world
      ? (answer as { scenes: { entityId: string }[] }).scenes.map(({ entityId }) => entityId)
      : (answer as { id: string }[]).map(({ id }) => id)
  }
}
