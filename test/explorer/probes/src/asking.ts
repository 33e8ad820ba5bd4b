/** What all probes are made of: waiting, adding entities, casting rays, and logging an answer as "probe: NAME = JSON". */
import * as ecs from '@dcl/sdk/ecs'
import { Quaternion, Vector3 } from '@dcl/sdk/math'

const { engine, Transform } = ecs

/** A probe is given the middle of a cell, three metres a side, that it has to itself. */
export type Probe = (at: Vector3) => unknown

export const v = Vector3.create
export const turn = Quaternion.fromEulerDegrees
export const numbers = (...values) =>
  values.flatMap((each) => (typeof each === 'number' ? each : [each.x, each.y, each.z]))

let waiting = []
let clock = 0
export const until = (test, seconds = 30) => new Promise((done) => waiting.push({ test, done, end: clock + seconds }))
export const wait = (seconds) => until(() => false, seconds)
export async function ticks(count) {
  await until(() => count-- <= 0)
}

export function add(transform, components = {}) {
  const entity = engine.addEntity()
  Transform.create(entity, transform)
  for (const [name, value] of Object.entries(components)) ecs[name].create(entity, value)
  return entity
}

export const solid = (shape = 'box', collisionMask = undefined, fields = {}) => ({
  MeshCollider: { mesh: { $case: shape, [shape]: fields }, collisionMask }
})

export async function answerTo(entity, ray) {
  const direction = { $case: 'globalDirection', globalDirection: v(0, 0, 1) }
  ecs.RaycastResult.deleteFrom(entity)
  ecs.Raycast.createOrReplace(entity, { direction, maxDistance: 2.8, queryType: 0, collisionMask: 3, ...ray })
  await until(() => ecs.RaycastResult.has(entity))
  return ecs.RaycastResult.get(entity)
}

/** The length and the normal of each hit of a ray that crosses a cell northwards. */
export async function cross(at, [x, y, z = -1.4] = [0, 0], ray = {}) {
  await ticks(5)
  const { hits } = await answerTo(add({ position: Vector3.add(at, v(x, y, z)) }), ray)
  return hits.map(({ length, normalHit }) => numbers(length, normalHit)).sort((a, b) => a[0] - b[0])
}

export const shot = (transform, components, from?, ray?) => (position) => {
  add({ position, ...transform }, components)
  return cross(position, from, ray)
}

/** Each value that something takes on the way, once. */
export async function statesOf(read, last, seconds = 20) {
  const seen = []
  await until(() => {
    const state = read()
    if (state !== undefined && state !== seen[seen.length - 1]) seen.push(state)
    return state === last
  }, seconds)
  return seen
}

export async function report(name, ask) {
  const answer = await Promise.resolve()
    .then(ask)
    .catch((error) => `failed: ${error.message}`)
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toFixed(3)) : value)
  console.log(`probe: ${name} = ${JSON.stringify(answer ?? null, rounded)}`)
}

const cell = (i: number): Vector3 => v(2 + 3 * (i % 5), 5 + 3 * (Math.floor(i / 5) % 5), 2 + 3 * Math.floor(i / 25))

/** Asks all at once. A parcel has room for 125. */
export const askInCells = (probes: Record<string, Probe>): Promise<unknown> =>
  Promise.all(Object.entries(probes).map(([name, ask], i) => report(name, () => ask(cell(i)))))

/** The system that ends each wait. */
export function endWaits(dt: number): void {
  clock += dt
  const due = waiting.filter(({ test, end }) => test() || clock >= end)
  waiting = waiting.filter((each) => !due.includes(each))
  for (const { done } of due) done()
}
