import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import type { PBMainCamera } from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

/** Some renderers give the camera an empty MainCamera at the start and others do not, so `create` replaces an empty one. */
export const MainCamera = /* @__PURE__ */ withHelpers<LwwHost, Lww<PBMainCamera>, Lww<PBMainCamera>>(
  plain.MainCamera,
  ({ create, createOrReplace, getOrNull }) => ({
    create: (entity: Entity, value?: PBMainCamera) =>
      (getOrNull(entity)?.virtualCameraEntity === undefined ? createOrReplace : create)(entity, value)
  })
)
