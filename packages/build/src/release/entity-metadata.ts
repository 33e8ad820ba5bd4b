import type { JsonObject } from '../project/files.js'
import type { SceneJson } from '../project/scene-json.js'

/**
 * The version of the official SDK whose protocol bundles speak. Explorers act on it: the desktop one steps a
 * TweenSequence only from 7.13.0 on. The package has the same version, since the official `deploy` takes it from there.
 */
const SDK_VERSION = '7.29.1'

/**
 * The Bevy explorer freezes on a scene that has spawn points and no default among them. The first becomes the default,
 * since that is where Diorama's world starts a player.
 */
export function withDefaultSpawn(sceneJson: SceneJson): SceneJson {
  const points = (sceneJson.spawnPoints ?? []) as JsonObject[]
  if (points.length === 0 || points.some((point) => point.default)) return sceneJson
  return { ...sceneJson, spawnPoints: [{ ...points[0], default: true }, ...points.slice(1)] }
}

/** What a content server tells explorers about a scene. An older scene is built to an SDK7 bundle too. */
export const entityMetadataOf = (sceneJson: SceneJson): JsonObject => ({
  sdkVersion: SDK_VERSION,
  ...withDefaultSpawn(sceneJson),
  runtimeVersion: '7'
})
