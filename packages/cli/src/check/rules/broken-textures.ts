/** Files that the scene shows as textures, and that hold no image. */
import type { Evidence } from '../evidence.js'
import { kindOf } from '../file-index.js'
import type { Finding } from '../finding.js'
import { referenceBy } from './missing-files.js'

const WITH_TEXTURES = ['Material', 'GltfNodeModifiers', 'UiBackground', 'LightSource', 'ParticleSystem']

export function* brokenTextures({ visit: { world }, assets, download }: Evidence): Iterable<Finding> {
  const images = new Set(assets.images.filter((each) => each.nameInModel === undefined).map(({ file }) => file))
  for (const [path, naming] of world.paths.named) {
    const file = download.index.find(path)
    // A file with an unknown extension was not read, and may be an image that some explorer shows.
    if (!file || !kindOf(file) || images.has(file) || !WITH_TEXTURES.includes(naming.component!)) continue
    yield {
      code: 'texture-invalid',
      severity: 'warning',
      file,
      entity: naming.entity,
      message: `${referenceBy(world, path, naming).subject} names "${path}", which holds no image.`,
      remedy: 'Save it as a PNG or a JPEG. If it is a pointer of Git LFS, run "git lfs pull".'
    }
  }
}
