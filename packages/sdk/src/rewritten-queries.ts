/** What the bundler makes a loop over `engine.getEntitiesWith` call. */
export { queryEntities, queryRows } from '@diorama/ecs/internal'
