import { MAX_STATIC_COMPONENT, componentsWith } from '@diorama/ecs/internal'
import { type Simulation, SystemTimes } from '@diorama/host'
import { core, FIRST_SCENE_ENTITY } from '@diorama/world'
import { countUsage, lowestLimits, USAGE_KINDS } from '@diorama/world/internal'
import type { Inspection } from '../frames.js'
import { read } from './view.js'

/** The inspector lists any other core component as not drawn, one of a newer protocol too. */
const HANDLED = new Set(
  (['simulated', 'stepped', 'look', 'drawn'] as const).flatMap(componentsWith).map((name) => core[name].componentId)
)

/** What ticks have cost since the last inspection. */
export class Costs {
  private ticks = 0
  private milliseconds = 0
  private bytes = 0
  readonly systems = new SystemTimes()

  addTick(milliseconds: number, bytes: number): void {
    this.ticks++
    this.milliseconds += milliseconds
    this.bytes += bytes
  }

  get averages(): Pick<Inspection, 'tickMs' | 'systems' | 'bytes'> {
    const ticks = Math.max(1, this.ticks)
    return {
      tickMs: this.milliseconds / ticks,
      bytes: this.bytes / ticks,
      systems: this.systems.perTick(ticks).map(({ name, meanMs }) => [name, meanMs])
    }
  }
}

export function inspect(
  { world, catalog }: Simulation,
  selected: number | undefined
): Pick<Inspection, 'entities' | 'selected' | 'undrawn' | 'budgets'> {
  const undrawn = new Map<string, number>()
  const entities = world.state.entities().map((id) => {
    const ids = world.state.componentIds(id)
    const names = ids.map((each) => catalog.nameOf(each) ?? `component ${each}`)
    ids.forEach((each, i) => {
      if (each < MAX_STATIC_COMPONENT && !HANDLED.has(each)) undrawn.set(names[i], (undrawn.get(names[i]) ?? 0) + 1)
    })
    const isReserved = (id & 0xffff) < FIRST_SCENE_ENTITY
    const given = isReserved
      ? (read(world, id, 'AvatarBase')?.name ?? ['root', 'player', 'camera'][id])
      : read(world, id, 'Name')?.value
    return {
      id,
      parent: read(world, id, 'UiTransform')?.parent ?? world.parentOf(id),
      name: given ?? `(${names.filter((name) => name !== 'Transform').join(', ') || 'Transform'})`,
      isOutOfBounds: !isReserved && !world.isHidden(id) && !world.isOn(id)
    }
  })
  const [{ total }, limits] = [countUsage(world), lowestLimits(world.parcelCount)]
  return {
    entities,
    budgets: USAGE_KINDS.map((kind) => ({ kind, used: total[kind], limit: limits[kind] })),
    undrawn: [...undrawn],
    selected:
      selected === undefined
        ? undefined
        : { id: selected, components: catalog.read(world.state, selected), ...world.extentsOf(selected) }
  }
}
