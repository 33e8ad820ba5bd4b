/** The comment at the end of an authoritative scene's bundle that says whom the bundle is for. */
import { createHash } from 'node:crypto'
import type { SceneJson } from '../project/scene-json.js'

/** A bundle for `anyone` has no code that depends on being the server. */
export type Audience = 'server' | 'players' | 'anyone'

const MARK = /^\/\/# dioramaAudience=(server|players|anyone),(\w+)\r?$/gm

const digestOf = ({ serverFiles = [] }: SceneJson): string =>
  createHash('sha256').update(JSON.stringify(serverFiles)).digest('hex').slice(0, 12)

export const audienceLine = (audience: Audience, sceneJson: SceneJson): string =>
  `//# dioramaAudience=${audience},${digestOf(sceneJson)}\n`

/** Nothing for a bundle of other tools, of an earlier release, or of a scene with no server. */
export const audienceOf = (code: string): Audience | undefined =>
  [...code.matchAll(MARK)].at(-1)?.[1] as Audience | undefined

/** Whether a bundle is known to be without the server's code, by the `serverFiles` that the scene has now. */
export function isSafeForPlayers(code: string, sceneJson: SceneJson): boolean {
  const [, audience, digest] = [...code.matchAll(MARK)].at(-1) ?? []
  return audience !== 'server' && digest === digestOf(sceneJson)
}

/** Whether a file is a server's bundle, a development bundle or a source map. Each has all of a scene's code. */
export function holdsServerCode({ buffer, byteOffset, length }: Uint8Array): boolean {
  const bytes = Buffer.from(buffer, byteOffset, length)
  const has = (text: string): boolean => bytes.includes(text)
  if (has('//# dioramaAudience=server,')) return true
  return (
    (has('~system/') && (has('//# sourceMappingURL=data:') || (has('"sourcesContent"') && has('"mappings"')))) ||
    has('"diorama:///')
  )
}
