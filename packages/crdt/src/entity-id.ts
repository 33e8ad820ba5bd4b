/** An entity id is a number in its low 16 bits and a version in its high 16 bits, unsigned. */

export function entityNumber(entityId: number): number {
  return entityId & 0xffff
}

export function entityVersion(entityId: number): number {
  return entityId >>> 16
}

export function toEntityId(number: number, version: number): number {
  return ((number & 0xffff) | (version << 16)) >>> 0
}
