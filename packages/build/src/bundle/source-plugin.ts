import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import type { Loader, Plugin } from 'esbuild'
import { decodeText, displayPath } from '../project/files.js'
import { ProjectError } from '../project/project-error.js'
import type { Project } from '../project/project.js'
import { isSdkFile } from './sdk-paths.js'

/** Gives the text that the bundler is to compile in place of a file's saved text. */
export type SourceOf = (path: string, saved: string) => string

/** Every kind of file that the bundler takes as text. It reads them all as UTF-8, and says nothing if they are not. */
const TEXT_FILE = /\.([cm]?[jt]s|[jt]sx|json|txt)$|[\\/][^.\\/]+$/

const loaderOf = (path: string): Loader =>
  path.endsWith('.txt') ? 'text' : ((extname(path).replace(/^\.[cm]?/, '') || 'js') as Loader)

/** Loads what a scene imports, in any encoding. */
export const sourcePlugin = ({ dir, inputs }: Project, sourceOf: SourceOf): Plugin => ({
  name: 'source',
  setup(build) {
    build.onLoad({ filter: TEXT_FILE, namespace: 'file' }, ({ path }) => {
      if (isSdkFile(path)) return undefined
      inputs?.add(path)
      try {
        const saved = decodeText(readFileSync(path), path, displayPath(dir, path))
        return { contents: sourceOf(path, saved), loader: loaderOf(path) }
      } catch (error) {
        if (error instanceof ProjectError) return { errors: [{ text: error.message }] }
        throw error
      }
    })
  }
})
