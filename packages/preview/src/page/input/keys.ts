import { InputAction } from '@diorama/ecs'

/** By `KeyboardEvent.code`. The first for an action is the one that a hint shows. */
export const KEYS: Record<string, InputAction> = {
  KeyW: InputAction.IA_FORWARD,
  KeyS: InputAction.IA_BACKWARD,
  KeyA: InputAction.IA_LEFT,
  KeyD: InputAction.IA_RIGHT,
  ArrowUp: InputAction.IA_FORWARD,
  ArrowDown: InputAction.IA_BACKWARD,
  ArrowLeft: InputAction.IA_LEFT,
  ArrowRight: InputAction.IA_RIGHT,
  Space: InputAction.IA_JUMP,
  KeyE: InputAction.IA_PRIMARY,
  KeyF: InputAction.IA_SECONDARY,
  Digit1: InputAction.IA_ACTION_3,
  Digit2: InputAction.IA_ACTION_4,
  Digit3: InputAction.IA_ACTION_5,
  Digit4: InputAction.IA_ACTION_6,
  ShiftLeft: InputAction.IA_MODIFIER,
  ShiftRight: InputAction.IA_MODIFIER,
  KeyC: InputAction.IA_WALK
}

export const keyNameOf = (button: InputAction): string =>
  Object.keys(KEYS)
    .find((code) => KEYS[code] === button)
    ?.replace(/^Key|^Digit|Left$/, '') ?? 'Click'
