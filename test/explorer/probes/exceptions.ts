/** The probes on which our world and the real explorer of 2024 differ. Sources are of unity-explorer at 6dd818f4d8. */

const ROUND = "The old explorer's sphere has flat faces. SetupSphereCollider.cs makes a true one."

/** Each with the answer that follows from today's source. */
export const TOO_OLD = {
  'ray: sphere': { answer: [[0.9, 0, 0, -1]], source: ROUND },
  'ray: sphere, larger': { answer: [[0.6, 0.6, 0, -0.8]], source: ROUND },
  'ray: sphere, off its middle': { answer: [[1.054, 0.6, 0.4, -0.693]], source: ROUND }
}

const SIZELESS =
  'In the old explorer, text gives its element no size, so nothing is drawn. Today it does, by SetupLabel in UiElementUtils.cs.'

export const DIFFERENT = {
  'ui: a label of its own size': SIZELESS,
  'ui: a wrapped label': SIZELESS,
  'attach: name tag': 'Offline, the explorer cannot load an avatar, and leaves this anchor at its feet.',
  'ray: sphere, stretched':
    "The old explorer stretches a sphere of flat faces, and we a round one. Today's has a SphereCollider, which Unity keeps round."
}
