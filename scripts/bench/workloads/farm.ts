// Rules over 2,000 plots: queries of several densities, lookups inside loops, timers and change listeners.
import { engine, Schemas, timers, Transform } from '@dcl/sdk/ecs'

const Plot = engine.defineComponent('bench::Plot', { water: Schemas.Float, fertility: Schemas.Float })
const Crop = engine.defineComponent('bench::Crop', { growth: Schemas.Float })
const Weeds = engine.defineComponent('bench::Weeds', {})

export function main() {
  const barn = engine.addEntity()
  Transform.create(barn)
  for (let i = 0; i < 2000; i++) {
    const plot = engine.addEntity()
    Plot.create(plot, { water: 1 + (i % 4), fertility: 1 / (1 + (i % 3)) })
    if (i % 8 === 0) Crop.create(plot)
    if (i % 80 === 0) Crop.onChange(plot, (crop) => (Transform.getMutable(barn).scale.y += crop!.growth))
    if (i % 100 === 0) timers.setInterval(() => Weeds.deleteFrom(plot) ?? Weeds.create(plot), 250 + i)
  }
  engine.addSystem((dt) => {
    let water = 0
    for (const [, plot] of engine.getEntitiesWith(Plot)) water += plot.water
    for (const [plot] of engine.getEntitiesWith(Crop)) {
      if (!Weeds.has(plot)) Crop.getMutable(plot).growth += Plot.get(plot).fertility * dt
    }
    Transform.getMutable(barn).position.y = water / 1000
  })
}
