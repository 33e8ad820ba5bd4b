export * from '../ecs.js'
export { NetworkEntity as default } from '@diorama/ecs/components'
