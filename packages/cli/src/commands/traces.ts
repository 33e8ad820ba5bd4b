/** The traces that failed tests leave in a scene's folder. */
import { existsSync, readdirSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { displayPath, ProjectError, removeFile } from '@diorama/build'
import { screenshot } from './screenshot.js'

const FOLDER = '.traces'
const TRACE = /\.trace\.json$/
const OWN_FILE = /\.trace\.(json|png)$/
/** Each takes a few seconds. */
const MAX_PICTURES = 10

const namesIn = (folder: string): string[] => (existsSync(folder) ? readdirSync(folder).sort() : [])

/** Removes those of the last run, and returns the folder. */
export function emptyTraceFolder(dir: string): string {
  const folder = resolve(dir, FOLDER)
  for (const name of namesIn(folder)) if (OWN_FILE.test(name)) removeFile(join(folder, name))
  return folder
}

/** Draws the last tick of each, and says how to open it. */
export async function presentTraces(dir: string): Promise<void> {
  const folder = resolve(dir, FOLDER)
  let picturesLeft = MAX_PICTURES
  for (const name of namesIn(folder).filter((each) => TRACE.test(each))) {
    const trace = displayPath(process.cwd(), join(folder, name))
    const place = resolve(dir) === process.cwd() ? '' : ` --dir ${JSON.stringify(dir)}`
    console.log('To see a failed test again: diorama start%s --trace %s', place, JSON.stringify(trace))
    if (picturesLeft-- <= 0) continue
    const out = trace.replace(/json$/, 'png')
    await screenshot({ dir, trace, out, size: [1280, 720], offline: true }).catch((error: unknown) => {
      if (!(error instanceof ProjectError)) throw error
      console.error('No picture was taken. %s', error.message)
      picturesLeft = 0
    })
  }
}
