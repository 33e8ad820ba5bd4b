/** Works out what the package holds, and writes nothing. Staging and the licence check both start from this. */
import { type Bundle, bundleLibraries } from './bundled-libraries.js'
import { copiedFiles } from './copied-libraries.js'
import { type OwnModule, ownModules } from './own-files.js'
import { publicTypings } from './typings.js'

export interface Contents {
  modules: OwnModule[]
  bundle: Bundle
  copied: string[]
}

export async function packageContents(): Promise<Contents> {
  const modules = ownModules()
  return { modules, bundle: await bundleLibraries(modules), copied: await copiedFiles(publicTypings()) }
}
