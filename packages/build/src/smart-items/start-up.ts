/** The lines of a bundle's entry that start the smart items' library, or do what little it would have done without items. */
import { sdkSource } from '../bundle/sdk-paths.js'
import type { Project } from '../project/project.js'
import { hasSyncedItems, type SmartItemPlan } from './plan.js'

/** What the scene's code may expect of the library, besides its items. */
export interface Expectations {
  hasVideoTextures: boolean
  usesTextCodecs: boolean
}

const NETWORK = "import { syncEntity } from '@dcl/sdk/network'"
const PROVIDER = "import { compositeProvider } from '@dcl/sdk/composite-provider'"
const EMPTY_PROVIDER = `
  import { schemas as savedSchemas } from '~sdk/all-composites'
  const compositeProvider = { schemas: savedSchemas, getCompositeOrNull: () => null }`

const startLibrary = (provider: string, hasNetwork: boolean): string => `
  import { initAssetPacks } from '@dcl/asset-packs/dist/scene-entrypoint'
  ${provider}
  import { engine, setCompositeProvider } from '@dcl/sdk/ecs'
  ${hasNetwork ? NETWORK : ''}
  import players from '@dcl/sdk/players'
  // The library must define its components before the composites' copies of their schemas do.
  setCompositeProvider(engine, { ...compositeProvider, schemas: [] })
  initAssetPacks(engine, ${hasNetwork ? '{ syncEntity }' : '{}'}, players)
  setCompositeProvider(engine, compositeProvider)`

const TEXT_CODECS = `
  import { polyfillTextEncoder } from '@dcl/sdk/text-codec'
  polyfillTextEncoder()`

const OWN_VIDEOS = `
  import { showOwnVideosAtFirstTick } from ${JSON.stringify(sdkSource('editor/own-videos'))}
  showOwnVideosAtFirstTick()`

export function smartItemsSource(project: Project, { start }: SmartItemPlan, expected: Expectations): string {
  const hasServer = project.sceneJson.authoritativeMultiplayer === true
  if (start === 'whole') return startLibrary(PROVIDER, true)
  if (start === 'trimmed') return startLibrary(EMPTY_PROVIDER, hasServer || hasSyncedItems(project))
  const hasVideos = expected.hasVideoTextures || project.composites.items.components.has('core::VideoPlayer')
  return [hasServer && "import '@dcl/sdk/network'", expected.usesTextCodecs && TEXT_CODECS, hasVideos && OWN_VIDEOS]
    .filter(Boolean)
    .join('\n')
}
