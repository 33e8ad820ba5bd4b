/** The `~system` modules through which a scene acts on its player and their explorer. */
import type { World } from '@diorama/world'
import { checkedVector } from '@diorama/world/internal'
import type { MovePlayerToRequest, SuccessResponse } from '~system/RestrictedActions'
import { unavailable } from '../internet/internet.js'
import type { SystemContext } from './context.js'
import type { Implemented } from './declared.js'

/** A member of `OpenExplorerUiResult`. */
const REJECTED_FEATURE_DISABLED = 4

const done = (): object => ({})
const succeeds = (): SuccessResponse => ({ success: true })
/** Explorers ask the player first. This host answers as if the player had declined. */
const declined = (): SuccessResponse => ({ success: false })

function movePlayerTo(
  world: World,
  { newRelativePosition, cameraTarget, avatarTarget, duration = 0 }: MovePlayerToRequest
): SuccessResponse | Promise<SuccessResponse> {
  const player = world.players.local
  const from = player.position
  if (!world.contains(from) || !world.contains(checkedVector(newRelativePosition!, 'movePlayerTo')))
    return { success: false }
  // The view is that from the destination, even if the player takes a while to get there.
  player.teleport(newRelativePosition!)
  player.wasMovedByScene = true
  const target = cameraTarget ?? (avatarTarget && { ...avatarTarget, y: player.eyes.y })
  if (target) player.lookAt(target)
  if (!(duration > 0)) return { success: true }
  player.teleport(from)
  return player.glideTo(newRelativePosition!, duration).then((success) => ({ success }))
}

export function actionModules({
  world
}: SystemContext): Implemented<'RestrictedActions' | 'UserActionModule' | 'PortableExperiences' | 'Testing'> {
  return {
    RestrictedActions: {
      teleportTo: done,
      triggerEmote: done,
      copyToClipboard: done,
      triggerSceneEmote: succeeds,
      stopEmote: succeeds,
      movePlayerTo: (request) => movePlayerTo(world, request),
      changeRealm: declined,
      openExternalUrl: declined,
      openNftDialog: declined,
      setCommunicationsAdapter: declined,
      openExplorerUi: () => ({ openResult: REJECTED_FEATURE_DISABLED })
    },
    UserActionModule: { requestTeleport: done },
    PortableExperiences: {
      spawn: () => unavailable('spawn', 'portable experiences'),
      kill: () => unavailable('kill', 'portable experiences'),
      exit: () => unavailable('exit', 'portable experiences'),
      getPortableExperiencesLoaded: () => ({ loaded: [] })
    },
    Testing: {
      plan: done,
      logTestResult: done,
      // The protocol has this function, and the typings leave it out.
      ...{ takeAndCompareScreenshot: () => unavailable('takeAndCompareScreenshot', 'screen') },
      setCameraTransform({ position, rotation }) {
        world.camera.heldAt = { position: checkedVector(position!, 'setCameraTransform'), rotation: rotation! }
        return {}
      }
    }
  }
}
