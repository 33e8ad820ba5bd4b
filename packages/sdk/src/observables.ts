/** `@dcl/sdk/observables`: the older event API. Components and `@dcl/sdk/players` tell the same, and more. */
import { engine, type Entity, type Vector3Type } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, storeOf } from '@diorama/ecs/internal'
import { hostEvent } from './host-events.js'
import { Observable } from './internal/Observable.js'
import players from './players.js'

export { onCommsMessage, pollEvents } from './host-events.js'

type OfPlayer = { userId: string }

export type IEventNames = keyof IEvents
export interface IEvents {
  onEnterScene: OfPlayer
  onLeaveScene: OfPlayer
  playerConnected: OfPlayer
  playerDisconnected: OfPlayer
  playerClicked: OfPlayer & { ray: { origin: Vector3Type; direction: Vector3Type; distance: number } }
  playerExpression: { expressionId: string }
  profileChanged: { ethAddress: string; version: number }
  onRealmChanged: { domain: string; room: string; serverName: string; displayName: string }
  comms: { sender: string; message: string }
  sceneStart: unknown
  videoEvent: {
    componentId: string
    videoClipId: string
    videoStatus: number
    currentOffset: number
    totalVideoLength: number
  }
}

/** `connect` is called once, when the first observer comes. */
function lazily<Name extends IEventNames>(
  connect: (emit: (event: IEvents[Name]) => void) => void
): Observable<IEvents[Name]> {
  let isConnected = false
  const observable: Observable<IEvents[Name]> = new Observable(() => {
    if (isConnected) return
    isConnected = true
    connect((event) => observable.notifyObservers(event))
  })
  return observable
}

const arrivals = (): Observable<OfPlayer> =>
  lazily<'onEnterScene'>((emit) => players.onEnterScene(({ userId }) => emit({ userId })))
const departures = (): Observable<OfPlayer> =>
  lazily<'onLeaveScene'>((emit) => players.onLeaveScene((userId) => emit({ userId })))

export const onEnterSceneObservable = arrivals()
export const onLeaveSceneObservable = departures()
export const onPlayerConnectedObservable = arrivals()
export const onPlayerDisconnectedObservable = departures()
export { onEnterSceneObservable as onEnterScene, onLeaveSceneObservable as onLeaveScene }

export const onSceneReadyObservable = lazily<'sceneStart'>((emit) =>
  coreOf(engine).systems.addSleeping('scene ready', () => emit({}))()
)

// Components are defined here, since an observer may come after the engine is sealed.
const realms = components.RealmInfo(engine)
const emotes = components.AvatarEmoteCommand(engine)
const profileParts = [components.AvatarBase(engine), components.AvatarEquippedData(engine)]

export const onRealmChangedObservable = lazily<'onRealmChanged'>((emit) =>
  realms.onChange(engine.RootEntity, (realm) => {
    if (realm)
      emit({ domain: realm.baseUrl, displayName: realm.realmName, room: realm.room ?? '', serverName: realm.realmName })
  })
)

export const onPlayerExpressionObservable = lazily<'playerExpression'>((emit) =>
  emotes.onChange(engine.PlayerEntity, (command) => command && emit({ expressionId: command.emoteUrn }))
)

export const onProfileChanged = lazily<'profileChanged'>((emit) => {
  const changed = (entity: Entity): void => {
    const ethAddress = entity === engine.PlayerEntity && players.getPlayer()?.userId
    if (ethAddress) emit({ ethAddress, version: 0 })
  }
  for (const part of profileParts) storeOf<object>(part).watchers.push(changed)
})

export const onVideoEvent = hostEvent<IEvents['videoEvent']>('videoEvent')
export const onPlayerClickedObservable = hostEvent<IEvents['playerClicked']>('playerClicked')
