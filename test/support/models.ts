/** Small glTF files, written out by the test that needs them. */

/** An upright square of 1 m about the origin, which faces both ways. */
const SQUARE = [-0.5, -0.5, 0, 0.5, -0.5, 0, 0.5, 0.5, 0, -0.5, 0.5, 0]
const TYPES = { 1: 'SCALAR', 2: 'VEC2', 3: 'VEC3', 4: 'VEC4', 16: 'MAT4' }

/**
 * `nodes` are glTF's own, in which `mesh: 0` is the square, unlit and green. A clip is `[name, ...tracks]`, and a track
 * `[node, path, times, values, interpolation]`. `change` is given the JSON, and a function that adds an accessor.
 */
export function gltf(nodes, { clips = [], meshName = 'square', change = undefined } = {}) {
  const [chunks, bufferViews, accessors] = [[], [], []]
  function accessor(numbers, size, Kind = Float32Array) {
    const bytes = Buffer.from(Kind.from(numbers).buffer)
    const column = (k) => numbers.filter((_, i) => i % size === k)
    const [min, max] = [Math.min, Math.max].map((pick) => Array.from({ length: size }, (_, k) => pick(...column(k))))
    bufferViews.push({ buffer: 0, byteOffset: Buffer.concat(chunks).length, byteLength: bytes.length })
    chunks.push(bytes)
    const componentType = Kind === Float32Array ? 5126 : 5123
    const count = numbers.length / size
    return accessors.push({ bufferView: chunks.length - 1, componentType, count, type: TYPES[size], min, max }) - 1
  }

  const indices = accessor([0, 1, 2, 0, 2, 3, 2, 1, 0, 3, 2, 0], 1, Uint16Array)
  const animations = clips.map(([name, ...tracks]) => ({
    name,
    channels: tracks.map(([node, path], sampler) => ({ sampler, target: { node, path } })),
    samplers: tracks.map(([, path, times, values, interpolation]) => ({
      input: accessor(times, 1),
      output: accessor(values, path === 'rotation' ? 4 : 3),
      interpolation
    }))
  }))
  const children = nodes.flatMap((node) => node.children ?? [])
  const json = {
    asset: { version: '2.0' },
    extensionsUsed: ['KHR_materials_unlit'],
    scene: 0,
    scenes: [{ nodes: [...nodes.keys()].filter((index) => !children.includes(index)) }],
    nodes,
    meshes: [{ name: meshName, primitives: [{ attributes: { POSITION: accessor(SQUARE, 3) }, indices, material: 0 }] }],
    materials: [{ pbrMetallicRoughness: { baseColorFactor: [0, 1, 0, 1] }, extensions: { KHR_materials_unlit: {} } }],
    ...(animations.length > 0 && { animations })
  }
  change?.(json, accessor)
  const all = Buffer.concat(chunks)
  const buffers = [{ byteLength: all.length, uri: `data:application/octet-stream;base64,${all.toString('base64')}` }]
  return Buffer.from(JSON.stringify({ ...json, buffers, bufferViews, accessors }))
}

/** For `change`: binds the first node's mesh to the second node. */
export function skinned(json, accessor) {
  Object.assign(json.meshes[0].primitives[0].attributes, {
    JOINTS_0: accessor(Array(16).fill(0), 4, Uint16Array),
    WEIGHTS_0: accessor([1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0], 4)
  })
  json.skins = [{ joints: [1], inverseBindMatrices: accessor([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1], 16) }]
  json.nodes[0].skin = 0
}

/** Silence, as a WAV file. */
export function wav(seconds, hertz = 0) {
  const rate = 8000
  const file = Buffer.alloc(44 + rate * seconds, 128)
  for (let i = 0; i < rate * seconds; i++)
    file[44 + i] = Math.round(128 + 64 * Math.sin((2 * Math.PI * hertz * i) / rate))
  file.write('RIFF....WAVEfmt ')
  file.write('data', 36)
  const words = { 4: file.length - 8, 16: 16, 20: 0x10001, 24: rate, 28: rate, 32: 0x80001, 40: file.length - 44 }
  for (const [at, value] of Object.entries(words)) file.writeUInt32LE(value, Number(at))
  return file
}
