import {
  PBParticleSystem_BlendMode as BlendMode,
  PBParticleSystem_PlaybackState as PlaybackState,
  PBParticleSystem_SimulationSpace as SimulationSpace,
  type PBColor4,
  type PBParticleSystem
} from '@diorama/ecs'
import * as three from 'three'
import type { Looks } from '../../frames.js'
import { toPoint } from '../stage/handedness.js'
import type { Lease } from '../stage/pool.js'
import type { Part, EntityView, Workshop } from '../stage/entity-view.js'
import { Emitter, lifetimeOf, MAX_PARTICLES, type Particle } from './emitter.js'

const LONGEST_SLICE_SECONDS = 1 / 30
/** After a longer gap, as in a hidden tab, only this much is caught up with. */
const MOST_CAUGHT_UP_SECONDS = 10
const WHITE = { r: 1, g: 1, b: 1, a: 1 }
const FORWARD = new three.Vector3(0, 0, 1)
const ZERO = { x: 0, y: 0, z: 0 }
const BLENDINGS = {
  [BlendMode.PSB_ALPHA]: three.NormalBlending,
  [BlendMode.PSB_ADD]: three.AdditiveBlending,
  [BlendMode.PSB_MULTIPLY]: three.MultiplyBlending
}

const VERTEX_SHADER = `
  attribute vec4 tint;
  attribute float tile;
  uniform vec2 tiles;
  varying vec4 shade;
  varying vec2 spot;
  void main() {
    shade = tint;
    spot = (uv + vec2(mod(tile, tiles.x), tiles.y - 1.0 - floor(tile / tiles.x))) / tiles;
    gl_Position = projectionMatrix * viewMatrix * instanceMatrix * vec4(position, 1.0);
  }`
/** Colours stay as the scene and the file give them, since nothing lights a particle. */
const FRAGMENT_SHADER = `
  uniform sampler2D picture;
  uniform bool hasPicture;
  varying vec4 shade;
  varying vec2 spot;
  void main() {
    vec4 colour = hasPicture ? shade * texture2D(picture, spot) : shade;
    gl_FragColor = vec4(colour.rgb * colour.a, colour.a);
  }`

const within = (range: { start: number; end: number } | undefined, share: number): number =>
  range ? three.MathUtils.lerp(range.start, range.end, share) : 1

function colourWithin(range: { start?: PBColor4; end?: PBColor4 } | undefined, share: number): number[] {
  const { start = WHITE, end = WHITE } = range ?? {}
  return (['r', 'g', 'b', 'a'] as const).map((part) => three.MathUtils.lerp(start[part], end[part], share))
}

const toQuaternion = ({ x, y, z, w } = { x: 0, y: 0, z: 0, w: 1 }): three.Quaternion =>
  new three.Quaternion(x, -y, -z, w).normalize()

/** A ParticleSystem, as one instanced square. */
export class Particles implements Part {
  private readonly emitter = new Emitter()
  private readonly uniforms = {
    picture: { value: null as three.Texture | null },
    hasPicture: { value: false },
    tiles: { value: new three.Vector2(1, 1) }
  }
  private readonly material = new three.ShaderMaterial({
    uniforms: this.uniforms,
    vertexShader: VERTEX_SHADER,
    fragmentShader: FRAGMENT_SHADER,
    transparent: true,
    premultipliedAlpha: true,
    depthWrite: false,
    side: three.DoubleSide
  })
  private mesh: three.InstancedMesh | undefined
  private source: string | undefined
  private image: Lease<unknown> | undefined
  /** The scene's time up to which the particles have moved. */
  private seconds: number

  constructor(
    private readonly view: EntityView,
    private readonly workshop: Workshop
  ) {
    const settings = view.looks.ParticleSystem!
    this.seconds = workshop.seconds - (settings.prewarm && settings.loop !== false ? lifetimeOf(settings) : 0)
  }

  update(written: Looks): void {
    const settings = written.ParticleSystem
    if (!settings) return
    const { blendMode = BlendMode.PSB_ALPHA, spriteSheet, maxParticles = 1000, texture } = settings
    this.material.blending = BLENDINGS[blendMode] ?? three.NormalBlending
    this.uniforms.tiles.value.set(spriteSheet?.tilesX || 1, spriteSheet?.tilesY || 1)
    if (settings.playbackState === PlaybackState.PS_STOPPED) this.emitter.reset()
    if (texture?.src !== this.source) this.usePicture(texture?.src)
    if (maxParticles > MAX_PARTICLES) this.workshop.assets.warn(`A system draws at most ${MAX_PARTICLES} particles.`)
    const capacity = Math.min(Math.max(maxParticles, 1), MAX_PARTICLES)
    if (capacity > (this.mesh?.instanceMatrix.count ?? 0)) this.makeMesh(capacity)
  }

  animate(): void {
    const { view, workshop, emitter } = this
    const settings = view.looks.ParticleSystem!
    const isInWorld = settings.simulationSpace === SimulationSpace.PSS_WORLD
    const corner = toPoint(ZERO, workshop.origin)
    const [position, rotation] = [new three.Vector3(), new three.Quaternion()]
    view.matrix.decompose(position, rotation, new three.Vector3())
    // The entity's scale bears on neither the particles nor the shape that they come from.
    const pose = new three.Matrix4().makeRotationFromQuaternion(rotation).setPosition(position.sub(corner))

    const isPlaying = (settings.playbackState ?? PlaybackState.PS_PLAYING) === PlaybackState.PS_PLAYING
    const due = isPlaying ? Math.min(workshop.seconds - this.seconds, MOST_CAUGHT_UP_SECONDS) : 0
    const slices = Math.ceil(due / LONGEST_SLICE_SECONDS)
    for (let i = 0; i < slices; i++) emitter.advance(settings, due / slices, pose, isInWorld)
    this.seconds = Math.max(this.seconds, workshop.seconds)
    const toStage = new three.Matrix4().makeTranslation(corner)
    this.draw(settings, isInWorld ? toStage : toStage.multiply(pose), rotation)
  }

  dispose(): void {
    this.usePicture(undefined)
    this.dropMesh()
    this.material.dispose()
  }

  private draw(settings: PBParticleSystem, toStage: three.Matrix4, entityTurn: three.Quaternion): void {
    const mesh = this.mesh!
    const { tint, tile } = mesh.geometry.attributes
    const { x: across, y: down } = this.uniforms.tiles.value
    const lifetime = lifetimeOf(settings)
    const start = toQuaternion(settings.initialRotation)
    const spin = new three.Euler().setFromQuaternion(toQuaternion(settings.rotationOverTime))
    const [matrix, place, size] = [new three.Matrix4(), new three.Vector3(), new three.Vector3()]
    const [turn, spun, angles] = [new three.Quaternion(), new three.Quaternion(), new three.Euler()]
    const facing = settings.billboard === false ? entityTurn : this.workshop.camera.quaternion
    const face = ({ velocity }: Particle): three.Quaternion =>
      settings.faceTravelDirection && velocity.lengthSq() > 0
        ? turn.setFromUnitVectors(FORWARD, velocity.clone().transformDirection(toStage))
        : turn.copy(facing)

    mesh.count = this.view.status.isOutOfBounds ? 0 : this.emitter.particles.length
    for (const [i, particle] of this.emitter.particles.entries()) {
      const { age, luck } = particle
      spun.setFromEuler(angles.set(spin.x * age, spin.y * age, spin.z * age))
      size.setScalar(within(settings.initialSize, luck[0]) * within(settings.sizeOverTime, age / lifetime))
      place.copy(particle.position).applyMatrix4(toStage)
      mesh.setMatrixAt(i, matrix.compose(place, face(particle).multiply(start).multiply(spun), size))
      const faded = colourWithin(settings.colorOverTime, age / lifetime)
      const [r, g, b, a] = colourWithin(settings.initialColor, luck[1]).map((part, k) => part * faded[k])
      tint.setXYZW(i, r, g, b, a)
      tile.setX(i, Math.floor(age * (settings.spriteSheet?.framesPerSecond ?? 30)) % (across * down))
    }
    mesh.instanceMatrix.needsUpdate = tint.needsUpdate = tile.needsUpdate = true
  }

  private makeMesh(capacity: number): void {
    this.dropMesh()
    const geometry = new three.PlaneGeometry()
      .setAttribute('tint', new three.InstancedBufferAttribute(new Float32Array(capacity * 4), 4))
      .setAttribute('tile', new three.InstancedBufferAttribute(new Float32Array(capacity), 1))
    this.mesh = Object.assign(new three.InstancedMesh(geometry, this.material, capacity), {
      frustumCulled: false,
      count: 0
    })
    this.view.group.add(this.mesh)
  }

  private dropMesh(): void {
    this.mesh?.geometry.dispose()
    this.mesh?.removeFromParent().dispose()
  }

  private usePicture(source: string | undefined): void {
    const { picture, hasPicture } = this.uniforms
    this.source = source
    this.image?.release()
    picture.value?.dispose()
    hasPicture.value = false
    const image = (this.image = source ? this.workshop.assets.image(source) : undefined)
    void image?.value.then((loaded) => {
      if (!loaded || image !== this.image) return
      picture.value = Object.assign(new three.Texture(loaded), { needsUpdate: true })
      hasPicture.value = true
    })
  }
}
