export * from '../ecs.js'
export { Tags as default } from '@diorama/ecs/components'
