/** Packs the two packages that a switched project keeps among its own files, so that it installs on any machine. */
import { createHash } from 'node:crypto'
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { ProjectError } from '@diorama/build'
import { PACKAGE_ROOT } from '../package-root.js'
import { npm } from './npm.js'
import { thinPackageFiles } from './thin-package.js'

export interface Tarball {
  /** The name that it is installed under. */
  name: string
  /** From the project's folder. It changes with the contents, because npm goes by the name to decide what to install anew. */
  path: string
  bytes: Buffer
}

async function pack(name: string, fill: (dir: string) => void): Promise<Tarball> {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-pack-'))
  try {
    fill(dir)
    await npm(dir, 'pack')
    const bytes = readFileSync(
      join(
        dir,
        readdirSync(dir).find((file) => file.endsWith('.tgz'))!
      )
    )
    const digest = createHash('sha256').update(bytes).digest('hex').slice(0, 8)
    return { name, path: `vendor/diorama-as-${name.slice(1).replace('/', '-')}-${digest}.tgz`, bytes }
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}

export async function packTarballs(): Promise<Tarball[]> {
  const manifest = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'package.json'), 'utf8'))
  if (!existsSync(join(PACKAGE_ROOT, 'dist/api')))
    throw new ProjectError(`Diorama has not been laid out for packing. Run "npm run prepare" in ${PACKAGE_ROOT}.`)
  // The Hub replaces a plain version that is behind the official one, and leaves one with a suffix alone. Ranges ignore it.
  const version = manifest.version.replace(/(\+.*)?$/, '+diorama')
  const shipped = {
    ...manifest,
    version,
    scripts: undefined,
    workspaces: undefined,
    devDependencies: undefined,
    overrides: undefined
  }
  return [
    await pack('@dcl/sdk', (dir) => {
      for (const part of [...manifest.files, 'README.md', 'LICENSE'])
        if (existsSync(join(PACKAGE_ROOT, part)))
          cpSync(join(PACKAGE_ROOT, part), join(dir, part), { recursive: true, dereference: true })
      writeFileSync(join(dir, 'package.json'), JSON.stringify(shipped, null, 2))
    }),
    await pack('@dcl/sdk-commands', (dir) => {
      for (const [path, text] of Object.entries(thinPackageFiles(version))) {
        mkdirSync(dirname(join(dir, path)), { recursive: true })
        writeFileSync(join(dir, path), text)
      }
    })
  ]
}
