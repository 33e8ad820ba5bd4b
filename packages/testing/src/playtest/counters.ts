/**
 * Makes a scene's code say which of its statements ran, and which values its comparisons saw.
 *
 * The counters of `diorama test --coverage` cost a call for each statement, and a pass over all of them in QuickJS for
 * each reading. A playtest reads after every action, so these are stores into one array. No line of the source moves.
 */
import { parse, walk } from '@diorama/build'
import type { Bundle } from '@diorama/host'
import MagicString from 'magic-string'
import type { Node } from 'oxc-parser'

export const TAKE_COUNTERS = 'dioramaTakeCounters'

const COMPARISON = /^([<>]=?|[=!]==?)$/
const UNCOUNTED = /^(Import|ExportAll|Function|Class|TS\w+)Declaration$|^(Empty|Block)Statement$/
const WORD = /^[\p{L}\p{N}][\p{L}\p{N} @!?'-]{0,39}$/u
const CONSTANT = /^[A-Z][A-Z\d_]+(\.\w+)*$/
const CODE_LENGTH = { least: 3, most: 12 }

/** It runs inside the sandbox, as text. Each small whole number or length has a bit, and larger ones share seven. */
function noteValue(counters: Int32Array, counter: number, value: unknown): unknown {
  const size = typeof value === 'string' ? value.length : value
  if (typeof size === 'number' && size % 1 === 0)
    counters[counter] |= 1 << (size < 0 ? 31 : size < 24 ? size : Math.min(30, 51 - Math.clz32(size)))
  return value
}

function isCounted(node: Node): boolean {
  if (node.type === 'ExportNamedDeclaration') return node.declaration?.type === 'VariableDeclaration'
  return (
    node.type !== 'ExportDefaultDeclaration' && !UNCOUNTED.test(node.type) && !('directive' in node && node.directive)
  )
}

/** The statements that a node runs in a row, those that it may run, and the expressions that it may evaluate. */
function partsOf(node: Node): { row?: Node[]; bodies?: (Node | null)[]; branches?: Node[] } {
  switch (node.type) {
    case 'Program':
    case 'BlockStatement':
      return { row: node.body }
    case 'SwitchCase':
      return { row: node.consequent }
    case 'IfStatement':
      return { bodies: [node.consequent, node.alternate] }
    case 'ForStatement':
    case 'ForOfStatement':
    case 'ForInStatement':
    case 'WhileStatement':
      return { bodies: [node.body] }
    case 'ConditionalExpression':
      return { branches: [node.consequent, node.alternate] }
    case 'LogicalExpression':
      return { branches: [node.right] }
    case 'ArrowFunctionExpression':
      return { branches: node.body.type === 'BlockStatement' ? [] : [node.body] }
    default:
      return {}
  }
}

export class Counters {
  /** By counter: the line of its statement. The counter of a comparison has none. */
  readonly places: ({ path: string; line: number } | undefined)[] = []
  /** Short texts and numbers that the code compares or keeps in constants, such as a password. */
  readonly words = new Set<string>()
  /** Lists of literals, such as the order of a lock's buttons, by their text. */
  private readonly lists = new Map<string, string[]>()
  /** The names of the variables and members that the code uses, such as `IA_PRIMARY`. */
  readonly names = new Set<string>()
  private readonly done = new Map<string, string>()

  /** What a player might enter button by button: the characters of each word, and the items of each list. */
  get codes(): string[][] {
    return [...Array.from(this.words, (word) => [...word]), ...this.lists.values()]
      .filter(({ length }) => length >= CODE_LENGTH.least && length <= CODE_LENGTH.most)
      .map((code) => code.map((symbol) => symbol.toLowerCase()))
      .sort()
  }

  /** For the bundler, which may ask for a file twice. */
  readonly transform = (source: string, path: string): string => {
    if (!this.done.has(path)) this.done.set(path, this.instrument(source, path))
    return this.done.get(path)!
  }

  /** Gives a finished bundle the array, on a line of its own, and the export that hands it over and clears it. */
  complete<T extends Bundle>(bundle: T): T {
    const strict = /^["']use strict["']/.test(bundle.code) ? '"use strict";' : ''
    const head = `${strict}var __ran = new Int32Array(${this.places.length}), __note = ${String(noteValue).replace(/\n/g, ' ')};`
    const take = '() => { const taken = __ran.slice(); __ran.fill(0); return new Uint8Array(taken.buffer) }'
    return {
      ...bundle,
      code: `${head}\n${bundle.code}\n;module.exports.${TAKE_COUNTERS} = ${take};\n`,
      sourceMap: bundle.sourceMap?.replace(/"mappings":\s*"/, '$&;')
    }
  }

  private instrument(source: string, path: string): string {
    const program = parse(path, source)
    if (!('body' in program)) return source
    const text = new MagicString(source)
    const lineOf = lineFinder(source)
    const wrap = ({ start, end }: Node, before: string, after: string): void =>
      void text.appendRight(start, before).prependLeft(end, after)
    const store = ({ start }: Node): string => `__ran[${this.places.push({ path, line: lineOf(start) }) - 1}]=1`
    const mayVary = ({ type, start, end }: Node): boolean =>
      !/Literal|Unary/.test(type) && !CONSTANT.test(source.slice(start, end))
    walk(program, (node) => {
      const { row = [], bodies = [], branches = [] } = partsOf(node)
      for (const statement of row) if (isCounted(statement)) wrap(statement, `${store(statement)};`, '')
      for (const body of bodies) if (body && isCounted(body)) wrap(body, `{${store(body)};`, '}')
      for (const branch of branches) wrap(branch, `(${store(branch)},`, ')')
      const isComparison = node.type === 'BinaryExpression' && COMPARISON.test(node.operator)
      const varying = isComparison && node.parent?.type !== 'ForStatement' && [node.left, node.right].find(mayVary)
      if (varying) wrap(varying, `__note(__ran,${this.places.push(undefined) - 1},`, ')')
      if (node.type === 'ArrayExpression') this.noteList(node.elements)
      if (node.type === 'Identifier') this.names.add(node.name)
      if (node.type === 'Literal') this.noteWord(node.value, node.parent as Node)
    })
    return text.toString()
  }

  private noteList(elements: (Node | null)[]): void {
    const items = elements.flatMap((element) => (element?.type === 'Literal' ? String(element.value) : []))
    if (items.length === elements.length) this.lists.set(items.join(), items)
  }

  private noteWord(value: unknown, parent: Node): void {
    const isCompared =
      parent.type === 'BinaryExpression' ? COMPARISON.test(parent.operator) : parent.type === 'SwitchCase'
    const isKept = /^(VariableDeclarator|ArrayExpression|Property)$/.test(parent.type) && typeof value === 'string'
    const method =
      parent.type === 'CallExpression' && parent.callee.type === 'MemberExpression' && parent.callee.property
    const isSought = method && method.type === 'Identifier' && /^(includes|startsWith|endsWith)$/.test(method.name)
    const word = String(value)
    // A player who types one of these would make the scene seem to show a broken value.
    if (/undefined|NaN|^(null|true|false)$/.test(word)) return
    if (isSought || ((isCompared || isKept) && WORD.test(word))) this.words.add(word)
  }
}

/** Returns a function that gives the line of an offset, from 1, without reading the text again. */
function lineFinder(source: string): (offset: number) => number {
  const lines = new Uint32Array(source.length + 1)
  for (let at = 0, line = 1; at <= source.length; at++) lines[at] = source[at] === '\n' ? line++ : line
  return (offset) => lines[offset]
}
