import { IDENTITY, type Matrix } from '../math/matrix.js'
import { NO_ROTATION, type Rotation } from '../math/rotation.js'
import type { Vector } from '../math/vector.js'

export interface Placement {
  /** From the entity's own space to the scene's. */
  readonly matrix: Matrix
  readonly rotation: Rotation
  /** Its own transform is not a number, so it stands in its parent's place and is switched off. */
  readonly isInvalid?: boolean
  /** It is attached, or below what is attached, to an avatar that is not here. */
  readonly isAway?: boolean
}

export const AT_ROOT: Placement = { matrix: IDENTITY, rotation: NO_ROTATION }

export class Node {
  /** Nothing for a child of the root. */
  parent: Node | undefined
  readonly children = new Set<Node>()
  depth = 0
  placement = AT_ROOT
  isStale = false
  /** The step in which it last moved, and where it was before that step. -1 means that it comes from nowhere. */
  movedAt = -1
  previousPosition: Vector | undefined
  /** The last step in which it came from nowhere, or was carried by something that did. */
  jumpedAt = -1

  constructor(readonly entity: number) {}

  get position(): Vector {
    return this.placement.matrix.position
  }

  isAtOrBelow(ancestor: Node): boolean {
    if (ancestor.children.size === 0 || ancestor === this) return ancestor === this
    for (let node = this.parent; node; node = node.parent) if (node === ancestor) return true
    return false
  }
}

/** Who is whose parent. It never holds a cycle, and nothing in it recurses. */
export class Tree {
  /** Each node whose link would close a cycle, with the parent that it asked for. Meanwhile it sits under the root. */
  readonly refused = new Map<Node, number>()
  private readonly nodes = new Map<number, Node>()
  private stale: Node[] = []

  /** `isUnused` says whether an entity's node may be dropped once it has no children. */
  constructor(private readonly isUnused: (entity: number) => boolean) {}

  find(entity: number): Node | undefined {
    return this.nodes.get(entity)
  }

  /** An entity that nothing is known of gets a node too, which is the identity under the root. */
  node(entity: number): Node {
    let node = this.nodes.get(entity)
    if (!node) this.nodes.set(entity, (node = new Node(entity)))
    return node
  }

  /** 0 is the root. Returns whether the tree has changed. */
  link(node: Node, parentEntity: number): boolean {
    this.refused.delete(node)
    const old = node.parent
    if ((old?.entity ?? 0) === parentEntity) return false
    let parent = parentEntity === 0 ? undefined : this.node(parentEntity)
    if (parent?.isAtOrBelow(node)) {
      this.refused.set(node, parentEntity)
      parent = undefined
    }
    if (parent === old) return false
    old?.children.delete(node)
    if (old) this.prune(old)
    node.parent = parent
    parent?.children.add(node)
    this.invalidate(node)
    return true
  }

  retryRefused(): void {
    for (const [node, parent] of Array.from(this.refused)) this.link(node, parent)
  }

  prune(node: Node): void {
    if (node.children.size === 0 && !node.parent && this.isUnused(node.entity)) this.nodes.delete(node.entity)
  }

  invalidate(node: Node): void {
    if (node.isStale) return
    node.isStale = true
    this.stale.push(node)
  }

  /** Calls `refresh` once for each stale node and each node below one, parents first. */
  refreshStale(refresh: (node: Node) => void): void {
    const { stale } = this
    for (let i = 0; i < stale.length; i++) for (const child of stale[i].children) this.invalidate(child)
    this.stale = []
    const chain: Node[] = []
    for (const first of stale) {
      for (let node: Node | undefined = first; node?.isStale; node = node.parent) chain.push(node)
      for (let node = chain.pop(); node; node = chain.pop()) {
        node.isStale = false
        node.depth = (node.parent?.depth ?? 0) + 1
        refresh(node)
      }
    }
  }
}
