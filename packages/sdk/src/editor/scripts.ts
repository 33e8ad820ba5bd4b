/** `~sdk/script-utils`: the scripts that an editor has attached to entities. */
import { engine, type Entity } from '@diorama/ecs'
import { coreOf, type Untyped } from '@diorama/ecs/internal'
import type { ScriptUse } from './project.js'

/** What an `action` parameter names: an action of a smart item. */
export type RunAction = (target: { entity: Entity; action: string }) => void

const running: { entity: Entity; path: string; instance: Untyped }[] = []

/** A script exports `start` and `update` functions, or else a class with such methods. */
function startScript({ entity, path, priority, params, module }: ScriptUse, runAction: RunAction | undefined): void {
  const folder = path.split('/').slice(0, -1).join('/')
  const values = params.map(({ type, value }) =>
    type === 'action' ? () => value?.action && runAction?.(value) : value
  )
  const isFunctional = typeof module.start === 'function' || typeof module.update === 'function'
  const functions = Object.values(module).filter((member) => typeof member === 'function')
  const Script = functions.find(({ prototype }) => prototype?.start ?? prototype?.update) ?? functions[0]
  if (!Script) throw new Error('It exports neither a class nor a start function. Export one.')

  const instance = isFunctional ? module : new Script(folder, entity, ...values)
  running.push({ entity, path, instance })
  if (instance.update) {
    const update = (dt: number): void =>
      isFunctional ? module.update(folder, entity, dt, ...values) : instance.update(dt)
    engine.addSystem(update, priority, `${path} on entity ${entity}`)
  }
  return isFunctional ? module.start?.(folder, entity, ...values) : instance.start?.()
}

/** Starts them in the first tick, before `main`. */
export function runScripts(uses: ScriptUse[], runAction?: RunAction): void {
  const { systems, faults } = coreOf(engine)
  const startAll = (): void => {
    for (const use of uses) faults.call(() => startScript(use, runAction), undefined, `the script ${use.path}`)
  }
  systems.addSleeping('scripts', startAll, Infinity)()
}

export function getScriptInstance(entity: Entity, path: string): Untyped {
  return running.find((script) => script.entity === entity && script.path === path)?.instance ?? null
}

export function getScriptInstancesByPath(path: string): { entity: Entity; instance: Untyped }[] {
  return running.filter((script) => script.path === path).map(({ entity, instance }) => ({ entity, instance }))
}

export function getAllScriptInstances(entity: Entity): { path: string; instance: Untyped }[] {
  return running.filter((script) => script.entity === entity).map(({ path, instance }) => ({ path, instance }))
}

export function callScriptMethod(entity: Entity, path: string, method: string, ...values: unknown[]): Untyped {
  const instance = getScriptInstance(entity, path)
  if (typeof instance?.[method] === 'function') return instance[method](...values)
  console.error(instance ? `The script ${path} has no method "${method}".` : `Entity ${entity} has no script ${path}.`)
}
