/** Source maps are not shipped, and tools such as vitest print a stack for each file that names a missing one. */
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const MAP_COMMENT = /\/\/# sourceMappingURL=(\S+\.map)\s*$/

export function removeDanglingMapComments(folder: string): void {
  for (const name of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    const path = join(folder, name)
    if (!/\.[cm]?[jt]s$/.test(name) || !statSync(path).isFile()) continue
    const text = readFileSync(path, 'utf8')
    const comment = MAP_COMMENT.exec(text)
    if (comment && !existsSync(join(dirname(path), comment[1]))) writeFileSync(path, text.slice(0, comment.index))
  }
}
