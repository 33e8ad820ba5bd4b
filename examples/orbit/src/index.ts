import { engine, Material, MeshRenderer, Name, Schemas, Transform } from '@dcl/sdk/ecs'
import { Color4, Vector3 } from '@dcl/sdk/math'

const Orbit = engine.defineComponent('orbit::Orbit', {
  radius: Schemas.Float,
  yearSeconds: Schemas.Float,
  years: Schemas.Float
})

const PLANETS = [
  { name: 'Cinder', radius: 2, yearSeconds: 1.2, color: Color4.Red() },
  { name: 'Moss', radius: 4, yearSeconds: 2.5, color: Color4.Green() },
  { name: 'Frost', radius: 6, yearSeconds: 6, color: Color4.Blue() }
]

function movePlanets(dt: number) {
  for (const [planet, { radius, yearSeconds, years }] of engine.getEntitiesWith(Orbit)) {
    const now = (Orbit.getMutable(planet).years += dt / yearSeconds)
    const { position } = Transform.getMutable(planet)
    position.x = radius * Math.cos(now * 2 * Math.PI)
    position.z = radius * Math.sin(now * 2 * Math.PI)
    if (Math.floor(now) > Math.floor(years))
      console.log(`${Name.get(planet).value} has finished year ${Math.floor(now)}.`)
  }
}

export function main() {
  const sun = engine.addEntity()
  Transform.create(sun, { position: Vector3.create(8, 3, 8) })
  MeshRenderer.setSphere(sun)
  Material.setBasicMaterial(sun, { diffuseColor: Color4.Yellow() })

  for (const { name, radius, yearSeconds, color } of PLANETS) {
    const planet = engine.addEntity()
    Name.create(planet, { value: name })
    Orbit.create(planet, { radius, yearSeconds })
    Transform.create(planet, { parent: sun, scale: Vector3.create(0.4, 0.4, 0.4) })
    MeshRenderer.setSphere(planet)
    Material.setPbrMaterial(planet, { albedoColor: color })
  }
  engine.addSystem(movePlanets)
  console.log(`${PLANETS.length} planets are in orbit.`)
}
