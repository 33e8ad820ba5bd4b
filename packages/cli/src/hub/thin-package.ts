/**
 * The files of a package called `@dcl/sdk-commands`, through which the Creator Hub reaches Diorama.
 *
 * This folder holds all that Diorama imitates for the Hub. The Hub finds the command line by this package's `bin` and
 * nowhere else, searches two of its files for flags to learn what it can do, and imports two more to publish. The
 * package only forwards to the project's `@dcl/sdk`, so it need not change when Diorama does.
 */
import { DATA_LAYER_PACKAGES } from '@diorama/preview/editor'

const FIND_DIORAMA = `const { dirname, join } = require('node:path')
const { pathToFileURL } = require('node:url')

exports.load = async (path) => {
  const manifest = require.resolve('@dcl/sdk/package.json')
  if (require(manifest).name !== 'diorama-sdk')
    throw new Error(
      'This project was switched to Diorama, and its @dcl/sdk is now the official one. ' +
        'To keep Diorama, restore package.json and run "npm install". To leave it, run "diorama switch --back" after that.'
    )
  const { locate } = await import(pathToFileURL(join(dirname(manifest), 'bin/locate.js')))
  return import(locate(path))
}
`

const BIN = `#!/usr/bin/env node
require('./diorama.js').load('cli/bin/diorama.js').catch((error) => {
  console.error('error: ' + error.message)
  process.exit(1)
})
`

const RUN_COMMAND = `exports.runSdkCommand = async (_components, command, args) =>
  (await require('./diorama.js').load('cli/dist/hub/run-command.js')).runSdkCommand(command, args)
`

const flagList = (flags: string[]): string =>
  `// The Creator Hub searches this file for the flags that it may pass.\nexports.flags = ${JSON.stringify(flags)}\n`

export const thinPackageFiles = (version: string): Record<string, string> => ({
  'package.json': JSON.stringify(
    {
      name: '@dcl/sdk-commands',
      version,
      description: "Lets the Creator Hub run Diorama's commands",
      license: 'Apache-2.0',
      forwardsToDiorama: true,
      bin: { 'sdk-commands': './dist/index.js' },
      // The official package brings the editor too, and the Hub's Bevy renderer needs its data layer.
      dependencies: Object.fromEntries(DATA_LAYER_PACKAGES.map((each) => each.split(/(?<=.)@/)))
    },
    null,
    2
  ),
  'dist/diorama.js': FIND_DIORAMA,
  'dist/index.js': BIN,
  'dist/run-command.js': RUN_COMMAND,
  'dist/components/index.js': 'exports.initComponents = async () => ({})\n',
  'dist/commands/start/index.js': flagList(['--asset-bundles']),
  'dist/commands/deploy/index.js': flagList(['--programmatic', '--multi-scene'])
})
