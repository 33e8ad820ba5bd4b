export * from '@diorama/ecs'
export { inputSystem as Input, MeshRenderer as MeshShape } from '@diorama/ecs'
export { AvatarAnchorPoint, PlaneShape } from './guide-names.js'
