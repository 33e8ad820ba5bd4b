import { resolveBindings } from '../src/analysis/bindings.js'
import { parse } from '../src/analysis/syntax.js'

/** How many uses of `x` refer to the import. */
function usesOfImport(code, path = 'a.tsx') {
  const program = parse(path, `import { x } from 'other'\n${code}`)
  expect(program.message).toBeUndefined()
  return resolveBindings(program).all.find(({ kind }) => kind === 'import').references.length
}

it.each([
  'function f(x) { x }',
  'function f({ a: [x = 1] }) { x }',
  'function f() { x; { var x } }',
  'function f() { x; function x() {} }',
  '{ x; let x }',
  '{ x; class x {} }',
  '(function x() { x })',
  '(class x { a = x })',
  'try {} catch ({ x }) { x }',
  'for (const x of [x]) x',
  'switch (1) { case x: let x }',
  'class A { constructor(private x) { x } static { var x; x } }',
  'enum E { x, y = x }',
  "enum E { 'x' }; enum E { y = x }",
  'namespace N { export const x = 1 }; namespace N { x }',
  'namespace N.x { export const y = x }',
  '{ enum x {} x }',
  'a.x; ({ x: 1, x() {} }); x: for (;;) break x; class A { x = 1 }',
  "export { x } from 'third'; export { a as x2 }; let a",
  'let a: x = 1 as typeof x; interface I extends x {}; class A<T = x> implements x {}',
  '<x x="1" />'
])('finds no use of an import in: %s', (code) => {
  expect(usesOfImport(code)).toBe(0)
})

it.each([
  'function f(a = x) { var x }',
  '{ let x }; x',
  '{ function x() {} }; x',
  '(function x() {}); x',
  'for (let x; ; ); x',
  'switch (x) { case 1: let x }',
  'class A { [x](x) {} }',
  'class A { m(@x a, x) {} }',
  'class A { static { var x } a = x }',
  'namespace N { const x = 1 }; namespace N { x }',
  '{ type x = 1; interface y {} x }',
  'namespace N { declare const x: 1; x }',
  '({ x })',
  'a[x]',
  'const { [x]: a } = b',
  'export { x as y }',
  'import y = x.z',
  '<x.Y />',
  'x!.y satisfies z'
])('finds one use of an import in: %s', (code) => {
  expect(usesOfImport(code)).toBe(1)
})

it.each([
  ['eval("x")', true],
  ['with (a) b', true],
  ['import { x } from "y"; function f() { { function x() {} } x() }', true],
  ['import { x } from "y"; function f() { { function x() {} x() } }; x()', false],
  ['function f(eval) { eval("x") }', false],
  ['a.eval("x")', false]
])('knows whether code can reach names unseen: %s', (code, isDynamic) => {
  expect(resolveBindings(parse('a.js', code)).isDynamic).toBe(isDynamic)
})
