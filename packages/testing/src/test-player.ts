import { InputAction } from '@diorama/ecs'
import { TICK_SECONDS } from '@diorama/host'
import { type Appearance, CAMERA, type Gait, type JumpOptions, type Player, type Vector } from '@diorama/world'
import { centerOf, distance, followJumpPlan, formatVector, horizontal, planJump } from '@diorama/world/internal'
import { aimAtElement, DEAF, scrollIntoView } from './aim-screen.js'
import { aimAt } from './aim.js'
import { jumpGoalOf } from './jump-goal.js'
import { checkOptions } from './options.js'
import { followPath } from './paths/follow-path.js'
import type { Session } from './session.js'
import { TestEntity } from './test-entity.js'

/** A walk that gets no nearer for this long has failed. */
const STUCK_SECONDS = 1
const LONGEST_JUMP_SECONDS = 30
const PASSES_THROUGH_METRES = 0.2

/** One of the players in a scene. When an action has resolved, the scene has had a tick to react to it. */
export class TestPlayer extends TestEntity {
  readonly #avatar: Player
  readonly #session: Session

  constructor(session: Session, avatar: Player) {
    super(session.simulation, avatar.entity)
    this.#avatar = avatar
    this.#session = session
  }

  /** The world's own player, whose methods start an action and do not wait for it. */
  get avatar(): Player {
    return this.#avatar
  }

  /** The player's address, which the scene knows as their `userId`. */
  get address(): string {
    return this.#avatar.identity.userId
  }

  /** What the AvatarModifierAreas round them leave of their avatar. */
  get appearance(): Appearance {
    return this.simulation.world.appearanceOf(this.#avatar)
  }

  /** The name of the emote that they are in the middle of, or the path of one of the scene's. */
  get emote(): string | undefined {
    return this.simulation.world.emotes.of(this.#avatar)
  }

  /** Starts an emote, as from the explorer's wheel. */
  async playEmote(name: string, { loop = false }: { loop?: boolean } = {}): Promise<void> {
    if (typeof name !== 'string' || !name) throw new Error(`${name} is not an emote. Give a name, such as "wave".`)
    this.simulation.world.emotes.play(this.#avatar, { name, loop })
    await this.#session.settle()
  }

  /**
   * Goes straight to a point's x and z, or up to an entity. Fails, naming the obstacle, if the way is blocked. With
   * `findPath` it goes round walls, up stairs and over low things, and stops where a clickable entity can be clicked.
   */
  async walkTo(
    target: Vector | TestEntity,
    { gait, findPath = false }: { gait?: Gait; findPath?: boolean } = {}
  ): Promise<void> {
    if (findPath) return followPath(this, this.#session, target, gait)
    const { avatar } = this
    const destination = target instanceof TestEntity ? target.position : target
    avatar.walkTo(destination, gait)
    let nearest = Infinity
    let stuckSeconds = 0
    while (avatar.destination) {
      await this.#session.advance(1)
      if (target instanceof TestEntity && avatar.blockedBy === target.id) avatar.destination = undefined
      const left = distance(horizontal(avatar.position), horizontal(destination))
      stuckSeconds = left < nearest - 1e-3 ? 0 : stuckSeconds + TICK_SECONDS
      nearest = Math.min(nearest, left)
      if (!avatar.destination || stuckSeconds < STUCK_SECONDS) continue
      avatar.destination = undefined
      const { blockedBy } = avatar
      const reason =
        blockedBy === undefined
          ? 'the scene keeps them from moving'
          : `${this.simulation.world.describe(blockedBy)} is in the way`
      throw new Error(
        `Cannot walk to ${formatVector(destination)}: ${this} stopped at ${formatVector(avatar.position)}, because ${reason}.`
      )
    }
    await this.#session.advance(1)
  }

  /** Appears at a point, without passing through anything. */
  async teleportTo(point: Vector): Promise<void> {
    this.#avatar.teleport(point)
    await this.#session.settle()
  }

  /** Resolves on landing. */
  async jump(): Promise<void> {
    this.#avatar.jump()
    await this.land()
  }

  /**
   * Whether one jump, with a straight run-up from here, can take the player on to an entity or to a point. Each timing of
   * the jump, the second jump and the glider is tried, among the colliders as they are now. No time passes.
   */
  canJumpTo(target: Vector | TestEntity, options: JumpOptions = {}): boolean {
    return this.#planJump(target, options).hasArrived
  }

  /** Makes the jump that `canJumpTo` finds, and resolves on arrival. Fails, saying by how much the best try misses, if there is none. */
  async jumpTo(target: Vector | TestEntity, options: JumpOptions = {}): Promise<void> {
    const { avatar } = this
    const { plan, hasArrived, missedBy, steps } = this.#planJump(target, options)
    const place = target instanceof TestEntity ? target : formatVector(target)
    const refuse = (reason: string): never => {
      throw new Error(`Cannot jump to ${place}: ${reason}.`)
    }
    if (!hasArrived && missedBy < PASSES_THROUGH_METRES) refuse('they can get there, but find nothing to stand on')
    if (!hasArrived) refuse(`from ${formatVector(avatar.position)}, the best try misses by ${missedBy.toFixed(1)} m`)
    const goal = jumpGoalOf(target, avatar.position)
    avatar.walkTo(plan.destination, plan.gait)
    try {
      for (let step = 0; !goal.isReachedBy(avatar); step++) {
        if (step > steps + LONGEST_JUMP_SECONDS / TICK_SECONDS)
          refuse(`the scene changed on the way, and ${this} ended at ${formatVector(avatar.position)}`)
        const isPressed = followJumpPlan(avatar, plan, step)
        this.workJumpButton(isPressed, avatar.holdsJump!)
        await this.#session.advance(1)
      }
    } finally {
      avatar.destination = avatar.holdsJump = undefined
      this.workJumpButton(false, false)
    }
    await this.#session.settle()
  }

  /** Turns the player's view to a point or an entity. */
  async lookAt(target: Vector | TestEntity): Promise<void> {
    this.turnTo(target instanceof TestEntity ? centerOf(target.extents) : target)
    await this.#session.settle()
  }

  /** Takes the player out of the scene, which then sees them go. */
  async leave(): Promise<void> {
    this.simulation.world.players.leave(this.#avatar)
    await this.#session.settle()
  }

  protected turnTo(point: Vector): void {
    this.#avatar.lookAt(point)
  }

  protected workJumpButton(isPressed: boolean, _isHeld: boolean): void {
    if (isPressed) this.#avatar.jump()
  }

  protected async land(): Promise<void> {
    await this.#session.advance(1)
    for (let seconds = 0; !this.#avatar.isGrounded && seconds < LONGEST_JUMP_SECONDS; seconds += TICK_SECONDS)
      await this.#session.advance(1)
    await this.#session.advance(1)
  }

  #planJump(target: Vector | TestEntity, options: JumpOptions): ReturnType<typeof planJump> {
    checkOptions(options, ['gait', 'hold', 'doubleJump', 'glide'])
    const { avatar } = this
    return planJump(this.simulation.world.players, avatar, jumpGoalOf(target, avatar.position), options, TICK_SECONDS)
  }
}

/** The player for whom the scene runs, who also has the pointer and the keys. */
export class LocalPlayer extends TestPlayer {
  readonly #session: Session

  constructor(session: Session) {
    super(session, session.simulation.world.players.local)
    this.#session = session
  }

  /** Points at an entity with a real ray. Fails, saying why, if it is hidden, out of range or not listening. */
  async hover(entity: TestEntity): Promise<void> {
    this.#aim('hover over', entity)
    await this.#session.settle()
  }

  /**
   * Points at an entity as `hover` does, then presses and releases a button, which is `IA_POINTER` by default.
   *
   * @example
   * ```ts
   * import { loadScene } from 'diorama-sdk/test'
   *
   * it('opens the door', async () => {
   *   const scene = await loadScene('.')
   *   await scene.player.click(scene.find({ name: 'door' }))
   *   expect(scene).toHaveLogged('The door opens.')
   * })
   * ```
   */
  async click(entity: TestEntity, { button = InputAction.IA_POINTER }: { button?: InputAction } = {}): Promise<void> {
    const { pointer } = this.simulation.world
    const listener = this.#aim('click', entity, button)
    // The mouse arrives before it presses.
    if (entity.has('UiTransform')) await this.#session.advance(1)
    pointer.press(button)
    await this.#session.advance(1)
    const heard = pointer.hovered?.entity === listener
    pointer.release(button)
    await this.#session.settle()
    if (!heard) throw new Error(`Cannot click ${entity}: it moved or changed between the aim and the press.`)
  }

  /** Replaces the text of a field. With `submit`, presses Enter too. */
  async type(field: TestEntity, text: string, { submit = false }: { submit?: boolean } = {}): Promise<void> {
    const { screen } = this.simulation.world
    screen.type(this.#aim('type into', field), text)
    await this.#session.settle()
    if (!submit) return
    screen.type(field.id, text, true)
    await this.#session.settle()
  }

  /** Chooses an option of a dropdown, by its text or its index. */
  async select(dropdown: TestEntity, option: string | number): Promise<void> {
    this.simulation.world.screen.select(this.#aim('select in', dropdown), option)
    await this.#session.settle()
  }

  /** Scrolls an element of the screen UI right and down, by pixels. `click` and its like scroll by themselves. */
  async scrollBy(element: TestEntity, pixels: { x?: number; y?: number }): Promise<void> {
    this.simulation.world.screen.scrollBy(element.id, pixels)
    await this.#session.settle()
  }

  /** Chooses the first or the third person. A CameraModeArea overrides that while the player is in it. */
  async setView(person: 'first' | 'third'): Promise<void> {
    if (person !== 'first' && person !== 'third')
      throw new Error(`There is no view "${person}". Use "first" or "third".`)
    this.simulation.world.camera.isThirdPerson = person === 'third'
    await this.#session.settle()
  }

  /** Holds a button down, wherever the player points. The movement keys move the player. */
  async press(button: InputAction): Promise<void> {
    this.simulation.world.pointer.press(button)
    await this.#session.settle()
  }

  /** Lets go of a button that `press` holds down. */
  async release(button: InputAction): Promise<void> {
    this.simulation.world.pointer.release(button)
    await this.#session.settle()
  }

  /** Presses a button for one tick. */
  async tap(button: InputAction): Promise<void> {
    this.simulation.world.pointer.press(button)
    await this.#session.advance(1)
    await this.release(button)
  }

  override async jump(): Promise<void> {
    const { pointer } = this.simulation.world
    pointer.press(InputAction.IA_JUMP)
    // The scene sees the button down for a tick, which would already make a jump on the desktop higher.
    this.avatar.holdsJump = false
    await this.#session.advance(1)
    this.avatar.holdsJump = undefined
    pointer.release(InputAction.IA_JUMP)
    await this.land()
  }

  protected override workJumpButton(isPressed: boolean, isHeld: boolean): void {
    const { pointer } = this.simulation.world
    if (isPressed || !isHeld) pointer.release(InputAction.IA_JUMP)
    if (isPressed) pointer.press(InputAction.IA_JUMP)
  }

  protected override turnTo(point: Vector): void {
    this.simulation.world.screen.cursor = undefined
    this.simulation.world.camera.pointAt(point)
  }

  /** Returns the entity that will hear. */
  #aim(verb: string, entity: TestEntity, button?: InputAction): number {
    if (!(entity instanceof TestEntity))
      throw new Error(`Cannot ${verb} ${entity}: give an entity from scene.find or scene.entity.`)
    const { world } = this.simulation
    const refuse = (reason: string): never => {
      throw new Error(`Cannot ${verb} ${entity}: ${reason}.`)
    }
    if (entity.has('UiTransform')) {
      scrollIntoView(world, entity)
      const aim = aimAtElement(world, entity)
      if ('reason' in aim) return refuse(aim.reason)
      const isDeaf = world.pointer.entriesOf(aim.listener).length + world.screen.buttonsOf(aim.listener).length === 0
      if (button !== undefined && isDeaf) refuse(DEAF)
      world.screen.cursor = aim.point
      return aim.listener
    }
    const aim = aimAt(world, entity.id, button)
    if ('reason' in aim) return refuse(aim.reason)
    let carrier: number = entity.id
    while (carrier > CAMERA) carrier = world.parentOf(carrier)
    world.screen.cursor = undefined
    // What the player carries would turn away with them.
    world.camera.pointAt(aim.point, { keepsView: carrier !== 0 })
    return entity.id
  }
}
