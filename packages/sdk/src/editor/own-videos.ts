/**
 * In a composite, a video texture names the root entity to mean the video of its own entity. The smart items' library
 * puts that right in the first tick, and this does the same in a release that leaves the library out.
 */
import { engine, Material, VideoPlayer } from '@diorama/ecs'

function showOwnVideos(): void {
  engine.removeSystem(showOwnVideos)
  for (const [entity, { material }] of engine.getEntitiesWith(Material, VideoPlayer)) {
    if (material?.$case !== 'unlit') continue
    const tex = material.unlit.texture?.tex
    if (tex?.$case !== 'videoTexture' || tex.videoTexture.videoPlayerEntity !== engine.RootEntity) continue
    const texture = Material.Texture.Video({ videoPlayerEntity: entity })
    Material.setBasicMaterial(entity, { ...material.unlit, texture })
  }
}

export const showOwnVideosAtFirstTick = (): void => engine.addSystem(showOwnVideos)
