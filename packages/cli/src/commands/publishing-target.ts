/** The scene on a server that `publish` and `versions` are about, and their calls to that server. */
import { ProjectError } from '@diorama/build'
import { serverUrl } from '@diorama/server/connect'
import { SCENE_NAME } from '@diorama/server/publishing'
import { adminToken, asUsage, UsageError } from '../usage-error.js'
import { nameOf } from './served-scene.js'

export interface TargetFlags {
  dir: string
  target: string
  name?: string
}

const TIMEOUT_MS = 300_000

/** A server's text may quote a scene's, and so a player's. This keeps its lines, and nothing that a terminal would obey. */
export const plainLines = (text: string): string => String(text).replace(/[^\P{C}\n]+/gu, ' ')

export function targetOf(flags: TargetFlags): { serverUrl: string; sceneUrl: string } {
  const [, base, nameInTarget] = /^(.*?)(?:\/scenes\/([^/]+))?\/?$/.exec(
    asUsage(() => serverUrl(flags.target, 'http')).href
  )!
  const { name = nameInTarget ?? nameOf(flags.dir) } = flags
  if (!SCENE_NAME.test(name))
    throw new UsageError(
      "A scene's name has up to 64 small letters, digits, dashes and underscores. Give one with --name."
    )
  if (!adminToken()) throw new UsageError("Publishing needs the server's admin token. Set DIORAMA_ADMIN_TOKEN to it.")
  return { serverUrl: base, sceneUrl: `${base}/scenes/${name}` }
}

export async function ask<Answer>(url: string, method: string, body?: Uint8Array | string): Promise<Answer> {
  const headers = { authorization: `Bearer ${adminToken()}` }
  const response = await fetch(url, {
    method,
    body,
    headers,
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS)
  }).catch((error: Error) => {
    throw new ProjectError(
      `Cannot reach ${url}: ${(error.cause as Error | undefined)?.message || error.message}. Check --target, and that the server runs.`
    )
  })
  const answer = (await response.json().catch(() => undefined)) as (Answer & { error?: string }) | undefined
  if (response.ok && answer) return answer
  throw new ProjectError(
    plainLines(answer?.error ?? `The target answered ${response.status}, and is no Diorama server.`)
  )
}
