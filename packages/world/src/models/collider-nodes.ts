/** The one rule for which meshes of a model are there only to collide. The world and the preview both follow it. */

/** The parts of a glTF file's JSON that the rule reads. */
export interface NamedNodes {
  nodes?: { name?: string; mesh?: number; children?: number[] }[]
  meshes?: { name?: string }[]
}

/** ADR-215 asks for this at the end of a name. Explorers take it anywhere, as in Blender's `Floor_collider.001`. */
const MARK = /_collider/i

/** The indices of the nodes whose own name has the mark, or their mesh's, or their direct parent's. */
export function colliderNodesOf({ nodes = [], meshes = [] }: NamedNodes): Set<number> {
  const found = new Set<number>()
  for (const [index, { name = '', mesh = -1, children = [] }] of nodes.entries()) {
    if (MARK.test(meshes[mesh]?.name ?? '')) found.add(index)
    if (MARK.test(name)) for (const each of [index, ...children]) found.add(each)
  }
  return found
}
