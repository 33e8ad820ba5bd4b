/**
 * Lets the bundler drop the members of `Vector3` and its like that a scene does not name. `Vector3.create` becomes the
 * export `create` of a module with the same members, which means the same for as long as no code changes the object.
 */
import { join } from 'node:path'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { isPath, keyOf } from '../analysis/syntax.js'
import { MATH_DIR } from '../bundle/sdk-paths.js'
import { MATH_MEMBERS } from '../generated/math-members.js'
import type { SourceEdit } from './source-edit.js'

export const mathMembersPath = (name: string): string => join(MATH_DIR, `${name}-members.js`)

export const isMathMember = (name: string, member: string | undefined): boolean =>
  Object.hasOwn(MATH_MEMBERS, name) && MATH_MEMBERS[name].includes(member!)

export function importMathMembers(edit: SourceEdit, facts: SceneFacts): void {
  edit.forEachNode((node) => {
    if (node.type !== 'MemberExpression' || !isPath(node.object)) return
    const name = facts.meanings.sdkName(edit.file, node.object)
    if (name && isMathMember(name, keyOf(node)) && !facts.mayChange(name))
      edit.replace(node.object.start, node.object.end, edit.importAll(mathMembersPath(name)))
  })
}
