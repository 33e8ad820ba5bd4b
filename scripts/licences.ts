/** Collects the licences of the libraries that went into a bundle, since each asks to be passed on with its code. */
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'

export function bundledLicences(inputs: string[]): string {
  const folders = inputs.flatMap((path) => /^[^:]*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])
  return [...new Set(folders)]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
      const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each))
      return `=== ${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`
    })
    .join('\n')
}
