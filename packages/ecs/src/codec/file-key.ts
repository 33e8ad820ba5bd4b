/** Explorers find a file in any letter case, and with either kind of slash. */
export function fileKeyOf(path: string): string {
  const parts: string[] = []
  for (const part of path.normalize().toLowerCase().split(/[\\/]/)) {
    if (part === '..') parts.pop()
    else if (part !== '.' && part !== '') parts.push(part)
  }
  return parts.join('/')
}
