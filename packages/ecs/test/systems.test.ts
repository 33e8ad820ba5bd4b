import { createTaskSystem, createTimers, createTweenSystem, Engine } from '@diorama/ecs'
import { brief, createRig } from './harness.js'

function rigWithLog() {
  const log = []
  const note = (name, action?) => () => (log.push(name), action?.())
  return { ...createRig(), log, note }
}

describe('systems', () => {
  it('run by priority, then in the order of adding', async () => {
    const { engine, tick, log, note } = rigWithLog()
    for (const [name, priority] of [['c', 1], ['a'], ['last', -Infinity], ['b'], ['first', Infinity]])
      engine.addSystem(note(name), priority)
    await tick()
    expect(log).toEqual(['first', 'a', 'b', 'c', 'last'])
  })

  it.each([
    ['itself', 'b', 'abc ac'],
    ['an earlier one', 'a', 'abc bc'],
    ['a later one', 'c', 'ab ab']
  ])('skip no other when one removes %s', async (_, victim, expected) => {
    const { engine, tick, log, note } = rigWithLog()
    for (const name of 'abc')
      engine.addSystem(
        note(name, () => name === 'b' && engine.removeSystem(victim)),
        undefined,
        name
      )
    await tick()
    log.push(' ')
    await tick()
    expect(log.join('')).toBe(expected)
  })

  it('never run twice in a tick, when one adds others or adds itself again', async () => {
    const { engine, tick, log, note } = rigWithLog()
    const adder = note('adder', () => {
      engine.addSystem(note('higher'), 200_000)
      engine.addSystem(note('lower'), 1)
      engine.removeSystem(adder)
      engine.addSystem(adder)
    })
    engine.addSystem(adder)
    await tick()
    expect(log).toEqual(['adder', 'lower'])
  })

  it('are reported once by name when they throw or reject, and all other work goes on', async () => {
    const { engine, core, errors, tick } = createRig()
    const entity = engine.addEntity()
    let count = 0
    engine.addSystem(function faulty() {
      core.Transform.createOrReplace(entity)
      throw new Error(`failure ${++count}`)
    })
    engine.addSystem(() => Promise.reject(new Error('later')), undefined, 'loader')
    engine.addSystem(() => core.Billboard.createOrReplace(entity))
    await tick()
    expect(brief(await tick())).toEqual(['PUT 512 @2', 'PUT 512 @2'])
    expect(errors).toEqual(['system "faulty": failure 1', 'system "loader": later'])
  })

  it('cannot be added twice', () => {
    const { engine } = createRig()
    const spin = () => {}
    engine.addSystem(spin)
    expect(() => engine.addSystem(spin)).toThrow('system "spin" is already added')
  })
})

describe('timers', () => {
  it('count dt, from id 1, and can be cleared', async () => {
    const { engine, tick, log, note } = rigWithLog()
    const timers = createTimers(engine)
    expect(timers.setTimeout(note('150'), 150)).toBe(1)
    timers.setTimeout(note('100'), 100)
    timers.clearTimeout(timers.setTimeout(note('cleared'), 0))
    await tick(0.1)
    expect(log).toEqual(['100'])
    await tick(0.1)
    expect(log).toEqual(['100', '150'])
  })

  it('fire an interval at most once a tick, and keep the remainder', async () => {
    const { engine, tick, log, note } = rigWithLog()
    createTimers(engine).setInterval(note('x'), 30)
    for (const dt of [0.1, 0.015, 0.006]) log.push((await tick(dt), '.'))
    expect(log.join('')).toBe('x..x.')
  })

  it('count a timer set in a callback from when that was due', async () => {
    const { engine, tick, log, note } = rigWithLog()
    const timers = createTimers(engine)
    timers.setTimeout(() => [40, 60].forEach((ms) => timers.setTimeout(note(ms), ms)), 50)
    await tick(0.1)
    expect(log).toEqual([40])
  })

  it.each([0, 1e-9, -5, NaN, undefined])('let the tick end when a timeout re-arms itself with %s', async (delay) => {
    const { engine, tick, log, note } = rigWithLog()
    const timers = createTimers(engine)
    const again = note('again', () => timers.setTimeout(again, delay))
    timers.setTimeout(again, delay)
    await tick()
    await tick()
    expect(log).toHaveLength(2)
  })

  it('go on after one throws', async () => {
    const { engine, errors, tick, log, note } = rigWithLog()
    const timers = createTimers(engine)
    timers.setTimeout(() => JSON.parse('{'), 0)
    timers.setTimeout(note('next'), 0)
    await tick()
    expect([log, errors]).toEqual([['next'], [expect.stringContaining('a timer: ')]])
  })
})

it('starts a task on the next tick, and reports its failure', async () => {
  const { engine, errors, tick, log, note } = rigWithLog()
  const { executeTask } = createTaskSystem(engine)
  executeTask(async () => {
    executeTask(note('inner'))
    throw new Error('no luck')
  })
  await tick()
  expect([log, errors]).toEqual([[], ['executeTask: no luck']])
  await tick()
  expect(log).toEqual(['inner'])
})

it('shares nothing between two engines made at once', () => {
  const [a, b] = [Engine(), Engine()]
  expect(a._id).not.toBe(b._id)
  expect(createTweenSystem(a)).not.toBe(createTweenSystem(b))
  expect(createTweenSystem(a)).toBe(createTweenSystem(a))
  expect([a.addEntity(), b.addEntity()]).toEqual([512, 512])
})
