/** For Diorama's other packages. Scenes cannot import it, and it may change. */
export { ReadWriteByteBuffer } from './codec/byte-buffer.js'
export { createInput, decode, encodeToBytes } from './codec/codec.js'
export { componentNumberFromName, MAX_STATIC_COMPONENT } from './engine/component-id.js'
export { currentHost, type DioramaHost } from './engine/faults.js'
export { queryEntities, queryRows } from './engine/query.js'
export { codecOf } from './schemas/schema.js'
export { coreOf } from './systems/core-of.js'
