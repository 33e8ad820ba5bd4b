import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

const rootAbove = (dir: string): string =>
  existsSync(join(dir, 'bin/locate.js')) || dir === dirname(dir) ? dir : rootAbove(dirname(dir))

/** The folder of the one package that users install, or of a checkout. */
export const PACKAGE_ROOT = rootAbove(dirname(fileURLToPath(import.meta.url)))
