/** A bundle in hosts that have only some of the web's globals, or that give it a stand-in as `globalThis`. */
import { startInForeignHost, withScopedGlobal, withStandInGlobal } from '../support/foreign-host.js'
import { oldProject } from '../support/old-scenes.js'
import { built, createFolder, createScene, SCENE_JSON } from '../support/scenes.js'

const IN_EACH_API = {
  SDK7: (code) => createScene(code),
  'the class API': (code) => oldProject({ 'src/game.ts': code }),
  ScriptableScene: (code) =>
    createFolder({
      'scene.json': { main: 'scene.js', scene: SCENE_JSON.scene },
      'scene.tsx': `import { createElement, ScriptableScene } from 'decentraland-api'
        export default class extends ScriptableScene {
          sceneDidMount() { ${code} }
          async render() { return <scene /> }
        }`
    })
}

/** Timers of a host's own, in which only the matching function cancels one. `fire` runs all that are set. */
function createHostTimers() {
  const globals = {}
  const sets = []
  let lastId = 0
  for (const [set, clear] of [
    ['setTimeout', 'clearTimeout'],
    ['setInterval', 'clearInterval'],
    ['requestAnimationFrame', 'cancelAnimationFrame']
  ]) {
    const waiting = new Map()
    sets.push([waiting, set === 'setInterval'])
    globals[set] = (callback) => (waiting.set(++lastId, callback), lastId)
    globals[clear] = (id) => waiting.delete(id)
  }
  function fire() {
    for (const [waiting, repeats] of sets) {
      for (const [id, callback] of Array.from(waiting)) {
        if (!repeats) waiting.delete(id)
        callback()
      }
    }
  }
  return { globals, fire }
}

const subsetsOf = (names) =>
  names.reduce((subsets, name) => subsets.flatMap((subset) => [subset, [...subset, name]]), [[]])

/** The scene's console after some ticks, sorted. */
async function linesOf(dir, { timerNames = [], ...options } = {}) {
  const timers = createHostTimers()
  const globals = { ...Object.fromEntries(timerNames.map((name) => [name, timers.globals[name]])), ...options.globals }
  const { simulation, lines, errors } = await startInForeignHost(dir, { ...options, globals })
  for (let tick = 0; tick < 8; tick++, timers.fire()) await simulation.tick()
  simulation.dispose()
  return [...lines, ...errors].sort()
}

const TIMERS = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval']

describe.each(Object.keys(IN_EACH_API))('in %s', (api) => {
  const expected = ['interval 1', 'interval 2', 'timeout']
  let dir
  beforeAll(async () => {
    dir = await built(
      IN_EACH_API[api](`
        setTimeout(() => console.log('timeout'), 1)
        clearTimeout(setTimeout(() => console.log('cleared timeout'), 1))
        globalThis.clearInterval(setInterval(() => console.log('cleared interval'), 1))
        let count = 0
        const id = globalThis.setInterval(() => {
          console.log('interval ' + ++count)
          if (count === 2) clearInterval(id)
        }, 1)`)
    )
  })

  it('timers fire and can be cleared, whichever of the four functions the host has', async () => {
    for (const timerNames of subsetsOf(TIMERS))
      expect({ timerNames, lines: await linesOf(dir, { timerNames }) }).toEqual({ timerNames, lines: expected })
  })

  it.each([
    ['that gives no bare names', withStandInGlobal],
    ['that gives the bare names', withScopedGlobal]
  ])('timers are the same under both spellings, with a stand-in %s', async (_, wraps) => {
    for (const timerNames of [[], TIMERS.slice(0, 3), TIMERS])
      expect({ timerNames, lines: await linesOf(dir, { timerNames, wraps }) }).toEqual({ timerNames, lines: expected })
  })
})

it("keeps a host's timers if it has all four", async () => {
  const { globals } = createHostTimers()
  const { run } = await startInForeignHost(await built(createScene('')), { globals })
  for (const name of TIMERS) expect(run(name)).toBe(globals[name])
})

it("cancels an older scene's frame, whichever of the two functions the host has", async () => {
  const code = `requestAnimationFrame(() => log('drawn'))
    cancelAnimationFrame(requestAnimationFrame(() => log('cancelled')))`
  const dir = await built(oldProject({ 'src/game.ts': code }))
  for (const timerNames of subsetsOf(['requestAnimationFrame', 'cancelAnimationFrame']))
    expect({ timerNames, lines: await linesOf(dir, { timerNames }) }).toEqual({ timerNames, lines: ['drawn'] })
})

it("gives an SDK7 scene its polyfills, its own globals and the host's under both spellings", async () => {
  const dir = createScene(`import { polyfillTextEncoder } from '@dcl/sdk/text-codec'
    polyfillTextEncoder()
    globalThis.score = 1
    score++
    console.log([new TextEncoder().encode('é').length, globalThis.score, globalThis.ofTheWorker].join())
    console.log('kept ' + globalThis.localStorage.length)`)
  const options = { wraps: withStandInGlobal, globals: { ofTheWorker: 'seen' } }
  expect(await linesOf(await built(dir), options)).toEqual(['2,2,seen', 'kept 0'])
})

it.each([
  ["Bevy's web build", { wraps: withStandInGlobal }],
  ['the older web explorer', { wraps: withScopedGlobal }],
  ['native Bevy, whose `self` is an object apart', { globals: { self: {} } }]
])('gives a class-API scene the globals of its scripts and libraries in %s', async (_, options) => {
  const dir = oldProject({
    'tsconfig.json': { compilerOptions: { outFile: './bin/game.js', allowJs: true }, include: ['src'] },
    'src/a-on-self.js': `self.OnSelf = 'self'`,
    'src/a-on-this.js': `(function (root) { root.OnThis = 'this' })(this)`,
    'src/b-shared.ts': `let count = 1; class Door extends Entity {}`,
    'src/game.ts': `count++
      engine.addEntity(new Door())
      log([OnSelf, OnThis, globalThis.count, typeof XMLHttpRequest].join())`
  })
  expect(await linesOf(await built(dir), options)).toEqual(['self,this,2,function'])
})
