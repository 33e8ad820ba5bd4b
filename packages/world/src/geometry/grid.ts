import { type Box, overlaps } from '../math/box.js'

/**
 * Finds the items whose boxes overlap a box, at a cost that depends on what is near and not on how much exists.
 * Rapier's own index is brought up to date only by a physics step, which visits every collider.
 *
 * An item sits in one cell, that of its lowest corner, on the finest level whose cells are larger than the item. A
 * search therefore also looks one cell lower on each axis.
 */
export class Grid<T> {
  private readonly levels = new Map<number, Level<T>>()
  private readonly entries = new Map<T, Entry<T>>()

  /** Adds an item, or moves it. */
  set(item: T, box: Box): void {
    const extent = Math.max(box[3] - box[0], box[4] - box[1], box[5] - box[2])
    let size = SMALLEST_CELL
    while (size < extent) size *= LEVEL_RATIO
    const key = cellKey(Math.floor(box[0] / size), Math.floor(box[1] / size), Math.floor(box[2] / size))

    const entry = this.entries.get(item) ?? { item, box, size: 0, key: 0 }
    entry.box = box
    if (entry.size === size && entry.key === key) return

    this.delete(item)
    const level = this.levels.get(size) ?? new Map<number, Entry<T>[]>()
    const cell = level.get(key) ?? []
    cell.push(Object.assign(entry, { size, key }))
    this.levels.set(size, level.set(key, cell))
    this.entries.set(item, entry)
  }

  delete(item: T): void {
    const entry = this.entries.get(item)
    if (!entry) return
    this.entries.delete(item)
    const level = this.levels.get(entry.size)!
    const cell = level.get(entry.key)!
    cell[cell.indexOf(entry)] = cell[cell.length - 1]
    cell.pop()
    if (cell.length === 0) level.delete(entry.key)
    if (level.size === 0) this.levels.delete(entry.size)
  }

  search(box: Box): T[] {
    const found: T[] = []
    const collect = (cell: Entry<T>[] | undefined): void => {
      if (cell) for (const entry of cell) if (overlaps(entry.box, box)) found.push(entry.item)
    }
    for (const [size, level] of this.levels) {
      const x0 = Math.floor(box[0] / size) - 1
      const y0 = Math.floor(box[1] / size) - 1
      const z0 = Math.floor(box[2] / size) - 1
      const columns = Math.floor(box[3] / size) - x0 + 1
      const layers = Math.floor(box[4] / size) - y0 + 1
      const rows = Math.floor(box[5] / size) - z0 + 1
      if (columns * layers * rows < level.size && Math.max(columns, layers, rows) < KEY_RANGE) {
        for (let x = 0; x < columns; x++) {
          for (let y = 0; y < layers; y++)
            for (let z = 0; z < rows; z++) collect(level.get(cellKey(x0 + x, y0 + y, z0 + z)))
        }
      } else {
        level.forEach(collect)
      }
    }
    return found
  }
}

interface Entry<T> {
  readonly item: T
  box: Box
  size: number
  key: number
}

type Level<T> = Map<number, Entry<T>[]>

const SMALLEST_CELL = 4
const LEVEL_RATIO = 4
/** Cells this far apart share a key, which costs a few box tests and keeps keys small integers. */
const KEY_RANGE = 1024

const cellKey = (x: number, y: number, z: number): number => (x & 1023) | ((y & 1023) << 10) | ((z & 1023) << 20)
