/** The choices that a build makes by which members the scene's code uses. */
import { readFileSync } from 'node:fs'
import { MOVING_FUNCTIONS, MOVES_MARK } from '@diorama/crdt'
import { decodeText, isFile } from '../project/files.js'
import { isSdkFile } from '../bundle/plugins.js'

/** A scene that looks components up at run time may ask for one that it never imports. */
const LOOKUPS = ['getComponent', 'getComponentOrNull', 'componentsIter']
const OTHERS = ['addTransport', 'createElement']

export interface Uses {
  looksUpComponents: boolean
  addsTransports: boolean
  replacesCreateElement: boolean
}

/** The parser takes a while to load, and most files need none to show that they use none of these. */
async function membersIn(path: string, source: string, names: readonly string[]): Promise<string[]> {
  const mentioned = names.filter((name) => source.includes(name))
  return mentioned.length > 0 ? (await import('../optimise/index.js')).membersUsedIn(path, source, mentioned) : []
}

/** Of the scene's files and its libraries', which are given by their absolute paths. */
export async function usesOf(paths: string[]): Promise<Uses> {
  const used = new Set<string>()
  for (const path of paths) {
    if (!/\.[cm]?[jt]sx?$/.test(path) || isSdkFile(path) || !isFile(path)) continue
    const names = [...LOOKUPS, ...OTHERS].filter((name) => name === 'createElement' || !used.has(name))
    const text = decodeText(readFileSync(path), path, path)
    for (const name of await membersIn(path, text, names)) used.add(name)
  }
  return {
    looksUpComponents: LOOKUPS.some((name) => used.has(name)),
    addsTransports: used.has('addTransport'),
    replacesCreateElement: used.has('createElement=')
  }
}

/** A last line that tells a server how the bundle moves its player, so that the server need not parse a stranger's code. */
export async function movesLineOf(code: string): Promise<string> {
  return `${MOVES_MARK}${(await membersIn('bundle.js', code, MOVING_FUNCTIONS)).join()}\n`
}
