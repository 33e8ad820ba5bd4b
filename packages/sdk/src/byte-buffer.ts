/** `@dcl/ecs/dist/serialization/ByteBuffer`. */
export type { ByteBuffer } from '@diorama/ecs'
export { ReadWriteByteBuffer } from '@diorama/ecs/internal'
