/** The tags of a ScriptableScene, and their props. */
import type { Untyped } from '../core/untyped.js'

export type Vector2Component = { x: number; y: number }
export type Vector3Component = { x: number; y: number; z: number }

type Curve =
  'quadratic' | 'cubic' | 'quartic' | 'quintic' | 'sin' | 'exponential' | 'bounce' | 'elastic' | 'circular' | 'back'
export type TimingFunction = 'linear' | 'ease-in' | 'ease-out' | 'ease-in-out' | `${Curve}-${'in' | 'out' | 'inout'}`

/** In milliseconds. */
export type TransitionValue = { duration: number; timing?: TimingFunction; delay?: number }
export type TransitionComponent = Partial<
  Record<'position' | 'rotation' | 'scale' | 'color' | 'lookAt', TransitionValue>
>
export type SkeletalAnimationValue = { clip: string | number; loop?: boolean; weight?: number; playing?: boolean }
export type SoundComponent = {
  src: string
  loop?: boolean
  volume?: number
  playing?: boolean
  distanceModel?: string
  rolloffFactor?: number
}

export interface ClickEvent {
  elementId: string
  pointerId: number
}

export interface ISimplifiedNode {
  tag: string
  attrs: Record<string, Untyped>
  children: ISimplifiedNode[]
}

export interface EntityProps {
  id?: string
  key?: string | number
  position?: Vector3Component
  /** Euler angles, in degrees. */
  rotation?: Vector3Component
  scale?: Vector3Component | number
  lookAt?: Vector3Component
  visible?: boolean
  billboard?: number
  /** Of the first releases. Nothing collides unless it has `withCollisions`. */
  ignoreCollisions?: boolean
  withCollisions?: boolean
  transition?: TransitionComponent
  sound?: SoundComponent
  onClick?: (event: ClickEvent) => void
}

interface PrimitiveProps extends EntityProps {
  color?: string | number
  /** `#` and the id of a material. */
  material?: string
}

type Optional<Names extends string, Value> = Partial<Record<Names, Value>>

type RoundProps = PrimitiveProps &
  Optional<'radius' | 'radiusTop' | 'radiusBottom' | 'arc' | 'segmentsRadial' | 'segmentsHeight', number> & {
    openEnded?: boolean
  }

type TextProps = EntityProps & { value: string } & Optional<'textWrapping' | 'resizeToFit', boolean> &
  Optional<
    'color' | 'outlineColor' | 'shadowColor' | 'fontFamily' | 'fontWeight' | 'lineSpacing' | 'hAlign' | 'vAlign',
    string
  > &
  Optional<
    | 'fontSize'
    | 'opacity'
    | 'outlineWidth'
    | 'width'
    | 'height'
    | 'lineCount'
    | 'zIndex'
    | `shadow${'Blur' | 'OffsetX' | 'OffsetY'}`
    | `padding${'Top' | 'Right' | 'Bottom' | 'Left'}`,
    number
  >

type MaterialProps = { id: string } & Optional<'disableLighting' | 'hasAlpha', boolean> &
  Optional<
    | `${'albedo' | 'emissive' | 'reflectivity' | 'ambient' | 'reflection'}Color`
    | `${'albedo' | 'alpha' | 'emisive' | 'emissive' | 'bump' | 'refraction'}Texture`,
    string
  > &
  Optional<
    | 'alpha'
    | 'metallic'
    | 'roughness'
    | 'microSurface'
    | 'transparencyMode'
    | `${'direct' | 'emissive' | 'environment' | 'specular'}Intensity`,
    number
  >

type LackingTag =
  | 'obj-model'
  | 'system'
  | 'input-text'
  | 'ui'
  | `ui-${'container-rect' | 'container-stack' | 'text' | 'input' | 'slider' | 'image' | 'fullscreen'}`

declare global {
  namespace JSX {
    type Element = ISimplifiedNode
    type BaseEntity = EntityProps
    type MaterialEntity = PrimitiveProps
    interface IntrinsicAttributes {
      key?: string | number
    }
    interface IntrinsicElements extends Record<LackingTag, EntityProps & Record<string, unknown>> {
      scene: EntityProps
      entity: EntityProps
      box: PrimitiveProps
      sphere: PrimitiveProps
      plane: PrimitiveProps & { uvs?: number[] }
      circle: PrimitiveProps & Optional<'segments' | 'arc', number>
      cylinder: RoundProps
      cone: RoundProps
      text: TextProps
      'gltf-model': EntityProps & { src: string; skeletalAnimation?: SkeletalAnimationValue[] }
      video: EntityProps & { src: string } & Optional<'width' | 'height' | 'volume', number> &
        Optional<'play' | 'loop', boolean>
      material: MaterialProps
      'basic-material': { id: string; texture: string } & Optional<'samplingMode' | 'alphaTest', number>
    }
  }
}
