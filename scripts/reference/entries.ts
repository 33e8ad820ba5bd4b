import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const ROOT = fileURLToPath(new URL('../..', import.meta.url))

const typings = (path: string): string => join(ROOT, 'packages', `${path}.d.ts`)

/** The modules that authors import, each with its built typings. */
export const ENTRIES: Record<string, string> = {
  '@dcl/sdk/ecs': typings('sdk/dist/ecs'),
  '@dcl/sdk/math': typings('sdk/dist/math'),
  '@dcl/sdk/react-ecs': typings('sdk/dist/react-ecs'),
  '@dcl/sdk/network': typings('sdk/dist/network/index'),
  '@dcl/sdk/server': typings('sdk/dist/server/index'),
  '@dcl/sdk/players': typings('sdk/dist/players'),
  '@dcl/sdk/message-bus': typings('sdk/dist/message-bus'),
  '@dcl/sdk/platform': typings('sdk/dist/platform'),
  'diorama-sdk/test': typings('testing/dist/index')
}
