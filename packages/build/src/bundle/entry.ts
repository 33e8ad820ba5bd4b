import { join } from 'node:path'
import type { Project } from '../project/project.js'
import { isEditorComponent, schemasFor, type SmartItemPlan } from '../smart-items/plan.js'
import { type Expectations, smartItemsSource } from '../smart-items/start-up.js'
import { sdkSource } from './sdk-paths.js'

const quoted = (...path: string[]): string => JSON.stringify(join(...path))
const sdkFile = (name: string): string => quoted(sdkSource(name))

const IMPORT_LINE = /^ *import .*$/gm

const RUN_ACTION = `
  import * as assetPacks from '@dcl/asset-packs'
  import { engine as itemEngine } from '@dcl/sdk/ecs'
  function runAction({ entity, action: name }) {
    const action = assetPacks.getComponents(itemEngine).Actions.getOrNull(entity)?.value.find((each) => each.name === name)
    if (action) assetPacks.getActionEvents(entity).emit(name, assetPacks.getPayload(action))
    else console.error('Entity ' + entity + ' has no action "' + name + '".')
  }`

function scriptsSource({ dir, composites: { scripts, usesSmartItems } }: Project): string {
  const uses = scripts.map((use, i) => `{ ...${JSON.stringify({ ...use, file: undefined })}, module: script${i} }`)
  return `
    ${scripts.map(({ file }, i) => `import * as script${i} from ${quoted(dir, file)}`).join('\n')}
    import { runScripts } from '~sdk/script-utils'
    ${usesSmartItems ? RUN_ACTION : 'const runAction = undefined'}
    runScripts([${uses.join()}], runAction)`
}

const definitionsOf = (components: string[]): string => `
  import * as definers from ${sdkFile('ecs-components')}
  import { engine as sceneEngine } from '@dcl/sdk/ecs'
  ${components.map((name) => `definers.${name}(sceneEngine)`).join('\n')}`

const MAIN_QUESTION = `export { mainProgress as dioramaMainProgress } from ${sdkFile('glue/main-progress')}`

const eagerScene = (entry: string, setUp: string): string => `
  import * as scene from ${quoted(entry)}
  export * from ${quoted(entry)}
  export const onStart = scene.onStart ?? sdk.onStart
  export const onUpdate = scene.onUpdate ?? sdk.onUpdate
  ${setUp}
  runMain(scene.main, DEBUG && scene.default)`

/** A `require` makes the bundler put the scene's files into functions, so that their top level can run later. */
const deferredScene = (entry: string, setUp: string): string => `
  import { loadWhenRoleIsKnown } from ${sdkFile('glue/load-scene')}
  ${setUp.match(IMPORT_LINE)?.join('\n') ?? ''}
  let scene
  const loaded = loadWhenRoleIsKnown(() => {
    scene = require(${quoted(entry)})
    ${setUp.replace(IMPORT_LINE, '')}
    runMain(scene.main, DEBUG && scene.default)
  })
  export async function onStart() {
    await loaded
    return (scene.onStart ?? sdk.onStart)()
  }
  export const onUpdate = (seconds) => (scene.onUpdate ?? sdk.onUpdate)(seconds)`

/** What the entry loads before the scene, since some of the scene's code needs it. */
export interface Preloads extends Expectations {
  withAllComponents: boolean
  withTweenSequences: boolean
  withWebGlobals: boolean
  withTextCodecs: boolean
  withPlainFetch: boolean
  /** Core components that a server may send, though no code of this bundle names them. */
  syncedComponents: string[]
  /** Import paths of the SDK's. */
  eagerImports: string[]
}

/** The module that a bundle starts from: the runtime, the scene, and what its editor has added. */
export function entrySource(project: Project, preloads: Preloads, smartItems: SmartItemPlan): string {
  const { withAllComponents, withWebGlobals, withPlainFetch, syncedComponents, eagerImports } = preloads
  const { rootComposite, usesSmartItems, scripts } = project.composites
  const hasServer = project.sceneJson.authoritativeMultiplayer === true
  const hasSavedSchemas = schemasFor(project, smartItems).some(({ name }) => !isEditorComponent(name))
  // An editor's scripts and smart items are imported at once, and bring the network or the scene's files with them.
  const waitsForRole = hasServer && scripts.length === 0 && !usesSmartItems
  const setUp = [
    syncedComponents.length > 0 && definitionsOf(syncedComponents),
    usesSmartItems && smartItemsSource(project, smartItems, preloads),
    scripts.length > 0 && scriptsSource(project)
  ]
    .filter(Boolean)
    .join('\n')
  return `
    import * as sdk from '@dcl/sdk'
    import { runMain } from ${sdkFile('glue/run-main')}
    ${withAllComponents ? `import ${sdkFile('glue/all-components')}` : ''}
    ${preloads.withTweenSequences ? `import ${sdkFile('glue/tween-sequences')}` : ''}
    ${withWebGlobals ? `import ${sdkFile('glue/web-globals')}` : ''}
    ${preloads.withTextCodecs ? `import ${sdkFile('glue/text-codecs')}` : ''}
    ${withPlainFetch ? `import ${sdkFile('glue/plain-fetch')}` : ''}
    ${rootComposite ? `import ${sdkFile('editor/root-composite')}` : ''}
    ${hasSavedSchemas ? `import ${sdkFile('editor/saved-schemas')}` : ''}
    ${eagerImports.map((path) => `import ${JSON.stringify(path)}`).join('\n')}
    ${hasServer ? MAIN_QUESTION : ''}
    ${waitsForRole ? deferredScene(project.entry, setUp) : eagerScene(project.entry, setUp)}`
}
