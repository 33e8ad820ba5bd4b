/** The two functions that a host calls (ADR-133). The bundler exports them from every scene. */
import { engine, setGlobalPolyfill, timers } from '@diorama/ecs'
import { currentHost, MAX_STATIC_COMPONENT } from '@diorama/ecs/internal'
import { crdtGetState, crdtSendToRenderer } from '~system/EngineApi'

const host = currentHost()

function receive({ data }: { data?: Uint8Array[] }): void {
  if (data) for (let i = 0; i < data.length; i++) renderer.onmessage!(data[i])
}

const renderer: Parameters<typeof engine.addTransport>[0] = {
  type: 'renderer',
  filterComponent: host ? undefined : (componentId) => componentId <= MAX_STATIC_COMPONENT,
  send: (data) => crdtSendToRenderer({ data: data as Uint8Array }).then(receive)
}
engine.addTransport(renderer)

for (const [name, implementation] of Object.entries(timers)) setGlobalPolyfill(name, implementation)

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
  receive(await crdtGetState({ data: new Uint8Array(0) }))
}

/** One tick. `deltaTime` is in seconds. */
export function onUpdate(deltaTime: number): Promise<void> {
  if (!sealed) seal()
  return engine.update(deltaTime)
}
