export * from '../ecs.js'
export { Name as default } from '@diorama/ecs/components'
