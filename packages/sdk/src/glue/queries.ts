/** What the bundler makes a loop over `engine.getEntitiesWith` call. */
export { countEntities, queryColumn, queryEntities } from '@diorama/ecs/internal'
