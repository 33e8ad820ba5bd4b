/** Leads a player who asked this node for a scene to their room, here or on another node. */
import { setTimeout } from 'node:timers/promises'
import { Closure } from '@diorama/crdt'
import type { Seat, ServerSceneJson } from '@diorama/server'
import { type Admission, type VersionStore, versionOf, type Applicant } from '@diorama/server/serve'
import type { Identity } from '@diorama/world'
import type { ClusterInstance } from './cluster-instance.js'
import type { Placed, Placement } from './placement.js'

export interface AdmissionContext {
  readonly instances: ReadonlyMap<string, ClusterInstance>
  readonly placement: Placement
  readonly versions: VersionStore
  /** Why no other node can be asked, if none can. */
  placementFault(): string | undefined
}

const PATIENCE_MS = 15_000
const RETRY_MS = 100
const DEFAULT_MAX_INSTANCES = 100

export class ClusterAdmission implements Admission {
  constructor(
    private readonly context: AdmissionContext,
    private readonly scene: string,
    private readonly query: URLSearchParams
  ) {}

  get alternates(): string[] {
    const { addresses } = this.context.placement
    // From a random start, so that the players of a lost node spread over the rest.
    const start = Math.floor(Math.random() * addresses.length)
    return [...addresses.slice(start), ...addresses.slice(0, start)].map((address) => this.placeAt(address))
  }

  async sceneJson(): Promise<ServerSceneJson | undefined> {
    const { versions, instances } = this.context
    const version = await versionOf(versions, this.scene).catch((error: Error) => {
      // While PostgreSQL is down, a player can still join a room that runs.
      for (const { options } of instances.values()) if (options.scene === this.scene) return options.version
      throw error
    })
    return version?.sceneJson
  }

  async admit(applicant: Applicant, identity: Identity): Promise<Seat | undefined> {
    const referredTo = this.query.get('room')
    const patience = new AbortController()
    const late = setTimeout(PATIENCE_MS, [Closure.Busy, 'no room opened in time'] as const, patience)
    try {
      const outcome = referredTo
        ? { roomId: referredTo }
        : await Promise.race([this.place(identity.userId, patience.signal), late])
      if (!('roomId' in outcome)) return void applicant.close(outcome[0], outcome[1])
      const instance = this.context.instances.get(outcome.roomId)
      if (instance?.options.scene === this.scene)
        return await instance.admit(applicant, identity, this.query.get('version'))
      if ('address' in outcome) applicant.refer({ place: this.placeAt(outcome.address), room: outcome.roomId })
      else applicant.close(Closure.Restarting, 'the room has closed')
    } catch {
      applicant.close(Closure.Busy, 'the cluster is in trouble; /health says why')
    } finally {
      late.catch(() => {})
      patience.abort()
    }
  }

  private placeAt(address: string): string {
    return `${address}/scenes/${this.scene}`
  }

  private async place(
    address: string,
    signal: AbortSignal
  ): Promise<Placed | { roomId: string } | readonly [Closure, string]> {
    const { context, scene } = this
    // Without the version, a player can still join a room that runs.
    const version = await versionOf(context.versions, scene).catch(() => null)
    if (version === undefined) return [Closure.NoSuchScene, 'no scene has been published under this name']
    const settings = version?.sceneJson.serverInstances
    const max = !version ? 0 : settings ? (settings.max ?? DEFAULT_MAX_INSTANCES) : 1
    const limits = { players: settings?.players ?? Infinity, max }
    for (;;) {
      const fault = context.placementFault()
      if (fault) return this.placeHere(address) ?? [Closure.Busy, fault]
      const outcome = await context.placement.reserve(scene, address, limits)
      if (outcome === 'full') return [Closure.Busy, version ? 'the scene is full' : 'PostgreSQL is out of reach']
      if (outcome !== 'again') return outcome
      await setTimeout(RETRY_MS, undefined, { signal })
    }
  }

  private placeHere(address: string): { roomId: string } | undefined {
    for (const [roomId, instance] of this.context.instances)
      if (instance.options.scene === this.scene && instance.reserve(address) === 'reserved') return { roomId }
  }
}
