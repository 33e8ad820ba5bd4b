/** Runs the Khronos glTF validator on each model that it is sent, and answers with the errors. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { parentPort } from 'node:worker_threads'

export interface ValidationRequest {
  path: string
  /** Where the file of each URI inside the model is. */
  siblings: Map<string, string>
}

export interface Issue {
  code: string
  message: string
  /** An error has 0. */
  severity: number
  /** Where it is in the model's JSON. */
  pointer?: string
}

/** The part of `gltf-validator` that is used here. It has no typings. */
interface Library {
  validateBytes(
    bytes: Uint8Array,
    options: { maxIssues: number; ignoredIssues: string[]; externalResourceFunction(uri: string): Promise<Uint8Array> }
  ): Promise<{ issues: { messages: Issue[] } }>
}

const MAX_ISSUES = 10_000
/** A file that is not there has a finding of its own. The rest are no errors, and would fill the list of issues. */
const IGNORED_ISSUES = [
  'IO_ERROR',
  'ACCESSOR_INDEX_TRIANGLE_DEGENERATE',
  'ACCESSOR_JOINTS_USED_ZERO_WEIGHT',
  'BUFFER_VIEW_TARGET_MISSING',
  'NODE_EMPTY',
  'UNUSED_MESH_TANGENT',
  'UNUSED_OBJECT'
]

const library: Library = createRequire(import.meta.url)('gltf-validator')

/** Node puts small files into one shared buffer, and the library expects each in a buffer of its own. */
const read = (path: string): Uint8Array => new Uint8Array(readFileSync(path))

async function errorsIn({ path, siblings }: ValidationRequest): Promise<Issue[]> {
  try {
    const externalResourceFunction = async (uri: string): Promise<Uint8Array> => read(siblings.get(uri)!)
    const options = { maxIssues: MAX_ISSUES, ignoredIssues: IGNORED_ISSUES, externalResourceFunction }
    const { issues } = await library.validateBytes(read(path), options)
    return issues.messages.filter(({ severity }) => severity === 0)
  } catch {
    return [{ code: 'UNREADABLE', message: 'It cannot be read as glTF or GLB.', severity: 0 }]
  }
}

// One at a time, so that only one model is in memory, and the answers come in the order of the requests.
let last = Promise.resolve()
parentPort!.on('message', (request: ValidationRequest) => {
  last = last.then(async () => parentPort!.postMessage(await errorsIn(request)))
})
