export * from '../ecs.js'
export { NetworkParent as default } from '@diorama/ecs/components'
