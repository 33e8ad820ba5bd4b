/**
 * The order in which the old SDK ran a scene's modules. Where imports form a cycle it is not the order of ES modules, and
 * scenes depend on it. The rules were found by running that SDK's loader, and a test compares the two.
 *
 * The compiler wrote each file after those that it imports. The loader took them in that order, and ran each as soon as
 * all that it imports had run. A module did not wait for an import that already led back to it.
 */

/** Each file after the files that it imports, as the compiler wrote them. */
export function definitionOrder(roots: string[], importsOf: (file: string) => string[]): string[] {
  const seen = new Set<string>()
  const order: string[] = []
  const visit = (file: string): void => {
    if (seen.has(file)) return
    seen.add(file)
    importsOf(file).forEach(visit)
    order.push(file)
  }
  roots.forEach(visit)
  return order
}

/**
 * `modules` has what each imports, in the order of definition. An import that is not among them is a module of the
 * explorer's, which arrived after every file had been defined.
 */
export function loadOrder(modules: ReadonlyMap<string, string[]>): string[] {
  const ran = new Set<string>()
  /** For each module that is defined and has not run: the imports that it still waits for. */
  const waiting = new Map<string, Set<string>>()

  function leadsTo(target: string, from: string, seen = new Set<string>()): boolean {
    if (from === target) return true
    if (seen.has(from) || !(waiting.has(from) || ran.has(from))) return false
    seen.add(from)
    return modules.get(from)!.some((next) => leadsTo(target, next, seen))
  }

  function run(module: string): void {
    ran.add(module)
    waiting.delete(module)
    for (const [other, awaited] of waiting) if (awaited.delete(module) && awaited.size === 0) run(other)
  }

  for (const [module, imports] of modules) {
    const awaited = imports.filter((each) => !ran.has(each) && !leadsTo(module, each))
    if (awaited.length === 0) run(module)
    else waiting.set(module, new Set(awaited))
  }
  for (const name of [...modules.values()].flat()) if (!modules.has(name) && !ran.has(name)) run(name)
  return [...ran].filter((name) => modules.has(name))
}
