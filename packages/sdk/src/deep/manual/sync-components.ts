export * from '../ecs.js'
export { SyncComponents as default } from '@diorama/ecs/components'
