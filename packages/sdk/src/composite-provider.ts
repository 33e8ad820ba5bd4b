/** `@dcl/sdk/composite-provider`: loads composites from the scene's files. */
import { Composite } from '@diorama/ecs'
import { readFile } from '~system/Runtime'
import { compositeFromLoader, schemas } from './editor/project.js'
import { parseSavedJson } from './editor/saved-text.js'

const loaded = new Map<string, Composite.Resource>()

function getCompositeOrNull(path: string): Composite.Resource | null {
  const src = Composite.resolveAndNormalizePath(path)
  if (!loaded.has(src) && src in compositeFromLoader)
    loaded.set(src, { src, composite: Composite.fromJson(compositeFromLoader[src]) })
  return loaded.get(src) ?? null
}

async function loadComposite(path: string): Promise<Composite.Resource> {
  const known = getCompositeOrNull(path)
  if (known) return known
  const src = Composite.resolveAndNormalizePath(path)
  const { content } = await readFile({ fileName: src })
  try {
    const json = src.endsWith('.bin') ? undefined : parseSavedJson(content, src)
    loaded.set(src, { src, composite: json ? Composite.fromJson(json) : Composite.fromBinary(content) })
  } catch (error) {
    throw new Error(`${src} is not a composite: ${(error as Error).message}. Save it again in its editor.`)
  }
  return loaded.get(src)!
}

export const compositeProvider: Composite.Provider = { schemas, getCompositeOrNull, loadComposite }
