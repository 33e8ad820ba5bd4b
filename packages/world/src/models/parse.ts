/** Reads the geometry of a glTF or GLB file (ADR-215). Materials, textures and animations are not even loaded. */
import { decodeSavedText } from '@diorama/ecs/internal'
import { type Accessor, type GLTF, type JSONDocument, Logger, type Node, Primitive, WebIO } from '@gltf-transform/core'
import { mesh, type Shape } from '../geometry/shapes.js'

export interface ModelPart {
  /** Of the node that holds the mesh. */
  name: string
  /** Whether it is there only to collide. */
  isInvisible: boolean
  isSkinned: boolean
  /** In the entity's space. */
  shape: Shape
  /** What its points and triangles take. */
  bytes: number
}

export interface ModelSource {
  /** Reads a buffer that the file names by a relative path. */
  readSibling(uri: string): Promise<Uint8Array | undefined>
  /** Gives the decoder module of `draco3dgltf`, which is loaded differently in Node and in a browser. */
  loadDraco?: () => Promise<unknown>
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true })

const GLB_MAGIC = 0x46546c67
const MAX_VERTICES = 5_000_000
const MAX_TRIANGLES = 10_000_000
const INVISIBLE = /_collider$/i
const [DRACO, MESHOPT] = ['KHR_draco_mesh_compression', 'EXT_meshopt_compression']

async function readDocument(io: WebIO, bytes: Uint8Array, source: ModelSource): Promise<JSONDocument> {
  const isBinary = bytes.length >= 4 && new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true) === GLB_MAGIC
  const document: JSONDocument = isBinary
    ? // The public method for this would refuse a file that names other files.
      (io as unknown as { _binaryToJSON(glb: Uint8Array): JSONDocument })._binaryToJSON(new Uint8Array(bytes))
    : { json: JSON.parse(decodeSavedText(bytes, (part) => strictUtf8.decode(part)).text), resources: {} }
  for (const { uri } of document.json.buffers ?? []) {
    if (!uri || uri.startsWith('data:')) continue
    const buffer = await source.readSibling(uri)
    if (!buffer) throw new Error(`it needs ${uri}, which is not among the scene's files`)
    document.resources[uri] = new Uint8Array(buffer)
  }
  return document
}

function keepGeometryOnly(json: GLTF.IGLTF): void {
  json.images = json.textures = json.materials = json.animations = json.samplers = []
  for (const { primitives } of json.meshes ?? []) for (const primitive of primitives) delete primitive.material
  json.extensionsUsed = json.extensionsUsed?.filter((name) => name === DRACO || name === MESHOPT)
  json.extensionsRequired = json.extensionsUsed
  const values = (json.accessors ?? []).reduce((sum, { count }) => sum + count, 0)
  if (!(values <= MAX_VERTICES * 10))
    throw new Error(`it declares ${values} values, and the limit is ${MAX_VERTICES * 10}`)
}

async function addDecoders(io: WebIO, used: string[], { loadDraco }: ModelSource): Promise<void> {
  if (used.length === 0) return
  const { EXTMeshoptCompression, KHRDracoMeshCompression } = await import('@gltf-transform/extensions')
  io.registerExtensions([EXTMeshoptCompression, KHRDracoMeshCompression])
  if (used.includes(DRACO)) io.registerDependencies({ 'draco3d.decoder': await loadDraco?.() })
  if (used.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder')
    await MeshoptDecoder.ready
    io.registerDependencies({ 'meshopt.decoder': MeshoptDecoder })
  }
}

const vertexCountOf = (primitive: Primitive): number => primitive.getAttribute('POSITION')?.getCount() ?? 0
const sumOf = (primitives: Primitive[], count: (primitive: Primitive) => number): number =>
  primitives.reduce((sum, primitive) => sum + count(primitive), 0)

function triangleCountOf(primitive: Primitive): number {
  const { TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN } = Primitive.Mode
  const mode = primitive.getMode()
  const corners = primitive.getIndices()?.getCount() ?? vertexCountOf(primitive)
  if (mode === TRIANGLES) return Math.floor(corners / 3)
  return mode === TRIANGLE_STRIP || mode === TRIANGLE_FAN ? Math.max(0, corners - 2) : 0
}

/** Fills `target` with the primitive's triangles, whose vertices are numbered from `firstVertex`. */
function writeTriangles(target: Uint32Array, primitive: Primitive, firstVertex: number): void {
  const given = primitive.getIndices()?.getArray()
  const vertexCount = vertexCountOf(primitive)
  const [isList, isFan] = [Primitive.Mode.TRIANGLES, Primitive.Mode.TRIANGLE_FAN].map(
    (mode) => mode === primitive.getMode()
  )
  for (let at = 0; at < target.length; at++) {
    const corner = at % 3
    const place = isList ? at : isFan && corner === 0 ? 0 : (at - corner) / 3 + corner
    const index = given ? given[place] : place
    if (index >>> 0 !== index || index >= vertexCount) throw new Error('a triangle names a vertex that is not there')
    target[at] = firstVertex + index
  }
}

function writePositions(target: Float32Array, positions: Accessor, m: number[]): void {
  const element = [0, 0, 0]
  for (let i = 0; i < positions.getCount(); i++) {
    const [x, y, z] = positions.getElement(i, element)
    // glTF is right-handed, and explorers mirror X.
    target[i * 3] = -(m[0] * x + m[4] * y + m[8] * z + m[12])
    target[i * 3 + 1] = m[1] * x + m[5] * y + m[9] * z + m[13]
    target[i * 3 + 2] = m[2] * x + m[6] * y + m[10] * z + m[14]
  }
}

function partOf(node: Node): ModelPart | undefined {
  const source = node.getMesh()!
  const primitives = source.listPrimitives().filter((primitive) => primitive.getAttribute('POSITION'))
  // Typed arrays lie outside V8's heap, which a growing list of millions of numbers could overrun in one step.
  const points = new Float32Array(3 * sumOf(primitives, vertexCountOf))
  const indices = new Uint32Array(3 * sumOf(primitives, triangleCountOf))
  let [vertices, triangles] = [0, 0]
  for (const primitive of primitives) {
    writeTriangles(indices.subarray(3 * triangles, 3 * (triangles += triangleCountOf(primitive))), primitive, vertices)
    writePositions(points.subarray(3 * vertices), primitive.getAttribute('POSITION')!, node.getWorldMatrix())
    vertices += vertexCountOf(primitive)
  }
  const name = node.getName() || source.getName()
  if (!points.every((value) => Math.abs(value) < 1e9))
    throw new Error(`the mesh "${name}" has a vertex that is not a number`)
  if (indices.length === 0) return
  const isInvisible = [node, source, node.getParentNode()].some((each) => INVISIBLE.test(each?.getName() ?? ''))
  return {
    name,
    isInvisible,
    isSkinned: node.getSkin() !== null,
    shape: mesh(points, indices),
    bytes: points.byteLength + indices.byteLength
  }
}

/** Throws if the file is not a usable model. */
export async function parseModel(bytes: Uint8Array, source: ModelSource): Promise<ModelPart[]> {
  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT))
  const document = await readDocument(io, bytes, source)
  keepGeometryOnly(document.json)
  await addDecoders(io, document.json.extensionsUsed ?? [], source)
  const root = (await io.readJSON(document)).getRoot()

  const nodes = new Set((root.getDefaultScene() ?? root.listScenes()[0])?.listChildren())
  for (const node of nodes) for (const child of node.listChildren()) nodes.add(child)
  const holders = [...nodes].filter((node) => node.getMesh())
  const primitives = holders.flatMap((node) => node.getMesh()!.listPrimitives())
  const [vertices, triangles] = [sumOf(primitives, vertexCountOf), sumOf(primitives, triangleCountOf)]
  if (vertices > MAX_VERTICES) throw new Error(`it has ${vertices} vertices, and the limit is ${MAX_VERTICES}`)
  if (triangles > MAX_TRIANGLES) throw new Error(`it has ${triangles} triangles, and the limit is ${MAX_TRIANGLES}`)
  return holders.flatMap((node) => partOf(node) ?? [])
}
