/** `@dcl/ecs/dist/components`: each core component's definer, which takes an engine. */
export * from '@diorama/ecs/components'
export type {
  AudioAnalysisView,
  GrowOnlyValueSetComponentDefinition,
  GSetComponentGetter,
  LastWriteWinElementSetComponentDefinition,
  LwwComponentGetter
} from '@diorama/ecs'
