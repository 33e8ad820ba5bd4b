export * from '../ecs.js'
export { CreatedBy as default } from '@diorama/ecs/components'
