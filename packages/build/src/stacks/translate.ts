/** Rewrites the stacks in a text, so that they name the author's files and lines. */
import { bundleIdIn } from '@diorama/crdt'
import type { BundleMap, Fit } from './fit.js'
import { type PastedFrame, rowsOf, stacksIn } from './pasted-stacks.js'

/** Where the maps come from. Finding one may mean building the scene, so each is asked for only when it is needed. */
export interface MapSource {
  /** The map of this very bundle, or one with no id that the user has named. */
  find(bundleId: string): Promise<BundleMap | undefined>
  /** Every map that a stack could belong to, the likeliest first. */
  all(): Promise<BundleMap[]>
}

export interface Translation {
  rows: string[]
  /** How many frames now name a source. */
  mappedFrames: number
  /** The ids of the bundles that the text names, and for which there is no map. Their frames are left as they are. */
  unknownBundles: string[]
  /** Says why some of the places may be wrong. */
  doubts: string[]
}

interface Choice extends Fit {
  frames: PastedFrame[]
  map: BundleMap
  /** The labels of the other maps that fit as well, and give other places. */
  rivals: string[]
}

function groupsByScript(frames: PastedFrame[]): PastedFrame[][] {
  const groups = new Map<string, PastedFrame[]>()
  for (const frame of frames)
    groups
      .set(frame.script, groups.get(frame.script) ?? [])
      .get(frame.script)!
      .push(frame)
  return [...groups.values()]
}

/** A stack has frames of the host's scripts too. The bundle's is taken to be the script that fits a map best. */
function bestOf(groups: PastedFrame[][], maps: BundleMap[]): Choice | undefined {
  let best: Choice | undefined
  for (const map of maps) {
    for (const frames of groups) {
      const fit = map.fit(frames)
      if (fit && fit.score > (best?.score ?? 0)) best = { ...fit, frames, map, rivals: [] }
      else if (best && fit?.score === best.score && map !== best.map && fit.places.join() !== best.places.join())
        best.rivals.push(map.label)
    }
  }
  return best
}

export async function translateStacks(text: string, maps: MapSource): Promise<Translation> {
  const rows = rowsOf(text)
  const places = new Map<PastedFrame, string>()
  const unknownBundles = new Set<string>()
  const doubts = new Set<string>()
  function take(choice: Choice | undefined, bundleId?: string): void {
    if (!choice) return
    const { map, frames } = choice
    choice.places.forEach((place, i) => place && places.set(frames[i], place))
    if (!bundleId || map.bundleId !== bundleId)
      doubts.add(
        `${bundleId ? 'The source map' : 'The stack'} does not name its bundle, so it is not certain that ${map.label} is the right source map. If the bundle was built from other sources, the lines are wrong.`
      )
    if (choice.rivals.length > 0)
      doubts.add(`These fit as well, and give other lines: ${choice.rivals.join('; ')}. Choose a map with --map.`)
    if (choice.isAmbiguous)
      doubts.add(
        'The stack has too few frames to tell how far its host moved the lines of the bundle, so they may be wrong. Paste the whole stack.'
      )
  }

  for (const stack of stacksIn(rows)) {
    const groups = groupsByScript(stack)
    const named = groups.filter(([{ script }]) => bundleIdIn(script))
    if (named.length === 0) take(bestOf(groups, await maps.all()))
    for (const frames of named) {
      const bundleId = bundleIdIn(frames[0].script)!
      const map = await maps.find(bundleId)
      if (map) take(bestOf([frames], [map]), bundleId)
      else unknownBundles.add(bundleId)
    }
  }
  // A row is changed from its end, so that the places of its earlier frames still hold.
  for (const [{ row, start, end }, place] of [...places].sort(([a], [b]) => b.start - a.start))
    rows[row] = rows[row].slice(0, start) + place + rows[row].slice(end)
  return { rows, mappedFrames: places.size, unknownBundles: [...unknownBundles], doubts: [...doubts] }
}
