/** Makes the entities of a root `main.composite` on a host that does not load `main.crdt`. */
import { Composite, engine, type Entity, EntityMappingMode } from '@diorama/ecs'
import { compositeProvider } from '../composite-provider.js'
import { hooks } from '../hooks.js'

hooks.withoutEntities = () =>
  Composite.instance(engine, compositeProvider.getCompositeOrNull('main.composite')!, compositeProvider, {
    entityMapping: { type: EntityMappingMode.EMM_DIRECT_MAPPING, getCompositeEntity: (entity) => entity as Entity }
  })
