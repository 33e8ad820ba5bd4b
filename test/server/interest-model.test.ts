/** Holds what each player is sent against a naive model, through generated edits, joins and restarts. */
import { CrdtMessageType, decodeMessages, PacketKind } from '@diorama/crdt'
import { addressUse, notingRules } from '@diorama/sdk/glue/address-use'
import fc from 'fast-check'
import { InterestRoom, useRoomClock } from './interest-room.js'

const RUNS = globalThis.SCHEDULES ?? 40
const ADDRESSES = ['ada', 'bob', 'cy', 'di']
const METRES = 20
/** No two places are between the distance and a tenth more apart, where either answer would be right. */
const PLACES = [0, 15, 30, 100]
const SETTLING_TICKS = 16

useRoomClock()

/** The game's truth, as plain records. Each text is used once, so finding it in a packet says whose value that is. */
class Game {
  readonly things = new Map()
  readonly ownerOfText = new Map()
  options = { hasRule: false, hasDistance: false }
  made = 0

  constructor(
    readonly room,
    private readonly isNoting
  ) {}

  /** The thing and all above it. A link to a thing that has gone leads nowhere. */
  lineOf(thing) {
    const line = []
    for (let next = thing; next && !line.includes(next); next = this.things.get(next.parent)) line.push(next)
    return line
  }

  allows(thing, address) {
    return !this.options.hasRule || this.lineOf(thing).every(({ hiddenFrom }) => !hiddenFrom.includes(address))
  }

  isDue(thing, { address, x, isInScene }) {
    const top = this.lineOf(thing).at(-1)
    const isNear = !this.options.hasDistance || (!this.things.has(top.parent) && Math.abs(top.x - x) <= METRES)
    return isInScene && isNear && this.allows(thing, address)
  }

  setOptions(options) {
    const { Note } = this.room.server
    const rule = (entity, address) => {
      const { hiddenFrom } = this.things.get(Note.get(entity).name)
      if (hiddenFrom.length === 0) return true
      addressUse.wasRead = true
      return !hiddenFrom.includes(address)
    }
    if (this.isNoting) notingRules.add(rule)
    this.options = options
    this.room.setInterest({
      rule: options.hasRule ? rule : undefined,
      distance: options.hasDistance ? METRES : undefined
    })
  }

  newText(name) {
    const text = `<${this.made++}>`
    this.ownerOfText.set(text, name)
    return text
  }

  add({ x, hiddenFrom, id, parent }) {
    if (id !== undefined && [...this.things.values()].some((thing) => thing.id === id)) id = undefined
    const name = id === undefined ? `thing ${this.made}` : `fixed ${id}`
    const text = this.newText(name)
    const thing = {
      name,
      text,
      x,
      hiddenFrom,
      id,
      parent: undefined,
      entity: this.room.server.share(name, text, x, id)
    }
    this.things.set(name, thing)
    if (parent) this.setParent(thing, parent)
    return thing
  }

  setParent(thing, parent) {
    const { network } = this.room.server
    thing.parent = parent?.name
    if (parent) network.parentEntity(thing.entity, parent.entity)
    else network.removeParent(thing.entity)
  }

  write(thing) {
    this.room.server.Note.getMutable(thing.entity).text = thing.text = this.newText(thing.name)
  }

  pick(number) {
    return [...this.things.values()][number % this.things.size]
  }
}

const place = fc.constantFrom(...PLACES)
const address = fc.constantFrom(...ADDRESSES)
const hiddenFrom = fc.oneof(fc.constant([]), fc.subarray(ADDRESSES))
const which = fc.nat(1000)
const options = fc.record({
  hasRule: fc.constantFrom(true, true, true, false),
  hasDistance: fc.boolean()
})

/** Each step has its weight, its parameters, and what it does. */
const STEPS = {
  add: [
    4,
    {
      x: place,
      hiddenFrom,
      id: fc.option(fc.nat(2), { nil: undefined, freq: 2 }),
      under: fc.option(which, { freq: 2 })
    },
    (game, step) => game.add({ ...step, parent: step.under === null ? undefined : game.pick(step.under) })
  ],
  addChain: [
    1,
    { x: place, hiddenFrom, length: fc.integer({ min: 2, max: 40 }), isTopLast: fc.boolean() },
    (game, { x, hiddenFrom, length, isTopLast }) => {
      const links = Array.from({ length }, () => game.add({ x, hiddenFrom: [] }))
      if (isTopLast) links.reverse()
      links[0].hiddenFrom = hiddenFrom
      links.slice(1).forEach((link, i) => game.setParent(link, links[i]))
    }
  ],
  write: [4, { which }, (game, _, thing) => thing && game.write(thing)],
  writeAll: [1, {}, (game) => game.things.forEach((thing) => game.write(thing))],
  move: [
    2,
    { which, x: place },
    (game, { x }, thing) => thing && (game.room.server.Transform.getMutable(thing.entity).position.x = thing.x = x)
  ],
  reparent: [
    4,
    { which, under: fc.option(which) },
    (game, { under }, thing) => thing && game.setParent(thing, under === null ? undefined : game.pick(under))
  ],
  closeCircle: [1, { which }, (game, _, thing) => thing && game.setParent(game.lineOf(thing).at(-1), thing)],
  remove: [
    2,
    { which },
    (game, _, thing) => thing && game.things.delete(thing.name) && game.room.server.engine.removeEntity(thing.entity)
  ],
  hide: [4, { which, hiddenFrom }, (game, step, thing) => thing && (thing.hiddenFrom = step.hiddenFrom)],
  hideTop: [
    2,
    { which, hiddenFrom },
    (game, step, thing) => thing && ((game.lineOf(thing).at(-1).hiddenFrom = step.hiddenFrom), game.write(thing))
  ],
  setOptions: [1, { options }, (game, step) => game.setOptions(step.options)],
  walk: [2, { address, x: place }, ({ room }, { address, x }) => Object.assign(room.players.get(address) ?? {}, { x })],
  join: [3, { address, x: place }, ({ room }, { address, x }) => room.players.has(address) || room.join(address, x)],
  leave: [1, { address }, ({ room }, { address }) => room.players.has(address) && room.leave(address)],
  stall: [1, { address }, ({ room }, step) => (room.hasRoomForState = (address) => address !== step.address)],
  restart: [
    1,
    {},
    (game) => {
      const things = [...game.things.values()]
      game.things.clear()
      game.room.restart()
      game.setOptions(game.options)
      return game.room
        .tick()
        .then(() => things.slice(0, 5).forEach((thing) => game.add({ ...thing, parent: undefined })))
    }
  ]
}

const step = fc.oneof(
  ...Object.entries(STEPS).map(([kind, [weight, parameters]]) => ({
    weight,
    arbitrary: fc.record({ kind: fc.constant(kind), ticks: fc.constantFrom(0, 0, 1, 1, 2), ...parameters })
  }))
)

/** What a player's scene has: each entity's text, and the name of its parent. */
function viewOf({ named, Note, network }) {
  const rows = Array.from(named(), ([name, entity]) => {
    const parent = network.getParent(entity)
    return [name, { text: Note.get(entity).text, parent: parent === undefined ? undefined : Note.get(parent).name }]
  })
  return Object.fromEntries(rows)
}

/** Throws if a packet holds a value that the rule keeps from its player. Returns how many values it holds. */
function checkBytes(game, player, packet) {
  if (![PacketKind.Changes, PacketKind.Correction, PacketKind.State].includes(packet[0])) return 0
  const values = decodeMessages(packet.subarray(1)).messages.filter(
    ({ type, componentId }) => type === CrdtMessageType.PUT_COMPONENT_NETWORK && componentId === player.Note.componentId
  )
  for (const { data } of values) {
    const [text] = /<\d+>/.exec(Buffer.from(data).toString('latin1'))
    const thing = game.things.get(game.ownerOfText.get(text))
    if (!thing || !game.allows(thing, player.address)) throw new Error(`${player.address} was sent ${text}.`)
  }
  return values.length
}

/** Throws if a player has an outdated value, a child without its parent, or only a part of a family that has just come. */
function checkView(game, player, before) {
  const view = viewOf(player)
  for (const [name, { text, parent }] of Object.entries(view)) {
    const thing = game.things.get(name)
    if (text !== thing?.text) throw new Error(`${player.address} has an outdated ${name}.`)
    if (parent !== game.things.get(thing.parent)?.name)
      throw new Error(`${player.address} lacks the parent of ${name}.`)
  }
  for (const thing of before ? game.things.values() : []) {
    const hasParentCome = thing.parent in view && !(thing.parent in before)
    if (hasParentCome && game.allows(thing, player.address) && !(thing.name in view))
      throw new Error(`${player.address} got ${thing.parent} without its child ${thing.name}.`)
  }
  return view
}

it.each([
  ["on Diorama's server", false],
  ['on the hosted service', true]
])(
  'sends each player what a naive model says, and nothing else, %s',
  async (_, isHosted) => {
    const total = { values: 0, shown: 0, withheld: 0 }
    const steps = fc.array(step, { minLength: 10, maxLength: 60, size: 'max' })
    const property = fc.asyncProperty(options, fc.boolean(), steps, async (first, isNoting, steps) => {
      const room = new InterestRoom(isHosted)
      const game = new Game(room, isNoting)
      const views = new Map()
      game.setOptions(first)
      room.onPacket = (player, packet) => (total.values += checkBytes(game, player, packet))
      for (const address of ADDRESSES.slice(0, 2)) room.join(address)

      async function advance(ticks) {
        for (let tick = 0; tick < ticks; tick++) {
          await room.tick()
          for (const player of room.players.values())
            views.set(
              player,
              player.network.isStateSyncronized() ? checkView(game, player, views.get(player)) : undefined
            )
        }
      }
      await advance(2)
      for (const step of steps) {
        await STEPS[step.kind][2](game, step, game.pick(step.which))
        await advance(step.ticks)
      }
      room.hasRoomForState = () => true
      // A player who has left and come back waits a second for the state.
      for (let tick = 0; tick < 90 && [...room.players.values()].some((player) => !views.get(player)); tick++)
        await advance(1)
      await advance(SETTLING_TICKS)

      for (const player of room.players.values()) {
        const due = [...game.things.values()].filter((thing) => game.isDue(thing, player)).map(({ name }) => name)
        expect(Object.keys(views.get(player)).sort()).toEqual(due.sort())
        total.shown += due.length
        total.withheld += game.things.size - due.length
      }
      expect(room.server.errors).toEqual([])
    })
    await fc.assert(property, { numRuns: RUNS })
    // So there was something to get wrong.
    for (const count of Object.values(total)) expect(count).toBeGreaterThan(RUNS * 5)
  },
  (RUNS + 60) * 1000
)
