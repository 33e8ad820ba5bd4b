import type { World } from '@diorama/world'
import { anglesToward, fromAngles, normalize, subtract, USUAL_DEGREES } from '@diorama/world/internal'
import type { Action } from './inputs.js'

type Mouse = Action & { type: 'mouse' }

/** Carries a player's actions out in a world. */
export class ActionDriver {
  private mouse: Mouse | undefined
  private travel = { x: 0, y: 0 }

  constructor(private readonly world: World) {}

  act(action: Action): void {
    const { pointer, players, camera, screen, playback } = this.world
    switch (action.type) {
      case 'press':
      case 'release':
        return pointer[action.type](action.button)
      case 'look':
        return void (players.local.view = { pitch: action.pitch, yaw: action.yaw, roll: 0 })
      case 'mouse':
        this.travel = { x: this.travel.x + action.dx, y: this.travel.y - action.dy }
        return void (this.mouse = action)
      case 'person':
        camera.isRaised = action.isRaised ?? false
        return void (camera.isThirdPerson = action.isThird)
      case 'resize':
        return screen.resize(action.width, action.height, action.display)
      case 'magnify':
        return screen.magnify(action.zoom)
      case 'hold':
        return pointer.hold(action.entity, action.isDown)
      case 'scrollBy':
        return this.ifStillThere(() => screen.scrollBy(action.entity, { x: action.dx, y: action.dy }))
      case 'type':
        return this.ifStillThere(() => screen.type(action.entity, action.text, action.submits))
      case 'select':
        return this.ifStillThere(() => screen.select(action.entity, action.index))
      case 'scroll': {
        const entity = screen.scrollerAt(action)
        return entity === undefined ? undefined : screen.scrollBy(entity, { x: action.dx, y: action.dy })
      }
      case 'place':
        return players.local.teleport(action.position)
      case 'camera':
        camera.heldAt = {
          position: action.position,
          rotation: fromAngles(anglesToward(subtract(action.target, action.position)))
        }
        return
      case 'clipEnded':
        return playback.clipEnded(action.entity, action.clip)
      case 'soundEnded':
        return playback.soundEnded(action.entity)
      case 'audio':
        return playback.audioChanged(action.entity, action.state)
      case 'levels':
        return playback.analysed(action.entity, action.levels)
      case 'video':
        return playback.videoChanged(action.entity, action.state, action.seconds, action.length)
    }
  }

  /** Aims the pointer where the mouse is. It is called before each tick, since the UI may have moved under a mouse that has not. */
  point(): void {
    const { mouse, travel } = this
    if (!mouse) return
    const { pointer, camera, screen } = this.world
    const { width, height } = screen.size
    const isAhead = mouse.isLocked || mouse.isCentred
    const degrees = mouse.followsFov ? camera.degrees : USUAL_DEGREES
    const at = isAhead ? { x: width / 2, y: height / 2 } : { x: mouse.x, y: mouse.y }
    const focalLength = height / 2 / Math.tan((degrees * Math.PI) / 360)
    const direction = normalize({ x: at.x - width / 2, y: height / 2 - at.y, z: focalLength })
    camera.mouse = { isLocked: mouse.isLocked, direction }
    const inUi = { x: at.x / screen.zoom, y: at.y / screen.zoom }
    screen.cursor = !isAhead && (screen.elementAt(inUi) ?? screen.scrollerAt(inUi)) !== undefined ? inUi : undefined
    const told = { screenCoordinates: { x: at.x, y: height - at.y }, screenDelta: travel }
    if (JSON.stringify(told) !== JSON.stringify(pointer.mouse)) pointer.mouse = told
    this.travel = { x: 0, y: 0 }
  }

  /** Leaves the pointer to whoever else drives the world. */
  letGo(): void {
    this.mouse = this.world.camera.mouse = undefined
  }

  /** The scene may have removed or disabled a control while the action was on its way. */
  private ifStillThere(use: () => void): void {
    try {
      use()
    } catch {
      // The action is dropped, as a click on a control that has gone would be.
    }
  }
}
