import { MathUtils, PointLight, SpotLight } from 'three'
import { toColor } from '../stage/handedness.js'
import type { Part, EntityView, Workshop } from '../stage/entity-view.js'

/** Each light adds to every shader, and each shadow takes a texture unit. */
const MAX_LIGHTS = 16
const MAX_SHADOWS = 3
const DEFAULT_CANDELAS = 16_000
/** The sun here is far weaker than a real one, and lamps are scaled to suit it. */
const CANDELAS_PER_UNIT = 400

/** A LightSource. */
export class Lamp implements Part {
  private light: PointLight | SpotLight | undefined

  constructor(
    private readonly view: EntityView,
    private readonly workshop: Workshop
  ) {}

  update(): void {
    const {
      type,
      color,
      range,
      shadow,
      shadowMaskTexture,
      active,
      intensity = DEFAULT_CANDELAS
    } = this.view.looks.LightSource!
    const { lights, assets } = this.workshop
    const isSpot = type?.$case === 'spot'
    if (active === false || this.light instanceof SpotLight !== isSpot) this.dispose()
    if (active === false) return
    if (!this.light && lights.size >= MAX_LIGHTS) return assets.warn(`Only ${MAX_LIGHTS} lights are drawn at a time.`)
    if (shadowMaskTexture?.tex) assets.warn("A light's shadowMaskTexture is not drawn.")

    const light = (this.light ??= isSpot ? new SpotLight() : new PointLight())
    const shadows = [...lights].filter((other) => other !== this && (other as Lamp).light?.castShadow).length
    lights.add(this)
    light.position.set(0, 0, 0)
    light.color = toColor(color ?? { r: 1, g: 1, b: 1 })
    light.intensity = intensity / CANDELAS_PER_UNIT
    light.distance = range !== undefined && range > 0 ? range : Math.max(intensity, 1) ** 0.25
    light.castShadow = shadow === true && shadows < MAX_SHADOWS
    light.shadow.normalBias = 0.05
    if (shadow && !light.castShadow) assets.warn(`Only ${MAX_SHADOWS} lights cast shadows at a time.`)
    if (isSpot && light instanceof SpotLight) {
      const { innerAngle = 21.8, outerAngle = 30 } = type.spot
      light.angle = MathUtils.degToRad(MathUtils.clamp(outerAngle, 1, 179) / 2)
      light.penumbra = MathUtils.clamp(1 - innerAngle / outerAngle || 0, 0, 1)
      light.add(light.target).target.position.set(0, 0, 1)
    }
    this.view.group.add(light)
  }

  dispose(): void {
    this.light = void this.light?.removeFromParent().dispose()
    this.workshop.lights.delete(this)
  }
}
