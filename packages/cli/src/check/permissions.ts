export interface Permission {
  name: string
  /** Whether the desktop explorer refuses the call to a smart wearable that lacks it. */
  bindsWearables: boolean
  /** Whether the runtime's specification asks it of every scene. */
  bindsScenes: boolean
}

const MOVING: Permission = { name: 'ALLOW_TO_MOVE_PLAYER_INSIDE_SCENE', bindsWearables: false, bindsScenes: true }
const EMOTES: Permission = { name: 'ALLOW_TO_TRIGGER_AVATAR_EMOTE', bindsWearables: false, bindsScenes: true }
const WALLET: Permission = { name: 'USE_WEB3_API', bindsWearables: true, bindsScenes: false }

/** The entry of "requiredPermissions" that each call needs. */
export const PERMISSIONS: Record<string, Permission> = {
  movePlayerTo: MOVING,
  triggerEmote: EMOTES,
  triggerSceneEmote: EMOTES,
  openExternalUrl: { name: 'OPEN_EXTERNAL_LINK', bindsWearables: true, bindsScenes: true },
  fetch: { name: 'USE_FETCH', bindsWearables: true, bindsScenes: false },
  WebSocket: { name: 'USE_WEBSOCKET', bindsWearables: true, bindsScenes: false },
  sendAsync: WALLET,
  signMessage: WALLET,
  createEthereumProvider: WALLET
}
