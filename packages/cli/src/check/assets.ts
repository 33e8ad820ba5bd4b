/** Reads what the rules need to know of the models and images that a scene has. */
import { createHash } from 'node:crypto'
import { decodeText, isObject, type JsonObject } from '@diorama/build'
import { siblingPath } from '@diorama/world/internal'
import { imageSize } from 'image-size'
import type { Download } from './download.js'
import { isAddress, kindOf } from './file-index.js'

export interface Image {
  /** Its own file, or the model that holds it. */
  file: string
  /** What that model calls it. */
  nameInModel?: string
  width: number
  height: number
  /** Such as `png`. */
  format: string
  byteCount: number
  digest: string
}

export interface Model {
  file: string
  /** The buffers and textures that are files of their own: from each URI to its path from the scene's folder. */
  needs: Map<string, string>
}

export interface Assets {
  models: Model[]
  images: Image[]
}

const GLB = { magic: 'glTF', jsonLengthAt: 12, jsonAt: 20, chunkHeaderBytes: 8 }
/** The formats that explorers read: PNG, JPEG, WebP, GIF and KTX. Only these are handed to the measuring library. */
const IMAGE_START = /^(\x89PNG|\xff\xd8|RIFF|GIF8|\xabKTX)/

function imageOf(file: string, bytes: Buffer | undefined, nameInModel?: string): Image[] {
  if (!bytes || !IMAGE_START.test(bytes.toString('latin1', 0, 4))) return []
  try {
    const { width, height, type: format = '' } = imageSize(bytes)
    const digest = createHash('sha256').update(bytes).digest('hex')
    return [{ file, nameInModel, width, height, format, byteCount: bytes.length, digest }]
  } catch {
    return []
  }
}

/** A file that is no glTF has nothing in it. The validator says what is wrong with it. */
function unpack(file: string, bytes: Buffer): { json: JsonObject; binary?: Buffer } {
  try {
    if (bytes.toString('latin1', 0, 4) !== GLB.magic) return { json: Object(JSON.parse(decodeText(bytes, file, file))) }
    const end = GLB.jsonAt + bytes.readUInt32LE(GLB.jsonLengthAt)
    const json = Object(JSON.parse(bytes.toString('utf8', GLB.jsonAt, end)))
    return { json, binary: bytes.subarray(end + GLB.chunkHeaderBytes) }
  } catch {
    return { json: {} }
  }
}

const objectsIn = (list: unknown): JsonObject[] =>
  Array.isArray(list) ? list.map((each) => (isObject(each) ? each : {})) : []

const dataOf = (uri: unknown): Buffer | undefined =>
  typeof uri === 'string' && uri.startsWith('data:')
    ? Buffer.from(uri.slice(uri.indexOf(',') + 1), 'base64')
    : undefined

async function readModel(file: string, bytes: Buffer, download: Download): Promise<{ model?: Model; images: Image[] }> {
  const { json, binary } = unpack(file, bytes)
  const [buffers, views, images] = [json.buffers, json.bufferViews, json.images].map(objectsIn)
  const pathOf = ({ uri }: JsonObject): string | undefined =>
    typeof uri === 'string' && uri && !isAddress(uri) ? siblingPath(file, uri) : undefined
  const contents = await Promise.all(
    buffers.map((buffer) => {
      const path = pathOf(buffer)
      return path ? download.read(path) : (dataOf(buffer.uri) ?? binary)
    })
  )
  const bytesOf = ({ uri, bufferView }: JsonObject): Buffer | undefined => {
    const { buffer, byteOffset = 0, byteLength } = views[Number(bufferView)] ?? {}
    return (
      dataOf(uri) ?? contents[Number(buffer)]?.subarray(Number(byteOffset), Number(byteOffset) + Number(byteLength))
    )
  }
  const needs = new Map([...buffers, ...images].filter(pathOf).map((each) => [String(each.uri), pathOf(each)!]))
  return {
    model: { file, needs },
    images: images.flatMap((image, i) => imageOf(file, bytesOf(image), String(image.name || `image ${i}`)))
  }
}

export async function readAssets(download: Download): Promise<Assets> {
  const assets: Assets = { models: [], images: [] }
  for (const file of download.index.paths) {
    const kind = kindOf(file)
    const bytes = (kind === 'model' || kind === 'image') && (await download.read(file))
    if (!bytes) continue
    const { model, images } =
      kind === 'model' ? await readModel(file, bytes, download) : { images: imageOf(file, bytes) }
    if (model) assets.models.push(model)
    assets.images.push(...images)
  }
  return assets
}
