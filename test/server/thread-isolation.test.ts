/**
 * Holds rooms that share threads against a plain model of separate ones, through generated schedules.
 *
 * In each round all rooms act at once. Then each must see exactly what the model has for it, and only those at fault may
 * have died. Every value is used once and names the room that made it, so a wrong one says where it came from.
 */
import { setTimeout } from 'node:timers/promises'
import { seededRandom } from '@diorama/host'
import { createSigner } from '@diorama/server/keys'
import { IsolationServer, sourceOf, STUCK_FILE } from './isolation-server.js'

/** A schedule takes seconds, so `npm run test:faults` plays one for every 25 of its others. */
const SEEDS = Array.from({ length: Math.ceil((globalThis.SCHEDULES ?? 50) / 25) }, (_, i) => i + 1)
const ROUNDS = 6
/** A hang keeps a core for all of the time limit, so that is short. No stall of a few seconds reaches the long one. */
const LIMIT_MS = { short: 1000, long: 10_000 }
const OVERTIME = /time limit|The scene hung/

/** Each room is named after its scene. The first two are instances of one. */
const ROOMS = ['a.1', 'a.2', 'b.1', 'c.1']
const SCENES = ['a', 'b', 'c']
const KEYS = ['x', 'y']
/** The same people play in all rooms. The first is in every open room, and asks for what the scene does. */
const PLAYERS = ['1', '2', '3']
  .map((digit) => digit.repeat(64))
  .map((key) => ({ key, address: createSigner(key).address }))

/** The scene runs these in a tick, outside any handler. `dies` matches the reason, if the fault ends the scene. */
const FAULTS = {
  'exhaust the memory': { dies: /memory limit/, code: 'for (const held = []; ; ) held.push(new Uint8Array(2 ** 23))' },
  'hang in a loop': { dies: OVERTIME, code: 'for (;;);' },
  'overflow the stack': { dies: /stack limit/, code: 'const dive = () => dive() + 1; dive()' },
  'wait for ever': {
    dies: OVERTIME,
    code: `engine.addTransport({ filter: () => true, send: () => readFile({ fileName: '${STUCK_FILE}' }) })
      Note.create(engine.addEntity())`
  },
  'hang in a built-in': { dies: OVERTIME, code: "'a'.repeat(2e6).indexOf('a'.repeat(1e6) + 'b')" },
  'overflow the stack in a built-in': { dies: /stack limit/, code: "JSON.parse('['.repeat(1e6))" }
}

const blank = () => Object.fromEntries(KEYS.map((key) => [key, null]))

/** What a scene keeps through restarts, and shares among its instances. */
const storedModel = () => ({ world: blank(), players: PLAYERS.map(blank), variables: blank(), count: null })

/** What one run of a room holds. */
const runModel = () => ({ globals: blank(), prototypes: blank(), notes: [], heard: [] })

/** Runs in the scene, and reads all that it can. */
async function look(keys, addresses, paths) {
  const each = async (names, read) =>
    Object.fromEntries(await Promise.all(names.map(async (name) => [name, (await read(name)) ?? null])))
  const [world, count, variables, files, ...stored] = await Promise.all([
    each(keys, (key) => Storage.get(key)),
    Storage.get('count'),
    each([...keys, 'SECRET'], (key) => EnvVar.get(key).then((value) => value || null)),
    each(paths, textOf),
    ...addresses.map((address) => each(keys, (key) => Storage.player.get(address, key)))
  ])
  return {
    stored: { world, players: stored, variables, count },
    globals: await each(keys, (key) => globalThis[`global ${key}`]),
    prototypes: await each(keys, (key) => [][`inherited ${key}`]),
    notes: notes(),
    heard,
    players: players(),
    stamp,
    files
  }
}

/** A real room beside its model. Each action changes both, and resolves once the real one has taken effect. */
class Room {
  readonly scene
  model = runModel()
  version = 1
  isOpen = false
  /** Whether it has died since it was last loaded, and so has left the other scenes. */
  isApart = false
  /** A room's start may count as failed only after a fault of its own, in a thread with no other scenes. */
  mayFailStart = false
  /** A pattern for each death that the log must have. */
  readonly deaths = []
  /** The players who are here, by their number, each with what they must have heard. */
  readonly visitors = new Map()
  private real

  constructor(
    readonly name,
    private readonly server,
    private readonly storedByScene
  ) {
    this.scene = name[0]
  }

  get stored() {
    return this.storedByScene[this.scene]
  }

  get stamp() {
    return `version ${this.version} of ${this.scene}`
  }

  get bots() {
    return Array.from(this.visitors.values(), ({ bot }) => bot)
  }

  /** A version that cannot start dies again and again until it is replaced, so those deaths are left out. */
  get loggedDeaths() {
    return this.logged('died').filter((reason) => !reason.includes(`${this.name} cannot start`))
  }

  logged(wanted) {
    return this.server.lines.filter(({ event, scene }) => event === wanted && scene === this.name).map(({ msg }) => msg)
  }

  run(action, ...parameters) {
    return this.visitors.get(0).bot.run(action, ...parameters)
  }

  async load() {
    await this.loadCode(`globalThis.stamp = '${this.stamp}'`)
    this.isApart = false
    await this.beginRun()
  }

  async loadBrokenVersion() {
    const before = this.logged('start-failed').length
    this.mayFailStart = true
    this.version++
    await this.loadCode(`throw new Error('${this.name} cannot start')`)
    await this.until('a failed start', () => this.logged('start-failed').length > before)
    this.version--
    await this.load()
  }

  async close() {
    this.isOpen = false
    await this.real.stop('the room is closing')
    this.visitors.clear()
  }

  async fail({ dies, code }) {
    this.deaths.push(dies)
    this.mayFailStart ||= this.isApart
    // The room may die before its reply leaves.
    this.run(`() => void setTimeout(() => { ${code} })`).catch(() => {})
    await this.until('its death', () => this.loggedDeaths.length >= this.deaths.length)
    expectMove(this, this.loggedDeaths.at(-1))
    this.isApart = true
    await this.beginRun()
  }

  async join(player) {
    this.visitors.set(player, { bot: await this.server.join(this.name, PLAYERS[player].key), heard: [] })
  }

  async leave(player) {
    this.visitors.get(player).bot.close()
    this.visitors.delete(player)
    await this.until(
      'a player leaving',
      async () => !(await this.run(() => players())).includes(PLAYERS[player].address)
    )
  }

  async noted(text) {
    this.model.notes.push(text)
    await this.until(`the note ${text}`, async () => (await this.run(() => notes())).includes(text))
    await this.until(`the note ${text} at all players`, () => this.bots.every((bot) => bot.notes().includes(text)))
  }

  until(what, condition) {
    return this.server.until(`${what} in ${this.name}`, condition)
  }

  private async loadCode(prelude) {
    const { scene, stamp } = this
    const files = { 'same.txt': stamp, [`${scene}.txt`]: stamp, '.env': `SECRET="${stamp}"` }
    const source = await sourceOf({ version: String(this.version), prelude, files })
    if (!this.isOpen) this.real = this.server.createRoom(this.name, scene, scene !== 'c')
    this.isOpen = true
    await this.real.load(source)
  }

  private async beginRun() {
    this.model = runModel()
    this.visitors.clear()
    await this.until('a start', () => this.real.state === 'running')
    await this.join(0)
  }
}

/** A room that dies among other scenes moves apart, and one that is apart already has no need to. */
function expectMove({ name, isApart }, reason) {
  const movesApart = reason.includes('restarts in a thread with no other scenes')
  expect({ name, movesApart }).toEqual({ name, movesApart: !isApart })
}

async function expectAsInModel(room) {
  const { name, model, stored, stamp, scene, visitors } = room
  const paths = ['same.txt', '.env', ...SCENES.map((each) => `${each}.txt`)]
  const addresses = PLAYERS.map(({ address }) => address)
  const notes = model.notes.toSorted()
  expect({ name, ...(await room.run(look, KEYS, addresses, paths)) }).toEqual({
    name,
    ...model,
    notes,
    stamp,
    stored: { ...stored, variables: { ...stored.variables, SECRET: stamp } },
    files: Object.fromEntries(paths.map((path) => [path, ['same.txt', `${scene}.txt`].includes(path) ? stamp : null])),
    players: Array.from(visitors.keys(), (player) => addresses[player]).sort()
  })
  for (const [player, { bot, heard }] of visitors) {
    const seen = { name, player, isConnected: bot.isConnected, notes: bot.notes(), heard: bot.heard }
    expect(seen).toEqual({ name, player, isConnected: true, notes, heard })
  }
}

/** These leave a room running. `key` differs between two instances that act at once, so their order does not matter. */
const ACTIONS = {
  async store(room, { key, value }) {
    room.stored.world[key] = value
    await room.run((key, value) => Storage.set(key, value), key, value)
  },
  async delete(room, { key }) {
    room.stored.world[key] = null
    await room.run((key) => Storage.delete(key), key)
  },
  async count(room) {
    room.stored.count++
    await room.run(() => Storage.update('count', (count) => (count ?? 0) + 1))
  },
  async 'store for a player'(room, { key, value, player }) {
    room.stored.players[player][key] = value
    await room.run((...all) => Storage.player.set(...all), PLAYERS[player].address, key, value)
  },
  async 'set a variable'(room, { key, value }, server) {
    room.stored.variables[key] = value
    await server.setVariable(room.scene, key, value)
  },
  async 'set a global'(room, { key, value }) {
    room.model.globals[key] = value
    await room.run((key, value) => (globalThis[`global ${key}`] = value), key, value)
  },
  async 'change a prototype'(room, { key, value }) {
    room.model.prototypes[key] = value
    const define = (key, value) =>
      void Object.defineProperty(Object.prototype, `inherited ${key}`, { value, configurable: true })
    await room.run(define, key, value)
  },
  /** QuickJS gives the size of a heap as an object, and this setter would hang if that inherited from the scene's. */
  async 'have the heap measured'(room, _, server) {
    await room.run(`() => void Object.defineProperty(Object.prototype, 'memory_used_size', {
      configurable: true,
      set() { ${FAULTS['hang in a built-in'].code} }
    })`)
    await server.scrape()
  },
  async 'share an entity'(room, { value }) {
    const share = (text, entity = engine.addEntity()) => {
      Note.create(entity, { text })
      syncEntity(entity, [Note.componentId])
    }
    await room.run(share, value)
    await room.noted(value)
  },
  async "share a player's entity"(room, { value }) {
    room.bots[0].share(value)
    await room.noted(value)
  },
  async say(room, { value }) {
    for (const { heard } of [room.model, ...room.visitors.values()]) heard.push(value)
    await room.bots.at(-1).say(value)
    await room.until(`the message ${value}`, () => room.bots.every(({ heard }) => heard.includes(value)))
  },
  'join or leave'(room, { player }) {
    const guest = player || 1
    return room.visitors.has(guest) ? room.leave(guest) : room.join(guest)
  },
  async throw(room, { value }) {
    const fail = (text) =>
      void setTimeout(() => {
        console.log(text)
        void Promise.reject(new Error(text))
        throw new Error(text)
      })
    await room.run(fail, value)
    await room.until(`the line ${value}`, () => room.logged('console').includes(value))
  }
}

/** These end a room's run. */
const UPHEAVALS = {
  'load a new version': (room) => (room.version++, room.load()),
  'load a broken version': (room) => room.loadBrokenVersion(),
  close: (room) => room.close(),
  ...Object.fromEntries(Object.entries(FAULTS).map(([name, fault]) => [name, (room) => room.fail(fault)]))
}

/**
 * A round has a list of actions for each room. Faults and actions are dealt in turn, so a few schedules have them all. A
 * closed room opens again when it next acts. The first round is empty, so that rooms are also checked as they start.
 */
function generate(seed) {
  const random = seededRandom(seed)
  const below = (count) => Math.floor(random() * count)
  const shuffled = (list) =>
    list
      .map((item) => ({ item, rank: random() }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ item }) => item)
  const deck = []
  const deal = () => (deck.length > 0 || deck.push(...shuffled(Object.keys(ACTIONS))), deck.pop())
  const rounds = Array.from({ length: ROUNDS }, () =>
    Object.fromEntries(ROOMS.filter(() => below(5) > 0).map((room) => [room, [deal(), deal()]]))
  )
  const faults = Object.keys(FAULTS)
  const dealt = [0, 1].map((i) => faults[(2 * (seed - 1) + i) % faults.length])
  // Each fault costs a thread, so the schedules of an ordinary run have no further ones.
  const further = seed > 2 ? Array.from({ length: below(8) }, () => shuffled(Object.keys(UPHEAVALS))[0]) : []
  // A room leaves the other scenes at its first death, so the first faults go to different rooms.
  const firstRooms = shuffled(ROOMS)
  for (const [i, name] of [...dealt, 'load a new version', 'close', ...further].entries()) {
    const actions = (rounds[below(ROUNDS)][firstRooms[i] ?? ROOMS[below(ROOMS.length)]] ??= [])
    actions.splice(below(actions.length + 1), 0, name)
  }
  return { seed, scenesPerThread: [4, 3, 2][(seed - 1) % 3], rounds: [{}, ...rounds] }
}

/** Resolves to the log's reasons for deaths that the model does not have, or rejects at any other difference. */
async function play({ seed, scenesPerThread, rounds, open = ROOMS, delaysMs = {} }, runMs) {
  const server = new IsolationServer()
  const stored = Object.fromEntries(SCENES.map((scene) => [scene, storedModel()]))
  const rooms = ROOMS.map((name) => new Room(name, server, stored))
  const strayDeaths = () =>
    rooms.flatMap(({ name, deaths, loggedDeaths }) =>
      loggedDeaths.filter((reason, i) => !deaths[i]?.test(reason)).map((reason) => `${name}: ${reason}`)
    )
  server.checkHealth = () => expect(strayDeaths()).toEqual([])

  async function act(room, names, turn) {
    const random = seededRandom(seed * 1000 + turn * 10 + rooms.indexOf(room))
    for (const [i, name] of names.entries()) {
      // No check depends on this delay. It lets an action fall before, into or after a neighbour's fault.
      await setTimeout(delaysMs[room.name] ?? random() * 60)
      if (!room.isOpen) await room.load()
      const key = KEYS[(turn + Number(room.name.at(-1))) % KEYS.length]
      const details = { key, value: `<${room.name} ${turn}.${i}>`, player: Math.floor(random() * PLAYERS.length) }
      await (ACTIONS[name] ?? UPHEAVALS[name])(room, details, server)
    }
  }

  let place = 'the start'
  try {
    await server.start(SCENES, { scenesPerThread, limits: { runMs, memoryBytes: 32 * 1024 * 1024 } })
    await Promise.all(rooms.filter(({ name }) => open.includes(name)).map((room) => room.load()))
    for (const [turn, round] of rounds.entries()) {
      place = `round ${turn}, ${JSON.stringify(round)}`
      await Promise.all(rooms.map((room) => act(room, round[room.name] ?? [], turn)))
      await Promise.all(rooms.filter(({ isOpen }) => isOpen).map(expectAsInModel))
      server.checkHealth()
      const failedStarts = rooms.filter((room) => !room.mayFailStart && room.logged('start-failed').length > 0)
      expect(failedStarts.map(({ name }) => name)).toEqual([])
    }
    const misplaced = ({ scene, msg = '' }) =>
      [...msg.matchAll(/<(\w\.\d) [\d.]+>/g)].some(([, room]) => room !== scene)
    expect(server.lines.filter(misplaced)).toEqual([])
    if (open === ROOMS) expect(server.mostScenesInThread).toBeGreaterThan(1)
    return []
  } catch (error) {
    if (strayDeaths().length > 0) return strayDeaths().map((death) => `In ${place}: ${death}`)
    throw new Error(`In ${place}: ${error.message}`, { cause: error })
  } finally {
    await server.stop()
  }
}

/** A stall of the machine can break the short limit with no fault of anyone's. Then only the long one is judged. */
async function expectSeparate(schedule) {
  let strayDeaths = await play(schedule, LIMIT_MS.short)
  const mayHaveStalled = strayDeaths.length > 0 && strayDeaths.every((death) => OVERTIME.test(death))
  if (mayHaveStalled) strayDeaths = await play(schedule, LIMIT_MS.long)
  expect(strayDeaths).toEqual([])
}

/** Few generated schedules open a room just after its thread's only other one has begun to hang. */
it('starts a room that is given the thread of one that hangs alone', () => {
  const round = { 'c.1': ['hang in a built-in'], 'b.1': ['store'] }
  return expectSeparate({ seed: 1, scenesPerThread: 2, open: ['c.1'], delaysMs: { 'b.1': 400 }, rounds: [round] })
}, 300_000)

it.each(SEEDS)(
  'keeps rooms that share threads separate, through schedule %i',
  (seed) => expectSeparate(generate(seed)),
  300_000
)
