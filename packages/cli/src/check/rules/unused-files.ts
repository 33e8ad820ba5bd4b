/** Files that would be deployed, and that nothing in the scene seems to name. */
import { formatBytes } from '../../deploy/terminal.js'
import type { Evidence } from '../evidence.js'
import { kindOf } from '../file-index.js'
import type { Finding } from '../finding.js'

/** A small file that is no model, image or sound, such as a licence, is not worth a finding. */
const NOTICEABLE_BYTES = 100_000
/** Explorers, servers or editors read these by their names. */
const READ_BY_NAME = /^(scene\.json|main\.crdt|wearable\.json|thumbnail\.png)$|\.composite$/i

export function* unusedFiles({ download, used, project }: Evidence): Iterable<Finding> {
  for (const [file, bytes] of download.sizes) {
    const isRead = file === project.sceneJson.main || READ_BY_NAME.test(file)
    if (isRead || (!kindOf(file) && bytes < NOTICEABLE_BYTES) || used.has(file)) continue
    yield {
      code: 'unused-file',
      severity: 'note',
      file,
      message: `Nothing seems to use ${file}, of ${formatBytes(bytes)}.`,
      remedy: 'Delete it, or list it in .dclignore.'
    }
  }
}
