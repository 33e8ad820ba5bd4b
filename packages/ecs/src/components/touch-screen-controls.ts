import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import { InputAction, type PBTouchScreenControls } from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

/** Each helper changes the component of the root entity, which is where explorers read it. */
export interface TouchScreenControlsComponentDefinitionExtended extends Lww<PBTouchScreenControls> {
  /** Hides every button, but not the joystick or the crosshair. */
  hideAll(): void
  /**
   * Brings back every button, and drops any icons that the scene gave them. The joystick and the crosshair stay as they
   * are.
   */
  showAll(): void
  /** Hides the buttons of these actions, besides those that are hidden already. */
  hide(actions: InputAction[]): void
  /** Chooses what the large central button does. */
  setMainAction(action: InputAction): void
  /** Takes the stick for walking off a touch screen. */
  hideJoystick(): void
  /** Undoes `hideJoystick`. */
  showJoystick(): void
  /** Takes the aiming mark off the middle of a touch screen. */
  hideCrosshair(): void
  /** Undoes `hideCrosshair`. */
  showCrosshair(): void
}

const ROOT = 0 as Entity
const BUTTONS = [
  InputAction.IA_POINTER,
  InputAction.IA_PRIMARY,
  InputAction.IA_SECONDARY,
  InputAction.IA_JUMP,
  InputAction.IA_ACTION_3,
  InputAction.IA_ACTION_4,
  InputAction.IA_ACTION_5,
  InputAction.IA_ACTION_6
]

/** Returns `TouchScreenControls` for the given engine, and defines it there if need be. */
export const TouchScreenControls = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBTouchScreenControls>,
  TouchScreenControlsComponentDefinitionExtended
>(plain.TouchScreenControls, ({ createOrReplace, getOrCreateMutable }) => {
  const change = (fields: Partial<PBTouchScreenControls>): void =>
    void createOrReplace(ROOT, { ...getOrCreateMutable(ROOT), ...fields })

  function hide(actions: InputAction[]): void {
    const inputs = new Map(getOrCreateMutable(ROOT).touchInputs.map((input) => [input.inputAction, input]))
    for (const inputAction of actions) inputs.set(inputAction, { ...inputs.get(inputAction), inputAction, hide: true })
    change({ touchInputs: [...inputs.values()] })
  }

  return {
    hide,
    hideAll: () => hide(BUTTONS),
    showAll: () => change({ touchInputs: [] }),
    setMainAction: (mainAction) => change({ mainAction }),
    hideJoystick: () => change({ hideJoystick: true }),
    showJoystick: () => change({ hideJoystick: false }),
    hideCrosshair: () => change({ hideCrosshair: true }),
    showCrosshair: () => change({ hideCrosshair: false })
  }
})
