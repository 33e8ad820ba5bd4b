import { engine } from '@diorama/ecs'
import { componentNumberFromName, coreOf, type LwwStore } from '@diorama/ecs/internal'
import type { AuthoritySync } from '../network/authority/authority-sync.js'

const ENGINE_INFO = componentNumberFromName('core::EngineInfo')

/** Whether a tick would do nothing, for as long as nothing arrives. A server asks this before it leaves ticks out. */
export function isIdle(): boolean {
  const { systems, hasChanges, components, network } = coreOf(engine)
  const engineInfo = components.get(ENGINE_INFO) as LwwStore | undefined
  const hearsTicks = engineInfo?.watchers.length || engineInfo?.live.get(engine.RootEntity)?.listeners
  return systems.areAllAsleep && !hasChanges && !hearsTicks && (!network || (network as AuthoritySync).isIdle === true)
}
