// Installs what is missing, then builds. Plain JavaScript, since it runs before anything is installed.
import { execSync } from 'node:child_process'
import { statSync } from 'node:fs'

/** @type {(path: string) => number} */
const modifiedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

try {
  if (modifiedAt('node_modules/.package-lock.json') < modifiedAt('package-lock.json')) {
    execSync('npm ci --include=dev --no-audit --no-fund', { stdio: 'inherit' })
  }
  execSync('npm run -s build', { stdio: 'inherit' })
} catch {
  // The failed command has already said why.
  process.exit(1)
}
