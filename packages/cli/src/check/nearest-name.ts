/** How many letters must be added, removed, changed or swapped. It gives up with `Infinity` beyond `most`. */
function editsBetween(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return Infinity
  let [older, old] = [[] as number[], Array.from({ length: b.length + 1 }, (_, j) => j)]
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const isSwap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const changed = old[j - 1] + Number(a[i - 1] !== b[j - 1])
      row[j] = Math.min(old[j] + 1, row[j - 1] + 1, changed, isSwap ? older[j - 2] + 1 : Infinity)
    }
    if (Math.min(...row) > most) return Infinity
    older = old
    old = row
  }
  return old[b.length]
}

/** The name that is fewest edits from `wanted`, if that is few enough for a slip of the hand. */
export function nearestName(
  wanted: string,
  names: Iterable<string>,
  mostEdits = Math.max(1, Math.min(3, Math.floor(wanted.length / 3)))
): string | undefined {
  let nearest: string | undefined
  for (const name of names) {
    const edits = editsBetween(wanted, name, mostEdits)
    if (edits <= mostEdits) [nearest, mostEdits] = [name, edits - 1]
  }
  return nearest
}
