/**
 * Entities or memory that grow with no end, while time passes or while players do the same thing again and again.
 *
 * A cycle is played for twice as long each time, and must add something each time. So a pool that fills up, or things
 * that live for a while, are not taken for a leak. What players add on purpose, and can see, is none either.
 */
import { CrdtMessageType, decodeMessages } from '@diorama/crdt'
import { formatVector } from '@diorama/world/internal'
import type { TestScene } from '../../test-scene.js'
import { rounded } from '../actions/walking.js'
import { joinStep, leaveStep } from '../actions/visit.js'
import type { Play, Step } from '../play.js'
import { indented, repeat, ticksIn, wait } from '../step.js'
import { codeOfSteps } from '../test-code.js'
import { survey } from '../view.js'
import { type Action, type FindingKind, type Look, ownerOf, type Symptom } from './finding.js'

const WARM_UP_TIMES = 4
const TIMES = [8, 16, 32, 64, 128]
/** Each visit starts a whole scene. Visitors come one at a time, so they fill no pool. */
const VISIT_TIMES = [2, 4, 8]
/** A cycle that is longer than this would take most of a run. */
const MAX_CYCLE_TICKS = { walk: 150, other: 40 }
/** The SDK keeps the last hundred presses and entries, so memory tells nothing before many cycles. Those must be brief. */
const MAX_MEMORY_CYCLE_TICKS = 30
const CYCLES_PER_ROUND = 3

const IDLE = [wait(ticksIn(1))]
const VISIT = [joinStep('guest', false), wait(10), leaveStep('guest')]

const stretchesOf = (cycle: Step[]): number[] => (cycle === VISIT ? VISIT_TIMES : TIMES)

const MEASURES = [
  {
    unit: 'entities',
    code: 'findAll().length',
    read: (scene: TestScene): number => scene.world.state.entities().length,
    leastPerCycle: 0.1,
    maxCycleTicks: Infinity,
    steadiness: 0.7
  },
  // An array grows in leaps, so memory is less steady.
  {
    unit: 'bytes of memory',
    code: 'memoryBytes()',
    read: (scene: TestScene): number => scene.memoryBytes(),
    leastPerCycle: 150,
    maxCycleTicks: MAX_MEMORY_CYCLE_TICKS,
    steadiness: 0.4
  }
]

interface Gauge {
  name: string
  measure: (typeof MEASURES)[number]
  amount: number
  /** What the last stretch added, for each cycle. */
  rate: number
}

/** How much a player could tell apart: the texts, the places at which something is drawn, and the things to pick up. */
function amountShown(scene: TestScene): number {
  const { entities, listeners, texts } = survey(scene)
  const drawn = entities.filter(({ id, simulation }) => simulation.world.isVisible(id))
  const places = new Set(drawn.map(({ position }) => formatVector(rounded(position))))
  return (
    places.size +
    listeners.filter(({ isVisible }) => isVisible).length +
    scene.world.screen.elements.length +
    texts.reduce((sum, { text }) => sum + text.length, 0)
  )
}

/** The SDK keeps the last hundred events of each kind and entity. A list that fills slowly takes memory as a leak does. */
const eventsKeptBy = ({ world }: TestScene): number =>
  decodeMessages(world.state.dump()).messages.filter(({ type }) => type === CrdtMessageType.APPEND_VALUE).length

function symptomOf({ name, measure, rate }: Gauge, cycle: Step[], group: string): Symptom {
  const times = stretchesOf(cycle).at(-1)!
  const earlier = stretchesOf(cycle).reduce((sum, each) => sum + each, WARM_UP_TIMES) - times
  const amount = `${Number(rate.toPrecision(2))} ${rate === 1 ? 'entity' : measure.unit}`
  const body = codeOfSteps(cycle.map((step) => ({ step })))
  return {
    code: 'growth',
    key: group,
    message: `The scene of ${ownerOf(name)} gains about ${amount} ${group === 'idle' ? 'each second' : 'each time'}, and never gives them back.`,
    title: `does not pile up ${measure.unit.replace('bytes of ', '')}`,
    ending: [group === 'idle' ? `${earlier + times} seconds pass` : repeat(cycle, earlier + times).words],
    assertion: [
      'const repeat = async (times: number): Promise<void> => {',
      ...indented(['for (let time = 0; time < times; time++) {', ...indented(body), '}']),
      '}',
      `await repeat(${earlier})`,
      `const before = ${name}.${measure.code}`,
      `await repeat(${times})`,
      `expect(${name}.${measure.code} - before).toBeLessThan(${Math.ceil((rate * times) / 2)})`
    ]
  }
}

async function growthOf(play: Play, cycle: Step[]): Promise<Gauge | undefined> {
  const actor = cycle.find((step) => step.actor)?.actor ?? play.players[0]
  if (!play.players.includes(actor)) return
  const { refusal, ticks } = await play.perform(repeat(cycle, WARM_UP_TIMES))
  if (refusal || play.hasEnded) return
  const stretches = stretchesOf(cycle)
  // So few visits say nothing about memory.
  const cycleTicks = cycle === VISIT ? Infinity : ticks / WARM_UP_TIMES
  const measures = MEASURES.filter(({ maxCycleTicks }) => cycleTicks <= maxCycleTicks)
  let gauges = [...play.scenes]
    .filter(([name]) => name === actor || name === 'room.server')
    .flatMap(([name, scene]) => measures.map((measure) => ({ name, measure, amount: measure.read(scene), rate: 0 })))
  for (const [i, times] of stretches.entries()) {
    const shown = amountShown(play.sceneOf(actor))
    const isLast = i === stretches.length - 1
    const events = isLast ? eventsKeptBy(play.sceneOf(actor)) : Infinity
    if ((await play.perform(repeat(cycle, times))).refusal || play.hasEnded) return
    if (cycle !== IDLE && amountShown(play.sceneOf(actor)) - shown >= times / 2) return
    if (isLast && eventsKeptBy(play.sceneOf(actor)) > events)
      gauges = gauges.filter(({ measure }) => measure.unit === 'entities')
    gauges = gauges.flatMap(({ name, measure, amount, rate: before }) => {
      const now = measure.read(play.scenes.get(name)!)
      const rate = (now - amount) / times
      const least = Math.max(measure.leastPerCycle, isLast ? before * measure.steadiness : 0)
      return rate >= least ? { name, measure, amount: now, rate } : []
    })
    if (gauges.length === 0) return
  }
  return gauges[0]
}

const lookAt =
  (cycle: Step[], group: string): Look =>
  async (play) => {
    const gauge = await growthOf(play, cycle)
    // A cycle takes time, so it must not be blamed for what time alone adds.
    if (!gauge || (cycle !== IDLE && (await growthOf(play, IDLE)))) return []
    return [symptomOf(gauge, cycle, group)]
  }

export const growth: FindingKind = ({ maxPlayers }) => {
  const timesTried = new Map<string, number>()
  /** The groups of offers after which the scene has had more entities. */
  const risers = new Set<string>()
  let latest: { play: Play; entities: number; actions: Action[] } | undefined
  return {
    onAction(action, play) {
      const entities = play.players.length > 0 ? play.viewOf(play.players[0]).entities.length : 0
      if (latest?.play !== play) latest = { play, entities, actions: [] }
      if (entities > latest.entities) risers.add(action.offer.group)
      latest.entities = entities
      const { target, group } = action.offer
      const maxTicks = (step: Step): number => MAX_CYCLE_TICKS[step.code[0].includes('.walkTo(') ? 'walk' : 'other']
      const isRepeatable = action.played.every(
        ({ step, refusal, ticks }) => step.actor && !refusal && ticks < maxTicks(step)
      )
      if (isRepeatable && action.played.length > 0 && (target || group.startsWith('key'))) latest.actions.push(action)
    },
    *afterRound(play, dice) {
      const isDue = (group: string): boolean => {
        const tried = timesTried.get(group) ?? 0
        if (!dice.chance(1 / (1 + tried) ** 2)) return false
        timesTried.set(group, tried + 1)
        return true
      }
      if (isDue('idle')) yield lookAt(IDLE, 'idle')
      const actions = latest?.play === play ? latest.actions : []
      const weightOf = ({ offer: { group, target, weight } }: Action): number =>
        ((risers.has(group) ? 10 : 1) * (target ? 4 : Math.min(weight, 1))) / (1 + (timesTried.get(group) ?? 0)) ** 3
      for (let i = 0; i < CYCLES_PER_ROUND && actions.length > 0; i++) {
        const last = actions.indexOf(dice.weighted(actions, weightOf))
        const { group } = actions[last].offer
        // Some things can be done again only after another, such as opening a menu after closing it.
        const count = timesTried.has(group) ? 1 + dice.below(3) : 1
        const cycle = actions.slice(Math.max(0, last + 1 - count), last + 1).flatMap(({ steps }) => steps)
        if (isDue(group)) yield lookAt(cycle, group)
      }
      if (play.players.length < maxPlayers && (play.room.traffic.packets > 0 || dice.chance(0.3)) && isDue('visit'))
        yield lookAt(VISIT, 'visit')
    }
  }
}
