/** Everything that reaches a scene from outside while it is played. With the same inputs, a playthrough ends the same way. */
import { InputAction } from '@diorama/ecs'
import type { Display, Vector } from '@diorama/world'
import { LEVEL_COUNT } from '@diorama/world/internal'
import { type FieldChecks, isNumber, isOptionalText, isPoint, isText, shape, wrongFieldOf } from '@diorama/crdt'

/** What the player and the page do. */
export type Action =
  | { type: 'press' | 'release'; button: number }
  /** In radians. */
  | { type: 'look'; pitch: number; yaw: number }
  /** In the canvas's pixels from the top left. `dx` and `dy` are how far it has moved since the last. */
  | {
      type: 'mouse'
      x: number
      y: number
      dx: number
      dy: number
      isLocked: boolean
      /** It aims through the middle of the picture and past the UI, as a touch screen does between touches. */
      isCentred?: boolean
      /** Its ray follows a virtual camera's field of view. Older recordings lack this, and keep the usual one. */
      followsFov?: boolean
    }
  /** Older recordings lack `isRaised`, and keep the camera level with the eyes. */
  | { type: 'person'; isThird: boolean; isRaised?: boolean }
  | { type: 'resize'; width: number; height: number; display?: Display }
  /** Lays the screen UI out in an area that is `zoom` times smaller than the canvas. */
  | { type: 'magnify'; zoom: number }
  /** Presses or releases an element of the screen UI without moving the pointer. */
  | { type: 'hold'; entity: number; isDown: boolean }
  | { type: 'type'; entity: number; text: string; submits: boolean }
  | { type: 'select'; entity: number; index: number }
  | { type: 'scrollBy'; entity: number; dx: number; dy: number }
  /** Scrolls what is under a point of the screen. Only older recordings have this. */
  | { type: 'scroll'; x: number; y: number; dx: number; dy: number }
  | { type: 'place'; position: Vector }
  /** Holds the camera still, for a picture. */
  | { type: 'camera'; position: Vector; target: Vector }
  | { type: 'clipEnded'; entity: number; clip: string }
  | { type: 'soundEnded'; entity: number }
  | { type: 'audio'; entity: number; state: number }
  /** The amplitude and the eight bands of what an entity plays, for its AudioAnalysis. */
  | { type: 'levels'; entity: number; levels: number[] }
  | { type: 'video'; entity: number; state: number; seconds: number; length: number }

export type PlayInput =
  | Action
  /** A message from the server, or from the relay to other players. */
  | { type: 'message'; data: Uint8Array }
  | { type: 'closed' }
  /** To the scene's nth call to the internet. One that `isAwaited` came within a tick, which could not end without it. */
  | { type: 'answer'; call: number; value?: unknown; error?: string; isAwaited?: boolean }

const isSwitch = (value: unknown): boolean => typeof value === 'boolean'
const isOptionalSwitch = (value: unknown): boolean => value === undefined || isSwitch(value)
const isZoom = (value: unknown): boolean => isNumber(value) && (value as number) >= 1
const isInsets = shape({ top: isNumber, left: isNumber, right: isNumber, bottom: isNumber })
const isOptionalDisplay = (value: unknown): boolean =>
  value === undefined || shape({ pixelRatio: isNumber, insets: isInsets })(value)
const isSide = (value: unknown): boolean => Number.isInteger(value) && (value as number) > 0
const isLevels = (value: unknown): boolean =>
  Array.isArray(value) && value.length === LEVEL_COUNT && value.every(isNumber)
const isButton = (value: unknown): boolean =>
  isNumber(value) && (value as number) in InputAction && value !== InputAction.IA_ANY

export function isPlayerPose(value: unknown): boolean {
  const { position, view } = Object(value)
  return isPoint(position) && [view?.pitch, view?.yaw, view?.roll].every(isNumber)
}

const FIELDS: Record<PlayInput['type'], FieldChecks> = {
  press: { button: isButton },
  release: { button: isButton },
  look: { pitch: isNumber, yaw: isNumber },
  mouse: {
    x: isNumber,
    y: isNumber,
    dx: isNumber,
    dy: isNumber,
    isLocked: isSwitch,
    isCentred: isOptionalSwitch,
    followsFov: isOptionalSwitch
  },
  person: { isThird: isSwitch, isRaised: isOptionalSwitch },
  resize: { width: isSide, height: isSide, display: isOptionalDisplay },
  magnify: { zoom: isZoom },
  hold: { entity: isNumber, isDown: isSwitch },
  scrollBy: { entity: isNumber, dx: isNumber, dy: isNumber },
  type: { entity: isNumber, text: isText, submits: isSwitch },
  select: { entity: isNumber, index: isNumber },
  scroll: { x: isNumber, y: isNumber, dx: isNumber, dy: isNumber },
  place: { position: isPoint },
  camera: { position: isPoint, target: isPoint },
  clipEnded: { entity: isNumber, clip: isText },
  soundEnded: { entity: isNumber },
  audio: { entity: isNumber, state: isNumber },
  levels: { entity: isNumber, levels: isLevels },
  video: { entity: isNumber, state: isNumber, seconds: isNumber, length: isNumber },
  message: { data: ArrayBuffer.isView },
  closed: {},
  answer: { call: isNumber, error: isOptionalText }
}

/** What keeps a value from being an input, if anything does. */
export function faultOf(input: Record<string, unknown>): string | undefined {
  if (!isText(input.type) || !Object.hasOwn(FIELDS, input.type))
    return `has the unknown type ${JSON.stringify(input.type)}`
  const wrong = wrongFieldOf(input, FIELDS[input.type as PlayInput['type']])
  return wrong && `has no usable "${wrong}"`
}
