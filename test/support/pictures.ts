/** Images for tests that look at a picture's size or at its bytes. */
import { randomBytes } from 'node:crypto'
import { deflateSync } from 'node:zlib'

function crcOf(bytes) {
  let crc = ~0
  for (const byte of bytes) {
    crc ^= byte
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0)
  }
  return ~crc >>> 0
}

function chunk(type, data) {
  const framed = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)])
  framed.writeUInt32BE(data.length)
  framed.writeUInt32BE(crcOf(framed.subarray(4, -4)), framed.length - 4)
  return framed
}

/** A PNG of grey noise, which takes a byte for each pixel. */
export function png(width, height) {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0])
  header.writeUInt32BE(width)
  header.writeUInt32BE(height, 4)
  const rows = Array.from({ length: height }, () => [Buffer.of(0), randomBytes(width)]).flat()
  const chunks = [chunk('IHDR', header), chunk('IDAT', deflateSync(Buffer.concat(rows))), chunk('IEND', Buffer.of())]
  return Buffer.concat([Buffer.from('89504e470d0a1a0a', 'hex'), ...chunks])
}

/** For the `change` of `gltf`: gives the square a texture, from a picture's bytes or from a URI. */
export const textured = (picture) => (json, accessor) => {
  const uri = typeof picture === 'string' ? picture : `data:image/png;base64,${picture.toString('base64')}`
  json.meshes[0].primitives[0].attributes.TEXCOORD_0 = accessor([0, 0, 1, 0, 1, 1, 0, 1], 2)
  json.materials[0].pbrMetallicRoughness.baseColorTexture = { index: 0 }
  Object.assign(json, { textures: [{ source: 0 }], images: [{ name: 'paint', uri }] })
}
