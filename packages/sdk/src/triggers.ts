export {
  ColliderLayer,
  type PBTriggerArea,
  type PBTriggerAreaResult,
  TriggerArea,
  type TriggerAreaEvent,
  type TriggerAreaEventsSystem,
  triggerAreaEventsSystem,
  type TriggerAreaEventSystemCallback,
  TriggerAreaEventType,
  TriggerAreaMeshType,
  TriggerAreaResult
} from '@diorama/ecs'
