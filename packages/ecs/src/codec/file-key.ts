/** Explorers find a file in any letter case, and with either kind of slash. Two paths with one key name one file. */
export function fileKeyOf(path: string): string {
  const parts: string[] = []
  for (const part of path.normalize().toLowerCase().split(/[\\/]/)) {
    // A step out of the scene's folder is kept, so that such a path matches none of the scene's files.
    if (part === '..' && parts.length > 0 && parts[parts.length - 1] !== '..') parts.pop()
    else if (part !== '.' && part !== '') parts.push(part)
  }
  return parts.join('/')
}
