/** The probes that headless Bevy cannot answer, and those on which it differs. Sources are of bevy-explorer at d18de13b. */

const NO_AVATARS = 'The headless build leaves out AvatarPlugin, which places anchors and gives each player a collider.'
const NO_BILLBOARDS = 'The headless build turns no billboard, by update_world/mod.rs.'

/** Their answers are recorded but not judged, also where they agree by chance. */
export const UNANSWERABLE: Record<string, string> = {
  'attach: left hand': NO_AVATARS,
  'attach: name tag': NO_AVATARS,
  'attach: right hand': NO_AVATARS,
  'trigger: the player': NO_AVATARS,
  'billboard: about Y': NO_BILLBOARDS,
  'billboard: all axes': NO_BILLBOARDS,
  'billboard: no axis': NO_BILLBOARDS,
  'loading: a missing texture': "The headless build loads none of a model's materials, by gltf_container.rs.",
  'ray: box, hidden': 'The headless build ignores VisibilityComponent, by update_world/mod.rs.'
}

interface Difference {
  /** Our world's answer, so that a change of it is noticed. */
  ours: unknown
  why: string
}

const SIXTEEN_SIDES = "Bevy's collider has 16 flat sides, by truncated_cone.rs, and the ray meets one of them."

export const DIFFERENT_IN_BEVY: Record<string, Difference> = {
  'easing: elastic': {
    ours: [0.005, -0.423, 0.875, 0.997, -0.004, 1.013],
    why: 'Bevy has the elastic curves of easings.net. Ours swing further, as those of the web explorer do.'
  },
  'easing: quint': {
    ours: [0.002, 0.328, 0.832, 1, 0.039, 0.995],
    why: "Bevy's quintic ease-in gives the fourth power, the same numbers as its quartic one. The web explorer agrees with us."
  },
  'mask: pointer, by a ray with no mask': {
    ours: [],
    why: "Bevy's default mask is pointer and physics, as the protocol says. The web explorer's is physics alone, as ours is."
  },
  'model: a collider by its parent': {
    ours: [[1.4, 0, 0, -1]],
    why: 'Bevy looks for "_collider" in the names of a mesh and of its own node, and no higher, by gltf_container.rs.'
  },
  'player: a ray at their body': {
    ours: 1,
    why: "Bevy casts a scene's rays against the colliders of scenes alone, by raycast_result.rs."
  },
  'ray: a collider outside the parcels': {
    ours: [],
    why: 'Bevy leaves such a collider on: mesh_collider.rs has no test of bounds. We switch it off.'
  },
  'ray: box, mirrored': {
    ours: [[0.9, 0, 0, -1]],
    why: "Bevy scales a box by the negative number, in mesh_collider.rs, and no ray meets the result. The web explorer's does."
  },
  'ray: cone': { ours: [[0.901, 0.035, 0.707, -0.707]], why: SIXTEEN_SIDES },
  'ray: cylinder': { ours: [[0.942, 0.403, 0, -0.915]], why: SIXTEEN_SIDES },
  'ray: sphere, stretched': {
    ours: [[0.9, 0, 0, -1]],
    why: 'Bevy turns a stretched sphere into a hull of five divisions, by mesh_collider.rs. Ours stays round.'
  },
  'trigger: a thin area, crossed in one tick': {
    ours: [0, 2],
    why: 'Bevy tests for overlap once in a frame, by trigger_area.rs. We sweep what has moved.'
  },
  'trigger: an area and a distant collider, made in one tick': {
    ours: [],
    why: "Bevy adds colliders and areas at the origin, tests for overlap, and places them only at the frame's end, by mesh_collider.rs."
  },
  'trigger: stays are sent': {
    ours: false,
    why: "Bevy still sends them. The desktop explorer does not, by TriggerAreaHandlerSystem.cs, since today's SDKs make their own."
  },
  'trigger: what an event says': {
    ours: [true, 512, [0, 0, 0], [0.2, 0.1, 0]],
    why: "Bevy fills in the visitor's layers and pose only if the visitor is a trigger area itself, by trigger_area.rs."
  },
  'tween: facing its way': {
    ours: [1, 0, 0],
    why: 'Bevy turns the entity only while the progress is zero, by tween/src/lib.rs, and this tween starts halfway.'
  },
  'tween: one that is paused': {
    ours: [2, [0, 0, 0]],
    why: 'Bevy writes back the place for `currentTime`. The desktop explorer writes none for a tween that starts paused, by TweenSDKComponentHelper.cs.'
  }
}
