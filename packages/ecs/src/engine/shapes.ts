/**
 * QuickJS builds an object one key at a time, moving it through a hidden shape for each prefix of its keys. It frees a
 * shape as soon as no object has it, so every `{ x, y, z }` makes and discards two. Keeping one object of each prefix
 * alive turns that into a lookup, which more than halves the cost of the literal, in scene code too.
 *
 * The caller must keep the result.
 */
export function retainShapes(keys: readonly string[], prototype: object = Object.prototype): object[] {
  return Array.from({ length: keys.length + 1 }, (_, count) => {
    const sample = Object.create(prototype)
    for (let i = 0; i < count; i++) sample[keys[i]] = 0
    return sample
  })
}
