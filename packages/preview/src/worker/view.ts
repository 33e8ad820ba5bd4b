/** Follows a world's changes, and turns each tick's into a frame for the page. */
import { CrdtMessageType, type Message } from '@diorama/crdt'
import { InputAction, PointerEventType } from '@diorama/ecs'
import { codecOf, createInput, decode, componentsWith } from '@diorama/ecs/internal'
import { CAMERA, core, type Placed, ROOT, type World } from '@diorama/world'
import type { PreviewSceneJson } from '../control.js'
import {
  type CameraState,
  type Change,
  type DrawFrame,
  type Looks,
  PLACEMENT_SIZE,
  type Status,
  type UiElement,
  type ValueOf
} from '../frames.js'

type Name = keyof typeof core

const LOOKS = componentsWith('look')
const LOOK_BY_ID = new Map(LOOKS.map((name) => [core[name].componentId, name]))
/** These change what the page is told of an element, and not its layout. */
const UI_IDS = [
  core.UiBackground,
  core.UiInputResult,
  core.UiDropdownResult,
  core.UiInputBinding,
  core.PointerEvents
].map(({ componentId }) => componentId)
/** After a write of one of these, a model's clips may be elsewhere than the page thinks. */
const CLIP_IDS = [core.Animator, core.GltfContainerLoadingState].map(({ componentId }) => componentId)
const DEFAULT_SECONDS_OF_DAY = 10.5 * 3600

export class View {
  /** Each entity that has looks, and the status that the page was last told. */
  private readonly shown = new Map<number, Status | undefined>()
  private readonly written = new Map<number, Set<keyof Looks>>()
  private readonly moved = new Set<number>()
  private readonly doubted = new Set<number>()
  private readonly propagating = new Set<number>()
  private readonly rehidden = new Set<number>()
  private placed: readonly Placed[] | undefined
  private uiEntities = new Set<number>()
  private uiArea = { width: 1, height: 1 }

  constructor(private readonly sceneJson: PreviewSceneJson) {}

  onMove(entity: number): void {
    if (this.shown.has(entity)) this.moved.add(entity)
  }

  onChange(message: Message): void {
    const entity = message.entityId
    if (message.type === CrdtMessageType.DELETE_ENTITY) {
      if (this.shown.has(entity)) this.written.set(entity, new Set(LOOKS))
      if (this.propagating.has(entity)) this.rehidden.add(entity)
    }
    if (!('componentId' in message)) return
    const id = message.componentId
    const look = LOOK_BY_ID.get(id)
    if (CLIP_IDS.includes(id) && !this.written.has(entity)) this.written.set(entity, new Set())
    if (look) {
      this.written.set(entity, (this.written.get(entity) ?? new Set<keyof Looks>()).add(look))
    } else if (id === core.VisibilityComponent.componentId) {
      this.rehidden.add(entity)
    } else if (UI_IDS.includes(id) && this.uiEntities.has(entity)) {
      this.placed = undefined
    } else if (id !== core.Transform.componentId) {
      this.doubted.add(entity)
    }
  }

  /** With `holdsUi`, the page keeps the screen UI that it has. */
  frame(world: World, tick: number, holdsUi = false): Omit<DrawFrame, 'view' | 'hasEnded'> {
    const changes = this.takeChanges(world)
    const ui = holdsUi ? undefined : this.takeUi(world)
    const { skyboxConfig, worldConfiguration } = this.sceneJson
    const fixedTime = (read(world, ROOT, 'SkyboxTime') ?? skyboxConfig ?? worldConfiguration?.skyboxConfig)?.fixedTime
    const hints = (world.screen.cursor ? [] : (world.pointer.hovered?.entries ?? []))
      .filter(({ eventType, eventInfo }) => eventType <= PointerEventType.PET_DOWN && eventInfo?.showFeedback !== false)
      .map(({ eventInfo }) => ({
        button: eventInfo?.button ?? InputAction.IA_ANY,
        text: eventInfo?.hoverText ?? 'Interact'
      }))
    return {
      tick,
      seconds: world.seconds,
      player: { position: world.players.local.position, view: world.players.local.view },
      screen: this.uiArea,
      touchControls: read(world, ROOT, 'TouchScreenControls'),
      changes,
      hints,
      placements: this.takePlacements(world),
      origin: world.origin.local.toScene({ x: 0, y: 0, z: 0 }),
      camera: this.cameraOf(world),
      ui,
      secondsOfDay: Number.isFinite(fixedTime) ? fixedTime! : DEFAULT_SECONDS_OF_DAY
    }
  }

  private takeChanges(world: World): Change[] {
    const { shown, written, moved, doubted, propagating } = this
    const players = new Map(world.players.all.map((player) => [player.entity, player]))
    for (const entity of players.keys()) doubted.add(entity)
    let isAllDoubted = false
    for (const entity of this.rehidden) {
      const wasPropagating = propagating.delete(entity)
      if (read(world, entity, 'VisibilityComponent')?.propagateToChildren) propagating.add(entity)
      isAllDoubted ||= wasPropagating || propagating.has(entity)
      doubted.add(entity)
    }
    for (const entity of written.keys()) {
      if (!shown.has(entity)) moved.add(entity)
      shown.set(entity, shown.get(entity))
    }

    const changes: Change[] = []
    for (const entity of isAllDoubted ? shown.keys() : new Set([...written.keys(), ...moved, ...doubted])) {
      if (!shown.has(entity)) continue
      const player = players.get(entity)
      const appearance = player && world.appearanceOf(player)
      const isHidden = world.isHidden(entity) || appearance?.isShown === false
      const motion = world.textureMotionOf(entity)
      const textureMotion = motion.offset || motion.tiling ? motion : undefined
      const isOutOfBounds = !isHidden && !world.isOn(entity)
      const hidesNameTag = appearance?.hasNameTag === false
      const isEmoting = player !== undefined && world.emotes.of(player) !== undefined
      const before = shown.get(entity)
      const names = written.get(entity)
      const isSame =
        before?.isHidden === isHidden &&
        before.isOutOfBounds === isOutOfBounds &&
        before.hidesNameTag === hidesNameTag &&
        before.isEmoting === isEmoting &&
        before.textureMotion === textureMotion
      if (isSame && !names) continue
      const clips = { at: world.seconds, states: world.clipsOf(entity) }
      const status = { isHidden, isOutOfBounds, textureMotion, clips, hidesNameTag, isEmoting }
      changes.push({
        entity,
        status,
        looks: Object.fromEntries(Array.from(names ?? [], (name) => [name, read(world, entity, name)]))
      })
      if (LOOKS.some((name) => world.state.get(entity, core[name].componentId))) shown.set(entity, status)
      else shown.delete(entity)
    }
    for (const each of [written, doubted, this.rehidden]) each.clear()
    return changes
  }

  private takePlacements(world: World): Float64Array {
    const placements = new Float64Array(this.moved.size * PLACEMENT_SIZE)
    let at = 0
    for (const entity of this.moved) {
      const { cells, hasJumped } = world.matrixOf(entity)
      placements[at] = entity
      placements[at + 1] = Number(hasJumped)
      placements.set(cells, at + 2)
      at += PLACEMENT_SIZE
    }
    this.moved.clear()
    return placements
  }

  private cameraOf(world: World): CameraState {
    const { position, rotation, heldAt, metresBehind, isRaised, isInTransition, degrees } = world.camera
    const { eyes } = world.players.local
    const chosen = read(world, CAMERA, 'MainCamera')?.virtualCameraEntity
    const virtual = chosen && !heldAt ? read(world, chosen, 'VirtualCamera') : undefined
    return {
      position,
      rotation,
      ofPlayer: virtual || heldAt || isInTransition ? undefined : { eyes, metresBehind, isRaised },
      degrees,
      hasJumped: world.matrixOf(CAMERA).hasJumped
    }
  }

  private takeUi(world: World): UiElement[] | undefined {
    const { screen, pointer } = world
    const { elements, size, zoom } = screen
    if (elements === this.placed) return
    this.placed = elements
    this.uiEntities = new Set(elements.map(({ entity }) => entity))
    this.uiArea = { width: size.width / zoom, height: size.height / zoom }
    return elements.map((placed) => {
      const { entity } = placed
      const isBound = screen.buttonsOf(entity).length > 0
      return {
        ...placed,
        transform: read(world, entity, 'UiTransform')!,
        background: read(world, entity, 'UiBackground'),
        text: read(world, entity, 'UiText'),
        input: read(world, entity, 'UiInput'),
        dropdown: read(world, entity, 'UiDropdown'),
        value: screen.choiceOf(entity) ?? screen.valueOf(entity),
        stopsPointer: screen.stopsPointer(entity),
        isPressable:
          isBound || pointer.entriesOf(entity).some(({ eventType }) => eventType <= PointerEventType.PET_DOWN),
        isBound
      }
    })
  }
}

export function read<N extends Name>({ state }: World, entity: number, name: N): ValueOf<N> | undefined {
  const { componentId, schema } = core[name]
  const bytes = state.get(entity, componentId)
  try {
    return bytes && (decode(codecOf(schema as never, name), createInput(bytes)) as ValueOf<N>)
  } catch {
    // What cannot be read is not drawn. The inspector shows its bytes.
    return undefined
  }
}
