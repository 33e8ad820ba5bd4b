/** From tags and props to the components of the class API. */
import NAMED_COLORS from 'color-name'
import { Color3 } from 'ecs-math-classes'
import { AnimationState, Animator } from '../components/animator.js'
import { AudioClip, AudioSource } from '../components/audio.js'
import { BasicMaterial, Material } from '../components/materials.js'
import * as shapes from '../components/shapes.js'
import { TextShape } from '../components/text.js'
import { Texture } from '../components/textures.js'
import { warnOfLack } from '../core/reports.js'
import type { ISimplifiedNode, SkeletalAnimationValue, SoundComponent } from './props.js'

type Props = ISimplifiedNode['attrs']

const PRIMITIVES: Record<string, (new () => shapes.Shape) | undefined> = {
  box: shapes.BoxShape,
  sphere: shapes.SphereShape,
  plane: shapes.PlaneShape,
  video: shapes.PlaneShape,
  circle: shapes.CircleShape,
  cylinder: shapes.CylinderShape,
  cone: shapes.ConeShape
}
const SUCCESSORS: Record<string, string | undefined> = {
  'obj-model': 'export the model as glTF, and use a GltfContainer',
  system: "a scene is one bundle, so import that script's parts"
}
/** The old default of 100 gives letters of about 0.2 m. */
const FONT_SIZE = { usual: 100, factor: 1 / 50 }

/** From `#rgb`, `#rrggbb`, a name of CSS, or a number such as `0xff8800`. */
export function colorOf(given: string | number): Color3 {
  const named: unknown = NAMED_COLORS[String(given).toLowerCase() as keyof typeof NAMED_COLORS]
  if (Array.isArray(named)) return Color3.FromInts(named[0], named[1], named[2])
  const hex = typeof given === 'number' ? given.toString(16).padStart(6, '0') : String(given).replace(/^#/, '')
  if (!/^([\da-f]{3}){1,2}$/i.test(hex)) throw new Error(`"${given}" is not a colour. Write it like "#ff8800".`)
  return Color3.FromHexString(`#${hex.length === 3 ? hex.replace(/./g, '$&$&') : hex}`)
}

/** Copies the props that the component has a field for. */
function filled<T extends object>(component: T, props: Props): T {
  for (const [name, value] of Object.entries(props)) {
    if (value === undefined || value === null || !Object.keys(component).includes(name)) continue
    const converted = /color$/i.test(name) ? colorOf(value) : /texture$/i.test(name) ? new Texture(value, props) : value
    Object.assign(component, { [name]: converted })
  }
  return component
}

function warnOfProps(owner: string, props: object, names: string[], successor: string): void {
  for (const name of names) if (name in props) warnOfLack(`The "${name}" of ${owner}`, successor)
}

/** Nothing for a tag that only groups others. */
export function shapeOf(tag: string, props: Props): shapes.Shape | TextShape | undefined {
  const Primitive = PRIMITIVES[tag]
  if (Primitive) return filled(new Primitive(), { uvs: [], ...props, withCollisions: props.withCollisions ?? false })
  if (tag === 'gltf-model') return new shapes.GLTFShape(props.src)
  if (tag === 'text') {
    warnOfProps('<text>', props, ['fontFamily', 'zIndex'], 'see the fields of TextShape')
    const fontSize = (props.fontSize ?? FONT_SIZE.usual) * FONT_SIZE.factor
    return filled(new TextShape(), {
      ...props,
      fontSize,
      hTextAlign: props.hAlign,
      vTextAlign: props.vAlign,
      billboard: false
    })
  }
  if (tag !== 'scene' && tag !== 'entity') warnOfLack(`<${tag}>`, SUCCESSORS[tag] ?? 'use the screen UI of react-ecs')
}

export function materialOf({ tag, attrs }: ISimplifiedNode): Material | BasicMaterial {
  if (tag === 'basic-material')
    return filled(new BasicMaterial(), { ...attrs, samplingMode: (attrs.samplingMode ?? 2) - 1 })
  const lacking = ['ambientColor', 'reflectionColor', 'refractionTexture', 'environmentIntensity', 'disableLighting']
  warnOfProps('<material>', attrs, lacking, 'see setPbrMaterial and setBasicMaterial')
  const material = filled(new Material(), { emissiveTexture: attrs.emisiveTexture, ...attrs })
  if (attrs.alpha !== undefined) material.albedoColor = colorOf(attrs.albedoColor ?? '#fff').toColor4(attrs.alpha)
  return material
}

export function animatorOf(clips: SkeletalAnimationValue[]): Animator {
  const animator = new Animator()
  for (const { clip, loop = true, weight = 1, playing = false } of clips) {
    if (typeof clip === 'number') warnOfLack('The number of a clip', 'an Animator names its clips')
    else animator.addClip(Object.assign(new AnimationState(clip, { looping: loop, weight }), { playing }))
  }
  return animator
}

export function soundOf(sound: SoundComponent): AudioSource {
  warnOfProps('a sound', sound, ['distanceModel', 'rolloffFactor'], 'an AudioSource fades in one way')
  return filled(new AudioSource(new AudioClip(sound.src)), { playing: true, ...sound })
}
