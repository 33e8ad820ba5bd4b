/**
 * Lets the bundler drop the members of `Vector3` and its like that a scene does not name.
 *
 * An import of the object becomes one of a module with the same members. That keeps the meaning only while no code can
 * change the object, so a file that does more than read its members says so, and the scene is bundled without this.
 */
import type MagicString from 'magic-string'
import type { ImportSpecifier, Program } from 'oxc-parser'
import { isMathImport, mathMembers } from '../bundle/math-plugin.js'
import { memberReads, walk } from '../analysis/syntax.js'

/** False if the file may change one of the objects. */
export function importMathMembers(program: Program, text: MagicString): boolean {
  let onlyReads = true
  function replace(specifier: ImportSpecifier): void {
    const { imported, local } = specifier
    const module = imported.type === 'Identifier' && mathMembers(imported.name)
    if (!module || specifier.importKind === 'type') return
    const uses = memberReads(local.name, program, specifier)
    if (!uses) onlyReads = false
    if (!uses?.length || !uses.every(({ member }) => module.names.includes(member.property.name))) return
    text.update(specifier.start, specifier.end, `${imported.name} as __unused_${local.name}`)
    text.append(`\nimport * as ${local.name} from ${JSON.stringify(module.path)}`)
  }
  walk(program, (node, path) => {
    if (node.type !== 'Literal' || typeof node.value !== 'string' || !isMathImport(node.value)) return
    const parent = path.at(-2)!
    if (parent.type !== 'ImportDeclaration') onlyReads = false
    else if (parent.importKind !== 'type')
      for (const specifier of parent.specifiers) {
        if (specifier.type === 'ImportSpecifier') replace(specifier)
        else onlyReads = false
      }
  })
  return onlyReads
}
