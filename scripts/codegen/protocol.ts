/** Reads the component definitions of `@dcl/protocol`. */
import { readdirSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import protobuf from 'protobufjs'
import { componentsWith } from '../../packages/ecs/src/components/facts.js'

const require = createRequire(import.meta.url)
const PROTO_ROOT = join(dirname(require.resolve('@dcl/protocol/package.json')), 'proto')
const COMPONENTS_FOLDER = 'decentraland/sdk/components'

const VALUE_SETS: string[] = componentsWith('valueSet')

/** These names belong to `@dcl/sdk/math`, so the messages get a prefix. */
const MATH_NAMES = ['Color3', 'Color4', 'Position', 'Quaternion', 'Vector2', 'Vector3']

/** Second names for fields, which Decentraland's guides use. */
export const ALIASES: Record<string, { name: string; field: string; type: string } | undefined> = {
  RaycastHit: { name: 'origin', field: 'globalOrigin', type: 'PBVector3' },
  PBTriggerAreaResult_Trigger: { name: 'layer', field: 'layers', type: 'number' }
}

export interface Component {
  name: string
  id: number
  message: protobuf.Type
  isValueSet: boolean
}

export interface Protocol {
  components: Component[]
  messages: protobuf.Type[]
  enums: protobuf.Enum[]
}

export function loadProtocol(): Protocol {
  const root = new protobuf.Root()
  const loaded = new Set<string>()
  const load = (file: string): string => {
    const source = readFileSync(join(PROTO_ROOT, file), 'utf8').replace(/^\uFEFF/, '')
    if (loaded.has(file)) return source
    loaded.add(file)
    const { imports = [] } = protobuf.parse(source, root, { keepCase: true })
    // id.proto only declares the option that holds the component id.
    for (const imported of imports) if (!imported.endsWith('/id.proto')) load(imported)
    return source
  }

  const components: Component[] = []
  for (const file of readdirSync(join(PROTO_ROOT, COMPONENTS_FOLDER)).sort()) {
    const id = file.endsWith('.proto') && /ecs_component_id\)\s*=\s*(\d+)/.exec(load(`${COMPONENTS_FOLDER}/${file}`))
    if (!id) continue
    const name = camelCase(`_${file.replace('.proto', '')}`)
    components.push({
      name,
      id: Number(id[1]),
      message: root.lookupType(`PB${name}`),
      isValueSet: VALUE_SETS.includes(name)
    })
  }
  root.resolveAll()

  const all = descendants(root)
  return {
    components,
    messages: all.filter((each) => each instanceof protobuf.Type),
    enums: all.filter((each) => each instanceof protobuf.Enum)
  }
}

function descendants(namespace: protobuf.NamespaceBase): protobuf.ReflectionObject[] {
  return namespace.nestedArray.flatMap((each) =>
    each instanceof protobuf.Namespace ? [each, ...descendants(each)] : [each]
  )
}

export function camelCase(name: string): string {
  return name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase())
}

/** The TypeScript name of a message or an enum: `PBMeshRenderer_BoxMesh`. */
export function typeName(type: protobuf.ReflectionObject): string {
  if (type.parent instanceof protobuf.Type) return `${typeName(type.parent)}_${type.name}`
  return isMathType(type) ? `PB${type.name}` : type.name
}

export function isMathType(type: protobuf.ReflectionObject): boolean {
  return MATH_NAMES.includes(type.name)
}

/** One property of a message's JavaScript object: a field, or a whole oneof. */
export type Property = { name: string } & (
  { kind: 'plain' | 'optional' | 'repeated'; field: protobuf.Field } | { kind: 'oneof'; cases: protobuf.Field[] }
)

/** In the order of the .proto file, which is also the order of the official bytes. */
export function propertiesOf(message: protobuf.Type): Property[] {
  return message.fieldsArray.flatMap((field): Property[] => {
    const name = camelCase(field.name)
    if (field.repeated) return [{ name, kind: 'repeated', field }]
    const oneof = field.options?.proto3_optional ? null : field.partOf
    if (oneof)
      return oneof.fieldsArray[0] === field
        ? [{ name: camelCase(oneof.name), kind: 'oneof', cases: oneof.fieldsArray }]
        : []
    return [{ name, kind: field.partOf || field.resolvedType instanceof protobuf.Type ? 'optional' : 'plain', field }]
  })
}
