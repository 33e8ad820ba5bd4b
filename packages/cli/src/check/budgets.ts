/** Sets a scene's counts beside their limits. */
import type { SceneJson } from '@diorama/build'
import type { Usage } from '@diorama/world'
import { type Counts, MOBILE_LIMITS, parcelLimits, USAGE_KINDS } from '@diorama/world/internal'
import { formatBytes, formatLimit } from '../deploy/terminal.js'
import type { Download } from './download.js'
import { formatCount } from './words.js'

export interface Budget {
  /** The download is counted in bytes. */
  kind: keyof Usage | 'download'
  used: number
  /** It differs only in a scene that asks for the platform. */
  usedOnPhone: number
  parcelLimit: number | undefined
  mobileSoftLimit: number
  mobileHardLimit: number
  /** What adds the most to it, the heaviest first. */
  heaviest: { name: string; isFile: boolean; used: number }[]
}

const MOST_HEAVIEST = 10
const MIB = 2 ** 20
const DOWNLOAD_LIMITS = { perParcel: 15 * MIB, soft: 120 * MIB, hard: 150 * MIB }

export const formatAmount = ({ kind }: Budget, amount: number): string =>
  kind !== 'download' ? formatCount(amount) : amount < MIB ? formatBytes(amount) : formatLimit(amount)

export function countBudgets(parcels: number, counts: Counts, phoneCounts = counts): Budget[] {
  return USAGE_KINDS.map((kind) => ({
    kind,
    used: counts.total[kind],
    usedOnPhone: phoneCounts.total[kind],
    parcelLimit: parcelLimits(parcels)[kind],
    mobileSoftLimit: MOBILE_LIMITS.soft[kind],
    mobileHardLimit: MOBILE_LIMITS.hard[kind],
    heaviest: counts.assets
      .flatMap((asset) => (asset[kind] > 0 ? { name: asset.name, isFile: asset.isFile, used: asset[kind] } : []))
      .sort((a, b) => b.used - a.used)
      .slice(0, MOST_HEAVIEST)
  }))
}

/** A World's limit depends on its owner, and not on its parcels. */
export function downloadBudget({ scene, worldConfiguration }: SceneJson, { totalBytes, sizes }: Download): Budget {
  return {
    kind: 'download',
    used: totalBytes,
    usedOnPhone: totalBytes,
    parcelLimit: worldConfiguration ? undefined : scene.parcels.length * DOWNLOAD_LIMITS.perParcel,
    mobileSoftLimit: DOWNLOAD_LIMITS.soft,
    mobileHardLimit: DOWNLOAD_LIMITS.hard,
    heaviest: [...sizes].slice(0, MOST_HEAVIEST).map(([name, used]) => ({ name, isFile: true, used }))
  }
}
