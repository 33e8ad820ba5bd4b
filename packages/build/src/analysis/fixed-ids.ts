/** Finds the calls of `syncEntity` whose fixed id is also that of an item in a composite. */
import type { Node } from 'oxc-parser'
import type { Project } from '../project/project.js'
import type { Meanings } from './meanings.js'
import type { SceneFacts } from './scene-facts.js'
import type { SourceFile } from './source-file.js'
import { keyOf, unwrapped, walk } from './syntax.js'

/** The value of a literal, a constant or a member of an enum. Nothing for a number that takes working out. */
function numberOf(meanings: Meanings, file: SourceFile, given: Node): number | undefined {
  const node = unwrapped(given)
  if (node.type === 'Literal') return typeof node.value === 'number' ? node.value : undefined
  const constant = meanings.of(file, node)
  if (constant?.kind === 'code') return numberOf(meanings, constant.file, constant.node)
  const owner = node.type === 'MemberExpression' ? meanings.of(file, node.object) : undefined
  if (owner?.kind !== 'code' || owner.node.type !== 'TSEnumDeclaration') return undefined
  let value = -1
  for (const { id, initializer } of owner.node.body.members) {
    value = !initializer ? value + 1 : initializer.type === 'Literal' ? Number(initializer.value) : NaN
    if (id.type === 'Identifier' && id.name === keyOf(node)) return value
  }
}

const isSyncEntity = (callee: Node): boolean =>
  (callee.type === 'Identifier' ? callee.name : callee.type === 'MemberExpression' && keyOf(callee)) === 'syncEntity'

export function fixedIdWarnings({ composites }: Project, { files, meanings }: SceneFacts): string[] {
  const { items } = composites.networkIds
  const warnings: string[] = []
  for (const file of items.size > 0 ? files : []) {
    if (file.isLibrary || !file.text.includes('syncEntity') || !file.syntax) continue
    walk(file.syntax.program, (node) => {
      if (node.type !== 'CallExpression' || !isSyncEntity(node.callee) || node.arguments.length < 3) return
      const id = numberOf(meanings, file, node.arguments[2])
      if (id === undefined || !items.has(id)) return
      warnings.push(
        `warning: ${file.placeOf(node.start)}: syncEntity is given the id ${id}, which is that of ${items.get(id)}. Only one entity can have it. Use another id, or none if the call is for that item.`
      )
    })
  }
  return warnings
}
