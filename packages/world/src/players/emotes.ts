import { EmoteState } from '@diorama/ecs'
import { core } from '../components.js'
import { distance, type Vector } from '../math/vector.js'
import type { Models } from '../models/models.js'
import type { Replica } from '../replica.js'
import type { Player } from './player.js'

export interface Emote {
  /** A built-in emote's name, such as `wave`, or the path of a model of the scene's. */
  name: string
  loop?: boolean
  /** With an AvatarMask, it plays on part of the body, and walking does not end it. */
  mask?: number
}

interface Performance extends Emote {
  seconds: number
  /** Where the player was in the last step; nothing until it has begun. */
  place?: Vector
}

/** The built-in emotes are files of the explorer's, so their lengths are not known here. */
const BUILT_IN_SECONDS = 3
const MOVE_METRES = 0.01
const MODEL = /\.(glb|gltf)$/i
const { ES_STARTED, ES_FINISHED, ES_INTERRUPTED } = EmoteState

/** Plays players' emotes, and reports each start and end in AvatarEmoteCommand. */
export class Emotes {
  private readonly performances = new Map<Player, Performance>()

  constructor(
    private readonly replica: Replica,
    private readonly models: Models
  ) {}

  /** It begins in the next step, or once its model has loaded. */
  play(player: Player, emote: Emote): void {
    this.stop(player)
    this.performances.set(player, { ...emote, seconds: 0 })
    this.lengthOf(emote)
  }

  stop(player: Player): void {
    this.end(player, ES_INTERRUPTED)
  }

  /** The name of the one that a player is in the middle of. */
  of(player: Player): string | undefined {
    const performance = this.performances.get(player)
    return performance?.place && performance.name
  }

  /** @unpublished */
  update(dt: number): void {
    for (const [player, performance] of this.performances) {
      const { place, loop, mask } = performance
      const length = this.lengthOf(performance)
      if (length === 'unusable' || this.replica.state.isDeleted(player.entity)) this.performances.delete(player)
      if (typeof length !== 'number') continue
      // A floor that carries a player does not end their emote.
      const isCarried = player.motion.footing?.body.origin !== undefined
      const hasMoved = place && !isCarried && distance(place, player.position) > MOVE_METRES
      performance.place = player.position
      if (!place) this.report(player, performance, ES_STARTED)
      else if (hasMoved && mask === undefined) this.end(player, ES_INTERRUPTED)
      else if (!loop && (performance.seconds += dt) >= length - 1e-6) this.end(player, ES_FINISHED)
    }
  }

  private lengthOf({ name }: Emote): number | 'loading' | 'unusable' {
    if (!MODEL.test(name)) return BUILT_IN_SECONDS
    const outcome = this.models.outcomeOf(name)
    if (!outcome) return 'loading'
    const clips = 'rig' in outcome ? outcome.rig.clips : []
    return clips.length > 0 ? clips.reduce((most, { seconds }) => Math.max(most, seconds), 0) : 'unusable'
  }

  private end(player: Player, state: EmoteState): void {
    const performance = this.performances.get(player)
    this.performances.delete(player)
    if (performance?.place) this.report(player, performance, state)
  }

  private report({ entity }: Player, { name, loop = false, mask }: Emote, state: EmoteState): void {
    const emoteUrn = MODEL.test(name) ? `urn:decentraland:off-chain:scene-emote:${name}-${loop}` : name
    this.replica.append(entity, core.AvatarEmoteCommand, { emoteUrn, loop, mask, state })
  }
}
