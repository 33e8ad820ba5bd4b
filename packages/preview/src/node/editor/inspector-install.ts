/** Finds the project's own `@dcl/inspector`. It has no licence that lets Diorama ship it, so authors install it. */
import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { installedDir, isFile, ProjectError } from '@diorama/build'

/** The version that the tests run. */
const INSPECTOR = '@dcl/inspector@7.36.3'

/** The inspector's code for Node loads these modules and does not declare them. Each leads to the package that has it. */
const UNDECLARED_MODULES = {
  '@protobufjs/utf8': '@protobufjs/utf8@1',
  '@well-known-components/pushable-channel': '@well-known-components/pushable-channel@1',
  'ajv/dist/jtd': 'ajv@8',
  'fp-future': 'fp-future@1',
  ignore: 'ignore@7',
  long: 'long@5',
  mitt: 'mitt@3',
  'node-fetch': 'node-fetch@2',
  'protobufjs/minimal': 'protobufjs@7'
}

export const DATA_LAYER_PACKAGES = [INSPECTOR, '@dcl/rpc@1', ...Object.values(UNDECLARED_MODULES)]

const installAdvice = (dir: string, packages: string[]): string =>
  `Run this in ${resolve(dir)}, and start again:\n\n  npm install --save-dev ${packages.join(' ')}\n`

/** The folder of the editor's page. */
export function inspectorPageFolder(dir: string): string {
  const inspector = installedDir('@dcl/inspector', resolve(dir))
  if (inspector && isFile(join(inspector, 'public/index.html'))) return join(inspector, 'public')
  const cause = inspector ? `The one in ${inspector} has no public/index.html.` : 'This project does not have it.'
  throw new ProjectError(`The visual editor is the package @dcl/inspector. ${cause} ${installAdvice(dir, [INSPECTOR])}`)
}

function canLoad(name: string, from: string): boolean {
  try {
    createRequire(join(realpathSync(from), 'package.json')).resolve(name)
    return true
  } catch {
    return false
  }
}

/** What the project lacks for `--data-layer` and how to install it, or nothing if it has all. */
export function dataLayerComplaint(dir: string): string | undefined {
  const inspector = installedDir('@dcl/inspector', dir)
  const missing = inspector
    ? [
        ...['@dcl/inspector', '@dcl/rpc'].filter((name) => !canLoad(name, dir)),
        ...Object.keys(UNDECLARED_MODULES).filter((name) => !canLoad(name, inspector))
      ]
    : ['@dcl/inspector']
  if (missing.length === 0) return undefined
  return `--data-layer cannot serve the editor, since this project does not have ${missing.join(', ')}. ${installAdvice(dir, DATA_LAYER_PACKAGES)}`
}
