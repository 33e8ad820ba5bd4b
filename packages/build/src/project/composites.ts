/** Reads the entities that an editor has saved, and turns them into `main.crdt`. */
import { readdirSync } from 'node:fs'
import { join, posix } from 'node:path'
import { decodeMessages, encodeMessages } from '@diorama/crdt'
import {
  components,
  Composite,
  Engine,
  type Entity,
  EntityMappingMode,
  type IEngine,
  type LastWriteWinElementSetComponentDefinition
} from '@diorama/ecs'
import { coreOf, definitionFor, ReadWriteByteBuffer, valueOf, fileKeyOf } from '@diorama/ecs/internal'
import { type SavedItems, savedItemsIn } from '../smart-items/saved-items.js'
import { isObject, type JsonFile, type JsonObject, readBytes, readJson } from './files.js'
import { type NetworkIds, separateNetworkIds } from './network-ids.js'
import { ProjectError } from './project-error.js'

export interface ScriptUse {
  entity: number
  /** As the composite has it, which is how the scene asks for the script. */
  path: string
  /** As it is on disk, from the scene's folder. */
  file: string
  priority: number
  params: unknown[]
}

export interface Composites {
  /** From the scene's folder. */
  files: string[]
  /** Nothing if there is no composite. */
  crdt?: Uint8Array
  /** The JSON of a `main.composite` in the scene's own folder. */
  rootComposite?: JsonObject
  schemas: { name: string; jsonSchema: unknown }[]
  scripts: ScriptUse[]
  networkIds: NetworkIds
  /** Whether the scene needs `@dcl/asset-packs` to run. */
  usesSmartItems: boolean
  items: SavedItems
  /** The first composite that has a smart item's action which teleports the player. */
  teleportingFile?: string
}

export const NO_COMPOSITES: Composites = {
  files: [],
  schemas: [],
  scripts: [],
  networkIds: { items: new Map(), warnings: [] },
  usesSmartItems: false,
  items: { components: new Set(), types: new Set() }
}

type StoredScripts = { value: { path: string; priority?: number; layout?: string }[] }

const EDITOR_COMPOSITE = 'assets/scene/main.composite'
const NETWORK_ENTITY = 'core-schema::Network-Entity'
const SCRIPT = 'asset-packs::Script'
/** The actions of smart items that call `movePlayerTo`. */
export const TELEPORT_ACTIONS = ['move_player', 'move_player_here', 'player_face_item']
const MAX_ENTITY = 0xffffffff

function filesIn(dir: string): string[] {
  const files: string[] = []
  const folders = ['']
  for (const folder of folders) {
    for (const entry of readdirSync(join(dir, folder), { withFileTypes: true })) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue
      ;(entry.isDirectory() ? folders : files).push(posix.join(folder, entry.name))
    }
  }
  return files.sort()
}

export const compositeFilesIn = (dir: string): string[] => filesIn(dir).filter((path) => path.endsWith('.composite'))

/** Its encoder takes anything, and writes NaN. */
function checkTransform(transform: Record<string, Record<string, unknown>>): void {
  for (const [field, axes] of Object.entries({ position: 'xyz', rotation: 'xyzw', scale: 'xyz' })) {
    const axis = [...axes].find((each) => typeof transform[field][each] !== 'number')
    if (axis) throw new Error(`field "${field}.${axis}" is not a number`)
  }
}

/** Tries each value by itself, so that a complaint can name its line. */
function check(file: JsonFile, engine: IEngine): void {
  const list = file.value.components
  if (!Array.isArray(list))
    return file.refuse(['components'], '"components" must be a list. Save the scene again in its editor.')
  for (const [i, component] of list.entries()) {
    if (!isObject(component) || typeof component.name !== 'string' || !isObject(component.data ?? {}))
      return file.refuse(['components', i], 'a component needs a "name", and its values by entity in "data".')
    const { name, jsonSchema } = component
    for (const [entity, entry] of Object.entries((component.data ?? {}) as JsonObject)) {
      const at = ['components', i, 'data', entity]
      if (!/^\d+$/.test(entity) || Number(entity) > MAX_ENTITY)
        file.refuse(at, `"${entity}" is not an entity. Use a whole number.`)
      let definition
      try {
        definition = definitionFor(engine, { name, jsonSchema })
      } catch (error) {
        return file.refuse(['components', i], `${(error as Error).message.replace(/\.$/, '')}.`)
      }
      try {
        const { data } = Composite.fromJson({ components: [{ data: { 0: entry } }] }).components[0].data.get(0)!
        if (!data) throw new Error('it has neither "json" nor "binary"')
        if (!definition.createOrReplace) throw new Error('only a renderer writes this component')
        const value = valueOf(definition, data)
        if (name === 'core::Transform') checkTransform(value)
      } catch (error) {
        file.refuse(
          at,
          `${name} on entity ${entity} does not fit its schema: ${(error as Error).message}. Correct the value, or save the scene again in its editor.`
        )
      }
      coreOf(engine).entities.updateUsedEntity(Number(entity) as Entity)
    }
  }
}

function scriptsOf(engine: IEngine, files: string[]): ScriptUse[] {
  const component = engine.getComponentOrNull(SCRIPT) as LastWriteWinElementSetComponentDefinition<StoredScripts> | null
  if (!component) return []
  return [...engine.getEntitiesWith(component)].flatMap(([entity, uses]) =>
    uses.value.map(({ path, priority = 0, layout }) => {
      const subject = `The script "${path}" of entity ${entity}`
      const file = files.find((each) => fileKeyOf(each) === fileKeyOf(path))
      if (!file)
        throw new ProjectError(`${subject} does not exist. Restore the file, or remove the script in the editor.`)
      try {
        return { entity, path, file, priority, params: Object.values(JSON.parse(layout || '{}').params ?? {}) }
      } catch {
        throw new ProjectError(`${subject} has a "layout" that is not JSON. Add the script again in the editor.`)
      }
    })
  )
}

/** An action can also spawn a composite that is read only at run time, in which the names of actions are plain text. */
function teleportingFileOf(
  dir: string,
  { types }: SavedItems,
  composites: string[],
  all: string[]
): string | undefined {
  const namesTeleport = (path: string): boolean => {
    const text = readBytes(join(dir, path), path).toString('latin1').replaceAll('\0', '')
    return TELEPORT_ACTIONS.some((type) => text.includes(type))
  }
  if (TELEPORT_ACTIONS.some((type) => types.has(type))) return composites.findLast(namesTeleport) ?? composites.at(-1)
  const spawnable = types.has('spawn_entity') ? all.filter((path) => /composite\.(json|bin)$/.test(path)) : []
  return spawnable.find(namesTeleport)
}

/** The file and line of an entity's network id. The last composite that gives it one wins. */
function placeOfNetworkId(files: JsonFile[], entity: Entity): string | undefined {
  for (const { value, placeOf } of files.toReversed()) {
    const list = value.components as { name: string; data?: JsonObject }[]
    const i = list.findLastIndex(({ name, data }) => name === NETWORK_ENTITY && data?.[entity])
    if (i >= 0) return placeOf(['components', i, 'data', String(entity)])
  }
}

/** With a timestamp of 0, any write of the scene's wins. */
function toCrdt(engine: IEngine): Uint8Array {
  const buffer = new ReadWriteByteBuffer()
  for (const component of engine.componentsIter()) {
    component.getCrdtUpdates()
    component.dumpCrdtStateToBuffer(buffer)
  }
  return encodeMessages(decodeMessages(buffer.toBinary()).messages.map((message) => ({ ...message, timestamp: 0 })))
}

/** All of a project's composites go into one engine, keeping their ids. The editor's own comes last, and wins. */
export function readComposites(dir: string): Composites {
  const all = filesIn(dir)
  const isMain = (path: string): number => Number(path === EDITOR_COMPOSITE || path === 'main.composite')
  const files = all.filter((path) => path.endsWith('.composite')).sort((a, b) => isMain(a) - isMain(b))
  if (files.length === 0) return NO_COMPOSITES

  const engine = Engine()
  for (const define of [components.NetworkEntity, components.NetworkParent, components.SyncComponents]) define(engine)
  const parsed = files.map((src) => ({ src, file: readJson(join(dir, src), src) }))
  // The first schema of a name defines its component, and the editor's own composite has the newest.
  for (const { file } of [...parsed].reverse()) check(file, engine)
  const read = parsed.map(({ src, file }) => ({ src, file, composite: Composite.fromJson(file.value) }))
  const provider = {
    getCompositeOrNull: (src: string) => read.find((each) => fileKeyOf(each.src) === fileKeyOf(src)) ?? null
  }
  for (const resource of read) {
    try {
      Composite.instance(engine, resource, provider, {
        entityMapping: { type: EntityMappingMode.EMM_DIRECT_MAPPING, getCompositeEntity: (entity) => entity as Entity }
      })
    } catch (error) {
      resource.file.refuse([], (error as Error).message)
    }
  }

  const jsonFiles = read.map(({ file }) => file)
  const networkIds = separateNetworkIds(engine, (entity) => placeOfNetworkId(jsonFiles, entity))
  const custom = read
    .flatMap(({ composite }) => composite.components)
    .filter(({ name }) => !/^(core|composite)[:-]/.test(name))
  const items = savedItemsIn(engine)
  const editors = read.find(({ src }) => src === EDITOR_COMPOSITE)?.composite.components ?? []
  return {
    files,
    crdt: toCrdt(engine),
    rootComposite: read.find(({ src }) => src === 'main.composite')?.file.value,
    schemas: [...new Map(custom.map(({ name, jsonSchema }) => [name, jsonSchema]))].flatMap(([name, given]) => {
      const jsonSchema = engine.getComponentOrNull(name)?.schema.jsonSchema ?? given
      return jsonSchema ? { name, jsonSchema } : []
    }),
    scripts: scriptsOf(engine, all),
    networkIds,
    teleportingFile: teleportingFileOf(dir, items, files, all),
    items,
    usesSmartItems: editors.some(({ name }) => name.startsWith('asset-packs::') && name !== SCRIPT)
  }
}
