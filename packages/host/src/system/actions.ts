/** The `~system` modules through which a scene acts on its player and their explorer. */
import type { World } from '@diorama/world'
import { checkedVector } from '@diorama/world/internal'
import type { MovePlayerToRequest, SuccessResponse } from '~system/RestrictedActions'
import { unavailable } from '../internet/internet.js'
import type { SystemContext } from './context.js'
import type { Implemented } from './declared.js'

/** A member of `OpenExplorerUiResult`. */
const REJECTED_FEATURE_DISABLED = 4

const MAX_EMOTE_NAME_LENGTH = 1024

const done = (): object => ({})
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
  if (target) player.faceOnArrival(target)
  if (!(duration > 0)) return { success: true }
  player.teleport(from)
  return player.glideTo(newRelativePosition!, duration).then((success) => ({ success }))
}

function emote(world: World, { name, loop, mask }: Parameters<World['emotes']['play']>[1]): SuccessResponse {
  const player = world.players.local
  const success = world.contains(player.position) && name.length <= MAX_EMOTE_NAME_LENGTH
  if (success) world.emotes.play(player, { name, loop, mask: Number.isInteger(mask) ? mask : undefined })
  return { success }
}

export function actionModules({
  world
}: SystemContext): Implemented<'RestrictedActions' | 'UserActionModule' | 'PortableExperiences' | 'Testing'> {
  return {
    RestrictedActions: {
      teleportTo: done,
      triggerEmote({ predefinedEmote, mask }) {
        emote(world, { name: String(predefinedEmote), mask })
        return {}
      },
      copyToClipboard: done,
      triggerSceneEmote({ src, loop, mask }) {
        world.paths.check(undefined, String(src))
        return emote(world, { name: String(src), loop: loop === true, mask })
      },
      stopEmote() {
        world.emotes.stop(world.players.local)
        return { success: true }
      },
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
