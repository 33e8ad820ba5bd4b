/** What the bundler wraps a system in, so that its errors have its name after minification. */
export { labelSystem } from '@diorama/ecs/internal'
