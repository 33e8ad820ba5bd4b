/** Runs inside each test file, before its tests. */
import type {} from './shared.js'

type Equals = (a: unknown, b: unknown, testers: unknown[]) => boolean

declare const expect: {
  extend(matchers: object): void
  addEqualityTesters(testers: unknown[]): void
  addSnapshotSerializer(serializer: { test(value: unknown): boolean; print(value: never): string }): void
}

declare const beforeAll: (hook: () => void) => void

const { kit, TestEntity, TestScene } = globalThis.dioramaTesting

/** The kit's plain objects come from outside the test's context, which `toStrictEqual` would hold against them. */
function equalAcrossContexts(
  this: { equals: Equals },
  a: unknown,
  b: unknown,
  testers: unknown[]
): boolean | undefined {
  const isForeign = (value: unknown): boolean =>
    typeof value === 'object' &&
    value !== null &&
    !(value instanceof Object) &&
    (value as object).constructor?.name === 'Object'
  if (!isForeign(a) && !isForeign(b)) return
  const adopt = (value: unknown): unknown => (isForeign(value) ? { ...(value as object) } : value)
  return this.equals(adopt(a), adopt(b), testers)
}

beforeAll(() => void (globalThis.dioramaTestsBegun = true))
expect.extend(kit.matchers)
expect.addEqualityTesters([equalAcrossContexts])
expect.addSnapshotSerializer({
  test: (value) => value instanceof TestScene || value instanceof TestEntity,
  print: (value: InstanceType<typeof TestScene | typeof TestEntity>) => value.snapshot()
})
