/** A parcel. */
export type Coords = { x: number; y: number }

/** Tells whether two parcels have the same coordinates. */
export function isEqual(a: Coords, b: Coords): boolean {
  return a.x === b.x && a.y === b.y
}

/** Whether parcels form one piece, joined by their sides. False for none, and if one is listed twice. */
export function areConnected(parcels: Coords[]): boolean {
  const unreached = new Set(parcels.map(({ x, y }) => `${x},${y}`))
  let reached = 0
  for (const waiting = parcels.slice(0, 1); waiting.length > 0;) {
    const { x, y } = waiting.pop()!
    if (!unreached.delete(`${x},${y}`)) continue
    reached++
    waiting.push({ x: x + 1, y }, { x: x - 1, y }, { x, y: y + 1 }, { x, y: y - 1 })
  }
  return reached > 0 && reached === parcels.length
}
