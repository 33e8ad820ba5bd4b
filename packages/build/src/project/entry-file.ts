/** Finds which API a project is written for, and the file that it starts from. */
import { basename, join, resolve } from 'node:path'
import { isFile, readText } from './files.js'
import { includedFiles } from '../legacy/sources.js'
import type { Tsconfig } from './tsconfig.js'

/** SDK7, the class API of SDK 5 and 6, or the ScriptableScene before that. */
export type Api = 'sdk7' | 'class' | 'scriptable'

export const ENTRIES: Record<Api, string[]> = {
  sdk7: ['src/index.ts', 'src/index.tsx', 'src/index.js'],
  class: ['src/game.ts', 'src/game.js', 'game.ts'],
  scriptable: ['scene.tsx', 'src/scene.tsx']
}

const EXPORTS_MAIN = /\bexport\s+(async\s+)?(function|const)\s+main\b/

/** What shows that a file is written for an API, whatever the file is called. */
const SIGNS: Record<Api, RegExp[]> = {
  sdk7: [EXPORTS_MAIN, /["'](@dcl\/sdk|diorama-sdk)["'/]/],
  class: [/["'](decentraland-ecs|@decentraland\/\w+)["']/, /\bnew\s+Entity\s*\(/],
  scriptable: [/["'](decentraland|metaverse)-api["']/]
}

type Candidate = { api: Api; entry: string; score: number }

const stem = (path: string): string => basename(path).replace(/\.\w+$/, '')

/**
 * A project may have files of several of these names, such as a helper called `src/index.ts`. What a file imports counts
 * most, then whether `main` is named after it. Without an entry, `api` is the likeliest one.
 */
export function findEntry(dir: string, main: string, tsconfig: Tsconfig): { api: Api; entry?: string } {
  const apis: Api[] = tsconfig.isOld ? ['class', 'scriptable', 'sdk7'] : ['sdk7', 'class', 'scriptable']
  const shows = (signs: RegExp[], path: string): boolean =>
    isFile(resolve(dir, path)) && signs.some((sign) => sign.test(readText(resolve(dir, path), path)))
  const places: Record<Api, string[]> = {
    ...ENTRIES,
    // The first releases of SDK7 kept the old name.
    sdk7: [...ENTRIES.sdk7, ...ENTRIES.class.filter((path) => !tsconfig.isOld && shows([EXPORTS_MAIN], path))],
    scriptable: [
      ...ENTRIES.scriptable,
      ...[main.replace(/js$/, 'tsx'), `${stem(main)}.tsx`, `src/${stem(main)}.tsx`].filter((path) =>
        shows(SIGNS.scriptable, path)
      )
    ]
  }
  const candidates = apis.flatMap((api): Candidate | Candidate[] => {
    const path = places[api].find((each) => isFile(join(dir, each)))
    if (!path) return []
    if (api === 'class' && tsconfig.isOld) return { api, entry: join(dir, path), score: Infinity }
    const isShown = shows(SIGNS[api], path)
    // Many SDK7 scenes are built to `game.js` too, so that name tells nothing.
    const isNamed = api !== 'class' && stem(path) === stem(main)
    return { api, entry: join(dir, path), score: (isShown ? 2 : 0) + (isNamed && (isShown || !tsconfig.isOld) ? 1 : 0) }
  })
  const [best] = candidates.sort((a, b) => b.score - a.score)
  if (best && !(tsconfig.isOld && best.score === 0)) return best
  // The old compiler ran every file that it was given, so no name is needed.
  return tsconfig.isOld ? { api: 'class', entry: includedFiles(dir, main, tsconfig).at(-1) } : { api: apis[0] }
}
