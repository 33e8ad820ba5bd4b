/** The flags that several commands take. */
import { type Command, Option } from 'commander'

/** Adds a command that works on a scene's folder. */
export const addCommand = (parent: Command, name: string, description: string): Command =>
  parent.command(name).description(description).option('--dir <folder>', "the scene's folder", '.')

export const dataOption = (): Option =>
  new Option('--data <folder>', "where a server's storage is (default: .diorama in the scene)")

export const explorerOption = (): Option =>
  new Option('--explorer <name>', 'the explorer to behave as').choices(['desktop', 'mobile'])

/** For each command that builds a release. */
export const withOptimiseFlag = (plain: Command): Command =>
  plain
    .option('--no-optimise', "build the release with the scene's code as it is written: it ticks more slowly")
    .addOption(new Option('--no-optimize').hideHelp())
    .on('option:no-optimize', () => plain.setOptionValue('optimise', false))

export const withInternetFlags = (plain: Command): Command =>
  plain
    .option('--offline', 'fail every request and socket')
    .option('--allow-host <hosts...>', 'let the scene reach these private hosts, such as localhost')
