import { ProjectError, writeAtomically } from '@diorama/build'
import { type Shot, takeScreenshot } from '@diorama/preview/screenshot'
import type { SceneLayout, Vector } from '@diorama/world'
import { PARCEL_METRES, parcelsOf } from '@diorama/world/internal'
import { type PreviewFlags, startPreview } from './start.js'

interface Options extends PreviewFlags {
  out: string
  size: [width: number, height: number]
  ticks?: number
  from?: Vector
  lookAt?: Vector
  overview?: boolean
  explorer?: string
}

const USUAL_TICKS = 30

/** From the south-west and above, far enough to see every parcel. */
export function overviewOf(layout: SceneLayout): NonNullable<Shot['camera']> {
  const [[west, east], [south, north]] = [0, 1].map((axis) => {
    const all = parcelsOf(layout).map((parcel) => parcel[axis])
    return [Math.min(...all) * PARCEL_METRES, (Math.max(...all) + 1) * PARCEL_METRES]
  })
  const span = Math.max(east - west, north - south)
  const target = { x: (west + east) / 2, y: 1, z: (south + north) / 2 }
  return { target, position: { x: target.x - span * 0.35, y: span * 0.55, z: target.z - span * 0.85 } }
}

export async function screenshot(options: Options): Promise<void> {
  const { out, from, lookAt, explorer } = options
  const [width, height] = options.size
  const preview = await startPreview({ ...options, skipTypeCheck: true }, { host: '127.0.0.1', port: 0 })
  try {
    for (const scene of preview.scenes) await scene.rebuild()
    if (preview.scenes.some((scene) => scene.hasBuildProblem)) throw new ProjectError('No picture was taken.')
    const ticks = options.ticks ?? preview.scene.trace?.ticks.length ?? USUAL_TICKS
    const overview = overviewOf({
      scene: {
        ...preview.scene.sceneJson!.scene,
        parcels: preview.scenes.flatMap((each) => each.sceneJson!.scene.parcels)
      }
    })
    const camera =
      options.overview || from || lookAt
        ? { position: from ?? overview.position, target: lookAt ?? overview.target }
        : undefined
    const { png, problems, warnings } = await takeScreenshot(preview.address, {
      width,
      height,
      ticks,
      camera,
      explorer
    })
    writeAtomically(out, png)
    for (const { text } of problems) console.error('%s', text)
    for (const text of warnings) console.error('warning: %s', text)
    if (problems.length > 0) process.exitCode = 1
    console.log('Wrote %s.', out)
  } finally {
    await preview.stop()
  }
}
