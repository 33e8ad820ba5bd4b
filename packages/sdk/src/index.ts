/** The two functions that a host calls (ADR-133). The bundler exports them from every scene. */
import { engine, timers } from '@diorama/ecs'
import { coreOf, currentHost, MAX_STATIC_COMPONENT } from '@diorama/ecs/internal'
import { crdtGetState, crdtSendToRenderer } from '~system/EngineApi'
import { hooks } from './hooks.js'
import { useGlobalObject } from './internal/global-object.js'
import { polyfillTogether } from './internal/polyfill.js'
import { createRendererTransport, deliver } from './internal/transports/rendererTransport.js'

/** True in the release that `diorama check` runs. */
declare const DIORAMA_TIMES_SYSTEMS: boolean | undefined

useGlobalObject()
polyfillTogether(timers)

const host = currentHost()

export const rendererTransport = createRendererTransport({ crdtSendToRenderer })
// A Diorama host shows custom components too.
if (host) rendererTransport.filterComponent = undefined
engine.addTransport(rendererTransport)

let sealed = false

function seal(): void {
  sealed = true
  engine.seal()
  host?.describeComponents(
    [...engine.componentsIter()]
      .filter(({ componentId }) => componentId > MAX_STATIC_COMPONENT)
      .map(({ componentId, componentName, schema }) => ({
        id: componentId,
        name: componentName,
        schema: schema.jsonSchema
      }))
  )
}

/** Fetches the initial state, which the first tick applies. */
export async function onStart(): Promise<void> {
  const state = await crdtGetState({ data: new Uint8Array(0) })
  if (!state.hasEntities) hooks.withoutEntities?.()
  deliver(rendererTransport, {
    data: hooks.convertInitialState ? state.data?.map(hooks.convertInitialState) : state.data
  })
}

/** One tick. `deltaTime` is in seconds. */
export function onUpdate(deltaTime: number): Promise<void> {
  if (!sealed) seal()
  if (DEBUG || (typeof DIORAMA_TIMES_SYSTEMS === 'boolean' && DIORAMA_TIMES_SYSTEMS))
    coreOf(engine).systems.mark = host?.markSystem
  const { beforeTick } = hooks
  const tick = beforeTick ? beforeTick().then(() => engine.update(deltaTime)) : engine.update(deltaTime)
  return hooks.afterTick ? tick.then(hooks.afterTick) : tick
}
