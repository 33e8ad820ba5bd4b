/** What leaves an author's machine when a scene is published or deployed. It is built in memory, so no preview is disturbed. */
import { resolve } from 'node:path'
import { fileKeyOf } from '@diorama/ecs/internal'
import { bundle } from '../bundle/bundle.js'
import type { Project } from '../project/project.js'
import { createSceneFiles } from './scene-files.js'

export interface Release {
  /** What players get, by path. Each function reads its file. */
  files: Map<string, () => Promise<Uint8Array>>
  /** The bundle with all of the scene's code, for its own server alone. */
  server?: { code: string; sourceMap: Uint8Array }
  warnings: string[]
}

const INLINE_MAP = '//# sourceMappingURL=data:application/json;base64,'

/** The files as they are in the folder, whatever bundle is among them. */
export function releaseAsBuilt(dir: string): Release {
  const sceneFiles = createSceneFiles(dir)
  const readerOf = (path: string) => async (): Promise<Uint8Array> => (await sceneFiles.read(path))!
  return { files: new Map(sceneFiles.list().map((path) => [path, readerOf(path)])), warnings: [] }
}

/** With `hasOwnServer`, players get a bundle without the code that only `isServer()` leads to. */
export async function buildRelease(project: Project, hasOwnServer: boolean): Promise<Release> {
  const { dir, sceneJson, initialState } = project
  const whole = await bundle(project, { production: true, sourceMap: hasOwnServer })
  const mapAt = whole.code.lastIndexOf(INLINE_MAP)
  const server = hasOwnServer
    ? {
        code: whole.code.slice(0, mapAt),
        sourceMap: Buffer.from(whole.code.slice(mapAt + INLINE_MAP.length), 'base64')
      }
    : undefined
  const { code } = server ? await bundle(project, { production: true, forPlayersOf: server }) : whole

  const files: Release['files'] = new Map([[sceneJson.main, async () => Buffer.from(code)]])
  if (initialState) files.set('main.crdt', async () => initialState)
  const built = [...files.keys()].map(fileKeyOf)
  // A source in JavaScript would otherwise be handed out, with the server's code in it.
  const isSource = (path: string): boolean =>
    /\.([cm]?[jt]s|jsx)$/.test(path) && whole.inputs.includes(resolve(dir, path))
  for (const [path, read] of releaseAsBuilt(dir).files)
    if (!built.includes(fileKeyOf(path)) && !(server && isSource(path))) files.set(path, read)
  return { files, server, warnings: whole.warnings }
}
