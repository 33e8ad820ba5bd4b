/** Writes the components from the .proto files of `@dcl/protocol`, the sandbox's own code as strings, and the split maths. */
import { rmSync } from 'node:fs'
import { componentsWith } from '../../packages/ecs/src/components/facts.js'
import { checkDescriptionsUsed, comment, componentComment } from './doc-comments.js'
import { generateGuestCode } from './guest-code.js'
import { generateLayouts } from './layouts.js'
import { generateMath } from './math.js'
import { type Component, isMathType, loadProtocol, typeName } from './protocol.js'
import { generateEnum, generateInterface } from './types.js'
import { writeGenerated } from './write.js'

const PURE = '/* @__PURE__ */'

const write = (file: string, ...lines: (string | string[])[]): void => writeGenerated('ecs', file, ...lines)

function definer({ name, isValueSet }: Component): string {
  const define = isValueSet ? 'valueSetComponent' : 'lwwComponent'
  const doc = comment(`Returns \`${name}\` for the given engine, and defines it there if need be.`)
  return `${doc}export const ${name} = ${PURE} ${define}<m.PB${name}>('${name}', layouts.PB${name})`
}

// An earlier build's file would no longer compile.
rmSync(new URL('../../packages/ecs/src/generated/codecs.ts', import.meta.url), { force: true })

const { components, messages, enums } = loadProtocol()
generateGuestCode()
generateMath()

write(
  'ids.ts',
  'export const CORE_COMPONENT_IDS: Readonly<Record<string, number>> = {\nTransform: 1,',
  components.map(({ name, id }) => `${name}: ${id},`),
  '}'
)
// A scene's bundle needs these two lists, and should not carry the whole table for them.
write(
  'facts.ts',
  `export const NEVER_SYNCED_COMPONENTS: string[] = ${JSON.stringify(componentsWith('neverSynced'))}`,
  `export const IDENTITY_COMPONENTS: string[] = ${JSON.stringify(componentsWith('identity'))}`
)
write(
  'messages.ts',
  "import { messageType } from '../codec/message-codec.js'",
  "import * as layouts from './layouts.js'",
  enums.map(generateEnum),
  messages.map(generateInterface),
  messages
    .filter((message) => !isMathType(message))
    .map(typeName)
    .map((name) => `export const ${name} = ${PURE} messageType<${name}>(layouts.${name})`)
)
write('layouts.ts', "import type { MessageLayout } from '../codec/message-layout.js'", generateLayouts(messages))
write(
  'components.ts',
  "import { lwwComponent, valueSetComponent } from '../components/protobuf-component.js'",
  "import * as layouts from './layouts.js'",
  "import type * as m from './messages.js'",
  components.map(definer)
)
write(
  'by-name.ts',
  "import { Transform } from '../components/transform.js'",
  "import * as components from './components.js'",
  comment('The functions of `components`, each by its full name, such as `core::Transform`.'),
  "export const componentDefinitionByName = {\n'core::Transform': Transform,",
  components.map(({ name }) => `'core::${name}': components.${name},`),
  '}'
)
write(
  'scene-components.ts',
  "import * as components from '../components/index.js'",
  "import { engine } from '../scene-engine.js'",
  components.map(({ name }) => `${componentComment(name)}export const ${name} = ${PURE} components.${name}(engine)`)
)
checkDescriptionsUsed()
