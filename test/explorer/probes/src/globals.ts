/** Probes of what a bundle finds around it, once the SDK has started. */
import { engine, EngineInfo } from '@dcl/sdk/ecs'
import { ticks, until, wait } from './asking'

const typesOf =
  (...names: string[]) =>
  (): string[] =>
    names.map((name) => typeof globalThis[name])

export const GLOBALS: Record<string, () => unknown> = {
  'globals: timers': typesOf('setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'setImmediate'),
  'globals: the internet': typesOf('fetch', 'WebSocket'),
  'globals: no browser and no Node': typesOf('document', 'process'),
  'globals: the order of timers': async () => {
    const order: string[] = []
    setTimeout(() => order.push('late'), 400)
    setTimeout(() => order.push('soon'), 0)
    clearTimeout(setTimeout(() => order.push('cleared'), 0))
    void Promise.resolve().then(() => order.push('promise'))
    await until(() => order.includes('late'))
    return order
  },
  'globals: a cleared interval stops': async () => {
    let runs = 0
    const interval = setInterval(() => ++runs === 2 && clearInterval(interval), 50)
    await until(() => runs >= 2)
    await wait(0.5)
    return runs
  },
  'globals: the tick number rises': async () => {
    const before = EngineInfo.get(engine.RootEntity).tickNumber
    await ticks(5)
    return EngineInfo.get(engine.RootEntity).tickNumber > before
  }
}
