/** Reads the geometry and the clips of a glTF or GLB file (ADR-215). Materials and textures are not even loaded. */
import { decodeSavedText } from '@diorama/ecs/internal'
import { type Accessor, type GLTF, type JSONDocument, Logger, type Node, Primitive, WebIO } from '@gltf-transform/core'
import type { InstancedMesh } from '@gltf-transform/extensions'
import { mesh, type Shape } from '../geometry/shapes.js'
import { type Box, transformBox } from '../math/box.js'
import { fromParts, IDENTITY, type Matrix, multiply } from '../math/matrix.js'
import { toRotation } from '../math/rotation.js'
import { vector } from '../math/vector.js'
import { colliderNodesOf } from './collider-nodes.js'
import { contentsOf, type ModelContents } from './contents.js'
import { INSTANCING, prepareExtensions } from './extensions.js'
import { matrixOfNode } from './posing.js'
import { readRig, type Rig } from './rig.js'

export interface ModelPart {
  /** Of the node that holds the mesh. */
  name: string
  /** Whether it is there only to collide. */
  isInvisible: boolean
  /** The layers that the file gives it, in place of either mask of the GltfContainer. */
  layers: number | undefined
  /** Its node in the rig, if a clip can move it. The shape is then in that node's space, and otherwise in the entity's. */
  node: number | undefined
  shape: Shape
  /** Round it at rest, in the entity's space. */
  box: Box
  /** What its points and triangles take. */
  bytes: number
}

export interface Model {
  parts: ModelPart[]
  rig: Rig
  contents: ModelContents
  /** The paths of its pictures, from its own folder. */
  textures: string[]
  /** It loads without them. */
  unknownExtensions: string[]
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
const MAX_NODE_DEPTH = 256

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

function dropLooks(json: GLTF.IGLTF): void {
  json.images = json.textures = json.materials = json.samplers = []
  for (const { primitives } of json.meshes ?? []) for (const primitive of primitives) delete primitive.material
  const values = (json.accessors ?? []).reduce((sum, { count }) => sum + count, 0)
  if (!(values <= MAX_VERTICES * 10))
    throw new Error(`it declares ${values} values, and the limit is ${MAX_VERTICES * 10}`)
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

function writePositions(target: Float32Array, positions: Accessor, { cells: m }: Matrix): void {
  const element = [0, 0, 0]
  for (let i = 0; i < positions.getCount(); i++) {
    // glTF is right-handed, and explorers mirror X.
    const [flipped, y, z] = positions.getElement(i, element)
    for (let row = 0; row < 3; row++)
      target[i * 3 + row] = -flipped * m[row] + y * m[row + 3] + z * m[row + 6] + m[row + 9]
  }
}

const instancesIn = (node: Node): InstancedMesh | null => node.getExtension<InstancedMesh>(INSTANCING)
const copiesOf = (node: Node): number => instancesIn(node)?.listAttributes()[0]?.getCount() ?? 1

/** From one copy of a node's mesh to the node. */
function matrixOfCopy(node: Node, copy: number): Matrix {
  const instances = instancesIn(node)
  if (!instances) return IDENTITY
  const read = (name: string, usual: number[]): number[] =>
    instances.getAttribute(name)?.getElement(copy, usual) ?? usual
  const [[x, y, z], [i, j, k, w], size] = [
    read('TRANSLATION', [0, 0, 0]),
    read('ROTATION', [0, 0, 0, 1]),
    read('SCALE', [1, 1, 1])
  ]
  return fromParts(vector(-x, y, z), toRotation({ x: i, y: -j, z: -k, w }), vector(size[0], size[1], size[2]))
}

function layersOf(node: Node): number | undefined {
  return [node.getMesh(), node]
    .map((holder) => holder?.getExtras()?.dcl_collider_mask)
    .find((mask): mask is number => typeof mask === 'number' && mask >>> 0 === mask)
}

/** A skinned mesh is taken in its bind pose, as explorers take it. */
function partOf(node: Node, index: number, rig: Rig, isInvisible: boolean): ModelPart | undefined {
  const source = node.getMesh()!
  const primitives = source.listPrimitives().filter((primitive) => primitive.getAttribute('POSITION'))
  const copies = copiesOf(node)
  if (copies * sumOf(primitives, triangleCountOf) === 0) return
  // Typed arrays lie outside V8's heap, which a growing list of millions of numbers could overrun in one step.
  const points = new Float32Array(3 * copies * sumOf(primitives, vertexCountOf))
  const indices = new Uint32Array(3 * copies * sumOf(primitives, triangleCountOf))
  const { isMoved } = rig.nodes[index]
  const atRest = matrixOfNode(rig, [], index)
  let [vertices, triangles] = [0, 0]
  for (let copy = 0; copy < copies; copy++) {
    const matrix = multiply(isMoved ? IDENTITY : atRest, matrixOfCopy(node, copy))
    for (const primitive of primitives) {
      const own = indices.subarray(3 * triangles, 3 * (triangles += triangleCountOf(primitive)))
      writeTriangles(own, primitive, vertices)
      writePositions(points.subarray(3 * vertices), primitive.getAttribute('POSITION')!, matrix)
      vertices += vertexCountOf(primitive)
    }
  }
  const name = node.getName() || source.getName()
  if (!points.every((value) => Math.abs(value) < 1e9))
    throw new Error(`the mesh "${name}" has a vertex that is not a number`)
  const shape = mesh(points, indices)
  return {
    name,
    isInvisible,
    layers: layersOf(node),
    node: isMoved ? index : undefined,
    shape,
    box: isMoved ? transformBox(atRest, shape.box) : shape.box,
    bytes: points.byteLength + indices.byteLength
  }
}

/** All below the given nodes too, parents first. */
function withDescendants(tops: Node[]): Node[] {
  const depths = new Map(tops.map((node) => [node, 1]))
  for (const [node, depth] of depths) {
    if (depth > MAX_NODE_DEPTH) throw new Error(`its nodes are nested deeper than the limit of ${MAX_NODE_DEPTH}`)
    for (const child of node.listChildren()) if (!depths.has(child)) depths.set(child, depth + 1)
  }
  return [...depths.keys()]
}

function checkSize(nodes: Node[]): void {
  const total = (count: (primitive: Primitive) => number): number =>
    nodes.reduce((sum, node) => sum + copiesOf(node) * sumOf(node.getMesh()?.listPrimitives() ?? [], count), 0)
  const [vertices, triangles] = [total(vertexCountOf), total(triangleCountOf)]
  if (vertices > MAX_VERTICES) throw new Error(`it has ${vertices} vertices, and the limit is ${MAX_VERTICES}`)
  if (triangles > MAX_TRIANGLES) throw new Error(`it has ${triangles} triangles, and the limit is ${MAX_TRIANGLES}`)
}

/** Throws if the file is not a usable model. */
export async function parseModel(bytes: Uint8Array, source: ModelSource): Promise<Model> {
  const io = new WebIO().setLogger(new Logger(Logger.Verbosity.SILENT))
  const document = await readDocument(io, bytes, source)
  const { json } = document
  const textures = (json.images ?? []).flatMap(({ uri }) => (uri && !uri.startsWith('data:') ? uri : []))
  const unknownExtensions = await prepareExtensions(io, json, source.loadDraco)
  const contents = contentsOf(json)
  dropLooks(json)
  const root = (await io.readJSON(document)).getRoot()

  const nodes = withDescendants((root.getDefaultScene() ?? root.listScenes()[0])?.listChildren() ?? [])
  checkSize(nodes)
  const inFile = root.listNodes()
  const invisible = new Set(Array.from(colliderNodesOf(json), (index) => inFile[index]))
  const rig = readRig(nodes, root.listAnimations())
  const parts = nodes.flatMap((node, index) => (node.getMesh() && partOf(node, index, rig, invisible.has(node))) ?? [])
  return { parts, rig, contents, textures, unknownExtensions }
}
