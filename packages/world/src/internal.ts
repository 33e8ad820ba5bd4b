/** For Diorama's other packages. It may change. */
export { PARCEL_METRES } from './bounds.js'
export { cornerOf, parcelsOf, spawnOf } from './layout.js'
export { centerOf } from './math/box.js'
export { anglesToward, fromAngles, rotate, toAngles, toRotation } from './math/rotation.js'
export * from './math/vector.js'
export { isFor, isInRange, isProximity, rangeOf } from './pointer-rules.js'
export { loadGeometry } from './geometry/shapes.js'
export { GRAVITY } from './players/movement.js'
