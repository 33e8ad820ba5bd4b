import * as three from 'three'

/** By the height of the sun, from -1 to 1. */
const PALETTES = [
  { height: -0.2, zenith: '#070b22', horizon: '#232c55', light: '#8fa5ff', strength: 0.5 },
  { height: 0.05, zenith: '#41508f', horizon: '#f7b489', light: '#ffab70', strength: 1.8 },
  { height: 0.45, zenith: '#3b82dd', horizon: '#d3e7f7', light: '#fff3df', strength: 2.6 }
]
const SECONDS_PER_DAY = 86_400
/** Lighting by a new sky is costly, so the sky changes only once in this long. */
const PERIOD_SECONDS = 600
const SHADOW_METRES = 40
const SHADOW_PIXELS = 2048

/** The sky, the sun or the moon, and the light and shadows that they give. */
export class Sky {
  private readonly sun = new three.DirectionalLight()
  private readonly toSun = new three.Vector3()
  private readonly fog = new three.Fog(0, 120, 700)
  private period: number | undefined

  constructor(private readonly scene: three.Scene) {
    const { shadow } = Object.assign(this.sun, { castShadow: true })
    const half = SHADOW_METRES
    Object.assign(shadow.camera, { left: -half, right: half, top: half, bottom: -half, far: half * 6 })
    Object.assign(shadow, { normalBias: 0.05, bias: -0.0002, radius: 2 }).mapSize.setScalar(SHADOW_PIXELS)
    scene.add(this.sun, this.sun.target, new three.AmbientLight(0xfff0dc, 0.6)).fog = this.fog
    scene.environmentIntensity = 0.7
  }

  setTime(secondsOfDay: number): void {
    const period = Math.round(secondsOfDay / PERIOD_SECONDS)
    if (period === this.period) return
    this.period = period
    const angle = ((period * PERIOD_SECONDS) / SECONDS_PER_DAY - 0.25) * 2 * Math.PI
    const height = Math.sin(angle)
    const [low, high] = height < PALETTES[1].height ? PALETTES : PALETTES.slice(1)
    const share = three.MathUtils.smoothstep(height, low.height, high.height)
    const mix = (name: 'zenith' | 'horizon' | 'light'): three.Color =>
      new three.Color(low[name]).lerp(new three.Color(high[name]), share)

    // It rises in the east and passes through the south. By night the moon stands opposite.
    this.toSun.set(-Math.cos(angle) * Math.sign(height || 1), Math.max(Math.abs(height), 0.3), -0.6).normalize()
    this.sun.color = mix('light')
    this.sun.intensity = three.MathUtils.lerp(low.strength, high.strength, share)
    this.fog.color = mix('horizon')
    this.scene.environment?.dispose()
    this.scene.background = this.scene.environment = gradient(mix('zenith'), mix('horizon'))
  }

  /** Shadows cover what lies ahead of the camera. They move in whole metres, so that their edges do not swim. */
  follow(camera: three.Camera): void {
    const ahead = camera.getWorldDirection(new three.Vector3()).multiplyScalar(SHADOW_METRES / 2)
    const { position } = this.sun.target
    if (ahead.add(camera.position).distanceTo(position) > SHADOW_METRES / 4) position.copy(ahead.round())
    this.sun.position.copy(position).addScaledVector(this.toSun, SHADOW_METRES * 3)
  }
}

function gradient(zenith: three.Color, horizon: three.Color): three.Texture {
  const canvas = Object.assign(document.createElement('canvas'), { width: 256, height: 128 })
  const pen = canvas.getContext('2d')!
  const fill = pen.createLinearGradient(0, 0, 0, canvas.height)
  const ground = horizon.clone().multiply(new three.Color('#9a9a80'))
  const stops = [
    [0.15, zenith],
    [0.49, horizon],
    [0.54, horizon],
    [0.7, ground]
  ] as const
  for (const [at, color] of stops) fill.addColorStop(at, color.getStyle())
  pen.fillStyle = fill
  pen.fillRect(0, 0, canvas.width, canvas.height)
  const settings = { mapping: three.EquirectangularReflectionMapping, colorSpace: three.SRGBColorSpace }
  return Object.assign(new three.CanvasTexture(canvas), settings)
}
