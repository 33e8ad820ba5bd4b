/** Describes the members that differ only in a number, a side or a curve. */

const words = (name: string): string =>
  name
    .replace(/(?<=[a-z])[A-Z]/g, ' $&')
    .replaceAll('_', ' ')
    .toLowerCase()

const CURVES: Record<string, string> = {
  SINE: 'very gently',
  QUAD: 'gently',
  CUBIC: 'firmly',
  QUART: 'strongly',
  QUINT: 'very strongly',
  EXPO: 'from or to a near standstill',
  CIRC: 'along a quarter circle',
  BACK: 'with a small overshoot',
  ELASTIC: 'with a wobble like that of a spring',
  BOUNCE: 'with bounces like those of a ball'
}

const EASED_ENDS: Record<string, string> = { IN: 'the start', OUT: 'the end', '': 'both ends' }

const LIMBS: Record<string, string> = {
  ARM: 'upper arm',
  HAND_INDEX: 'index finger',
  UP_LEG: 'thigh',
  LEG: 'shin',
  TOE_BASE: 'toes'
}

const ALIGNMENTS: Record<string, string> = {
  AUTO: "The parent's `alignItems` decides.",
  FLEX_START: 'They are packed at the start.',
  CENTER: 'They are packed in the middle.',
  FLEX_END: 'They are packed at the end.',
  STRETCH: 'Those with no size of their own fill the room.',
  BASELINE: 'Their first lines of text are level.',
  SPACE_BETWEEN: 'The spare room goes between them, and none at the ends.',
  SPACE_AROUND: 'Each has equal room on both sides, so the ends get half a gap.',
  SPACE_EVENLY: 'The gaps and the ends get equal room.'
}

/** Each pattern matches `Type.member`, and its function is given the groups. The first match counts. */
export const FAMILIES: [pattern: RegExp, describe: (...groups: string[]) => string][] = [
  [/^EasingFunction\.EF_EASE(IN|OUT|)(\w+)$/, (ends, curve) => `Eases ${EASED_ENDS[ends]}, ${CURVES[curve]}.`],
  [
    /^AvatarAnchorPointType\.AAPT_(LEFT|RIGHT)_(\w+)$/,
    (side, limb) => `Follows the avatar's own ${words(side)} ${LIMBS[limb] ?? words(limb)} as it is animated.`
  ],
  [/^TextAlignMode\.TAM_(\w+)_(\w+)$/, (y, x) => `Vertically at the ${words(y)}, and horizontally at the ${words(x)}.`],
  [
    /^ColliderLayer\.CL_RESERVED\d$/,
    () => "Explorers keep this layer for later. Use a custom one for a scene's needs."
  ],
  [/^ColliderLayer\.CL_CUSTOM\d$/, () => "A layer for the scene's own rays and trigger areas. It stops no player."],
  [/^NftFrameType\.NFT_(\w+)$/, (style) => `The explorer's "${words(style)}" model of a frame.`],
  [/^YG(?:Align|Justify)\.YG[AJ]_(\w+)$/, (name) => ALIGNMENTS[name]],
  [/^PBAudioAnalysis\.band(\d)$/, (n) => `How loud band ${n} is now, where 0 is the bass and 7 the treble.`],
  [/^PBTextShape\.padding(\w+)$/, (side) => `Keeps the text this far from the ${words(side)} of its box.`],
  [/^PBUiTransform\.(\w+)Unit$/, (length) => `What \`${length}\` is counted in. Without a unit, it is ignored.`],
  [/^PBUiTransform\.border(\w+)Color$/, (side) => `The colour of the ${words(side)} border, if that has a width.`],
  [
    /^PBUiTransform\.(flexBasis|(?:min|max)?(?:[wW]idth|[hH]eight)|(?:position|margin|padding|border)\w+)$/,
    (length) => `A length as in CSS, in the unit that \`${length}Unit\` gives.`
  ]
]
