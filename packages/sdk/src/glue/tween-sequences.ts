/** Steps the sequences that a composite holds. The bundler adds this where the scene's own code may never name them. */
import { createTweenSystem, engine } from '@diorama/ecs'

createTweenSystem(engine)
