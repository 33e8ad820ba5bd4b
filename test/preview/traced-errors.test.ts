import { parseTrace, playTrace, type Tracer } from '@diorama/host'
import { loadScene } from '@diorama/testing'
import { watchers } from '../../packages/testing/src/watchers.js'
import { createScene } from '../support/scenes.js'

afterEach(() => (watchers.traces = undefined))

it('leaves a trace with the error and the console of a scene that stopped before its first tick', async () => {
  let tracer: Tracer
  watchers.traces = { use: (used) => (tracer = used) }
  const dir = createScene("console.log('loading'); throw new Error('boom')")
  await expect(loadScene(dir)).rejects.toThrow('boom')

  const trace = parseTrace(JSON.parse(tracer.toText('starts')), (_, complaint) => {
    throw new Error(complaint)
  })
  const heard = []
  const simulation = await playTrace(
    trace,
    { sceneJson: '{}' },
    ({ text }) => heard.push(text),
    ({ message }) => heard.push(message)
  )
  await simulation.tick()
  expect(heard).toEqual(['loading', 'boom'])
})
