import type { JsonObject } from '../project/files.js'
import type { SceneJson } from '../project/scene-json.js'

/**
 * The version of the official SDK whose protocol bundles speak. Explorers act on it: the desktop one steps a
 * TweenSequence only from 7.13.0 on. The package has the same version, since the official `deploy` takes it from there.
 */
const SDK_VERSION = '7.29.1'

/** What a content server tells explorers about a scene. An older scene is built to an SDK7 bundle too. */
export const entityMetadataOf = (sceneJson: SceneJson): JsonObject => ({
  sdkVersion: SDK_VERSION,
  ...sceneJson,
  runtimeVersion: '7'
})
