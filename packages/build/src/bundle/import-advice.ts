/** Rewords the bundler's complaints about imports, whose advice is for those who configure the bundler themselves. */
import { isBuiltin } from 'node:module'
import { resolve } from 'node:path'
import type { Message } from 'esbuild'
import { isFile, readText } from '../project/files.js'
import { isSdkFile } from './sdk-paths.js'

/** What to use in place of the exports that only make sense inside the official SDK, by the path that has them. */
const INTERNALS: [path: RegExp, instead: string][] = [
  [/\/(engine\/(lww-|grow-)|systems\/crdt\/)/, 'engine.defineComponent, and engine.addTransport for its messages'],
  [/\/engine\/systems/, 'engine.addSystem and engine.removeSystem'],
  [/\/pointer-event-collider-checker/, '"diorama test", whose clicks fail on an entity with no collider'],
  [/\/composite\/path/, 'Composite.resolveAndNormalizePath'],
  [/\/composite\/proto\//, 'Composite.fromJson and Composite.fromBinary'],
  [/\/pb\/google\//, 'the protobufjs package'],
  [/\/components\/generated\/\w+\.gen/, "the component's own schema, such as Billboard.schema"],
  [/\/schemas\/buildSchema\//, 'Schemas.fromJson and Schemas.mutateNestedValues'],
  [/\/(crdt\/network\/utils|network\/server)/, 'validateBeforeChange, or a transport of the type "network"'],
  [/\/network\/events\//, 'registerMessages, and the room that it returns'],
  [/\/network(\/index)?$/, 'MessageBus among players, or registerMessages with a server'],
  [/\/server\/storage\//, 'Storage from "@dcl/sdk/server"'],
  [/\/reconciler/, 'createReactBasedUiSystem'],
  [/react-ecs\/.*\/utils/, 'parseUiTransform from "@dcl/react-ecs/dist/components/uiTransform"']
]

export const adviceForInternal = (path: string): string | undefined => {
  const instead = INTERNALS.find(([pattern]) => pattern.test(path))?.[1]
  return instead && `If it is one of the official SDK's internals, Diorama has none like it. Use ${instead}.`
}

/** npm's stand-ins for Node's modules, where their names differ. Each works with no operating system. */
const STAND_INS: Record<string, string> = {
  crypto: 'crypto-browserify',
  path: 'path-browserify',
  querystring: 'querystring-es3',
  stream: 'stream-browserify',
  timers: 'timers-browserify',
  zlib: 'browserify-zlib'
}
const SAME_NAME = ['assert', 'buffer', 'events', 'process', 'punycode', 'string_decoder', 'url', 'util']

const packageOf = (path: string): string => /^(@[^/]+\/)?[^/]+/.exec(path)![0]

function adviceForMissing(path: string, importer: string): string {
  if (!isBuiltin(path)) return `Install it in the scene's folder: npm install ${packageOf(path)}`
  const name = packageOf(path.replace(/^node:/, ''))
  const library = importer.split('node_modules/').slice(1).at(-1)
  const cause = `"${name}" is part of Node, and a scene does not run in Node.`
  const standIn = SAME_NAME.includes(name) ? name : STAND_INS[name] && `${name}@npm:${STAND_INS[name]}`
  if (standIn) return `${cause} Install a stand-in for it: npm install ${standIn}`
  return library
    ? `${cause} Use a build of ${packageOf(library)} that is made for browsers. If the scene never reaches this code, add "browser": { "${name}": false } to the scene's package.json.`
    : `${cause} Use fetch or WebSocket for the network, and readFile of ~system/Runtime for the scene's files.`
}

/** The path of the import that a complaint points into. The bundler itself names only the file that it led to. */
function pathAsWritten(dir: string, { location }: Message): string | undefined {
  const file = location && resolve(dir, location.file)
  if (!file || !isFile(file)) return
  const rest = readText(file, location.file)
    .split(/\r\n?|\n/)
    .slice(location.line - 1)
    .join('\n')
  return /\bfrom\s*["']([^"']+)/.exec(rest.slice(location.column))?.[1]
}

export function withImportAdvice(dir: string, message: Message): Message {
  const noted = (text: string | undefined): Message['notes'] => (text ? [{ text, location: null }] : message.notes)
  const [, missing] = /^Could not resolve "([^."/][^"]*)"/.exec(message.text) ?? []
  if (missing) return { ...message, notes: noted(adviceForMissing(missing, message.location?.file ?? '')) }

  const [, file, name] = /^No matching export in "([^"]+)" for import "([^"]+)"/.exec(message.text) ?? []
  const path = file && isSdkFile(resolve(dir, file)) && pathAsWritten(dir, message)
  if (!path) return message
  // The bundler's own notes point into Diorama's files, which are of no use to the author.
  const notes = noted(adviceForInternal(path)).map(({ text }) => ({ text, location: null }))
  return { ...message, text: `"${path}" has no export "${name}" in Diorama`, notes }
}
