export type DiagnosticCode =
  | 'malformed-message'
  | 'invalid-transform'
  | 'zero-scale'
  | 'invalid-shape'
  | 'invalid-tween'
  | 'parent-cycle'
  | 'deep-hierarchy'
  | 'out-of-bounds'
  | 'model-not-found'
  | 'model-invalid'
  | 'model-extension'
  | 'path-spelling'
  | 'unknown-clip'
  | 'media-unplayable'
  | 'move-refused'
  | 'rate-limited'

/** Something wrong with what a scene sent. An explorer would say nothing, and the scene is not told. */
export interface Diagnostic {
  /** The kind of fault, such as `out-of-bounds`. */
  code: DiagnosticCode
  /** The entity at fault, if it is about one. */
  entity?: number
  /** Says what is wrong, in words for the author. */
  message: string
}

/** For one entity, since a scene can make up any number of causes. */
const MAX_CAUSES = 100

/** Raises each diagnostic once per entity, however often its cause comes back. */
export class Diagnostics {
  private readonly raised = new Map<number | undefined, Set<string>>()

  constructor(
    private readonly describe: (entity: number) => string,
    private readonly listener: (diagnostic: Diagnostic) => void
  ) {}

  /** `complaint` is the rest of a sentence that begins with the entity. Faults with different causes are each raised. */
  raise(code: DiagnosticCode, entity: number | undefined, complaint: () => string, cause = ''): void {
    const codes = this.raised.get(entity) ?? new Set()
    if (codes.has(code + cause) || (cause && codes.size >= MAX_CAUSES)) return
    this.raised.set(entity, codes.add(code + cause))
    const subject = entity === undefined ? 'The scene' : this.describe(entity).replace(/^e/, 'E')
    this.listener({ code, entity, message: `${subject} ${complaint()}` })
  }

  forget(entity: number): void {
    this.raised.delete(entity)
  }
}
