import { PLAYER } from '@diorama/world'
import { CapsuleGeometry, Group, Mesh, MeshStandardMaterial, Object3D, SphereGeometry, Vector3 } from 'three'
import { toColor } from '../stage/handedness.js'
import type { Part, EntityView, Workshop } from '../stage/entity-view.js'
import { TextPlane } from './label.js'

const TORSO = new CapsuleGeometry(0.2, 0.32).scale(1, 1, 0.7)
const HEAD = new SphereGeometry(0.16)
const HAIR = new SphereGeometry(0.17, 16, 8, 0, Math.PI * 2, 0, 1.5).rotateX(-0.5)
const EYE = new SphereGeometry(0.022, 8, 6)
/** A limb has its origin at its top, about which it swings. */
const LIMB = new CapsuleGeometry(0.075, 0.7).translate(0, -0.42, 0)
const HEAD_HEIGHT = 1.62
const TAG_HEIGHT = 2.05
/** A camera that is nearer than this to the head would look at its inside. */
const PERSONAL_METRES = 0.6
const RAISED_RADIANS = 2.4
const STRIDES_PER_SECOND = 1.7

const hueOf = (name: string): number => [...name].reduce((hue, letter) => (hue + letter.charCodeAt(0) * 0.381) % 1, 0)

/** A plain figure with a name tag, for a player or an AvatarShape. */
export class Avatar implements Part {
  private readonly body = new Group()
  private readonly tag = new Object3D()
  private readonly textPlane = new TextPlane()
  private readonly limbs: Mesh[]
  private readonly paints = [0, 0, 0, 0x2b3245].map((color) => new MeshStandardMaterial({ color, roughness: 0.8 }))
  private lastPosition: Vector3 | undefined
  private name: string | undefined
  private swing = 0
  private phase = 0

  constructor(
    private readonly view: EntityView,
    private readonly workshop: Workshop
  ) {
    const [shirt, skin, hair, dark] = this.paints
    const add = (geometry: Mesh['geometry'], paint: MeshStandardMaterial, x: number, y: number, z = 0): Mesh => {
      const mesh = Object.assign(new Mesh(geometry, paint), { castShadow: true })
      mesh.position.set(x, y, z)
      this.body.add(mesh)
      return mesh
    }
    add(TORSO, shirt, 0, 1.12)
    add(HEAD, skin, 0, HEAD_HEIGHT)
    add(HAIR, hair, 0, HEAD_HEIGHT)
    for (const x of [-0.06, 0.06]) add(EYE, dark, x, HEAD_HEIGHT, 0.14)
    this.limbs = [
      add(LIMB, dark, -0.1, 0.85),
      add(LIMB, dark, 0.1, 0.85),
      add(LIMB, shirt, 0.27, 1.4),
      add(LIMB, shirt, -0.27, 1.4)
    ]
    for (const arm of this.limbs.slice(2)) arm.scale.setScalar(0.78)
    this.tag.add(this.textPlane).position.y = TAG_HEIGHT
    view.group.add(this.body.add(this.tag))
  }

  update(): void {
    const { AvatarBase, AvatarShape, AvatarNametag } = this.view.looks
    const { name = 'NPC', skinColor, hairColor } = AvatarShape ?? AvatarBase!
    const [shirt, skin, hair] = this.paints
    if (AvatarShape?.wearables.length)
      this.workshop.assets.warn('Wearables are not drawn: they are not part of the scene.')
    shirt.color.setHSL(this.view.status.isOutOfBounds && AvatarShape ? 0 : hueOf(name), 0.7, 0.35)
    skin.color = toColor(skinColor ?? { r: 0.8, g: 0.6, b: 0.46 })
    hair.color = toColor(hairColor ?? { r: 0.28, g: 0.14, b: 0 })
    const plate = AvatarNametag?.label.replaceAll('\n', ' ')
    const { r, g, b } = AvatarNametag?.labelColor ?? { r: 1, g: 1, b: 1 }
    const text = plate ? `<color=#${toColor({ r, g, b }).getHexString()}>${plate}</color>\n${name}\n` : name
    if (text !== this.name)
      this.textPlane.write({ text, fontSize: 1.6, outlineWidth: 0.5, outlineColor: { r: 0, g: 0, b: 0 } })
    this.name = text
  }

  animate(seconds: number): void {
    const { camera } = this.workshop
    const position = new Vector3().setFromMatrixPosition(this.view.matrix)
    const speed = position.distanceTo(this.lastPosition ?? position) / seconds
    this.lastPosition = position.clone()
    this.swing += ((speed > 0.3 ? 0.7 : 0) - this.swing) * Math.min(1, seconds * 10)
    this.phase += seconds * STRIDES_PER_SECOND * Math.PI * 2
    this.limbs.forEach((limb, i) => (limb.rotation.x = Math.sin(this.phase + i * Math.PI) * this.swing))
    // Every emote is drawn as a wave of both arms.
    const { isEmoting, hidesNameTag } = this.view.status
    const raised = isEmoting ? RAISED_RADIANS + Math.sin(this.phase) / 3 : 0
    this.limbs.slice(2).forEach((arm, i) => (arm.rotation.z = i === 0 ? raised : -raised))
    position.y += HEAD_HEIGHT
    // Each scene of a workspace has the players, and only the one that the player is in shows them.
    const isDrawnElsewhere = !this.workshop.showsPlayers && !this.view.looks.AvatarShape
    this.body.visible = !isDrawnElsewhere && position.distanceTo(camera.position) > PERSONAL_METRES
    this.tag.visible = this.view.entity !== PLAYER && !hidesNameTag
    this.tag.lookAt(
      position
        .setY(position.y + TAG_HEIGHT - HEAD_HEIGHT)
        .multiplyScalar(2)
        .sub(camera.position)
    )
  }

  dispose(): void {
    this.body.removeFromParent()
    for (const each of [this.textPlane, ...this.paints]) each.dispose()
  }
}
