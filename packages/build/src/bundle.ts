import { readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { decodeMessages, entityNumber } from '@diorama/crdt'
import { build, type BuildFailure, type BuildOptions, formatMessages, type Message } from 'esbuild'
import { entrySource } from './entry.js'
import { isFile } from './files.js'
import { mathPlugin } from './math-plugin.js'
import { editorPlugin, isSdkFile, sdkPlugin, sourcePlugin } from './plugins.js'
import { ProjectError } from './project-error.js'
import type { Project } from './project.js'

export interface BundleOptions {
  /** Minifies, sets `DEBUG` to false and leaves the source map out. */
  production?: boolean
  /** Bundles the entry file as it is: it must export `onStart` and `onUpdate` itself. */
  customEntryPoint?: boolean
}

export interface BundleResult {
  code: string
  warnings: string[]
  /** The absolute path of each file that went into it. */
  inputs: string[]
}

const ENTRY_NAME = 'diorama-entry.js'

/** A scene that looks components up at run time may ask for one that it never imports. */
const LOOKS_UP_COMPONENTS = /\.(getComponent|getComponentOrNull|componentsIter)\b/

const MISSING_PACKAGE = "Add its package to the scene's dependencies, and run npm install."

const SDK_SOURCE = /"[^"]*sdk\/src\/([\w/-]+?)(?:\/index)?\.ts"/

function highestEntityNumber({ initialState = new Uint8Array() }: Project): number {
  return decodeMessages(initialState).messages.reduce(
    (highest, { entityId }) => Math.max(highest, entityNumber(entityId)),
    0
  )
}

function optionsFor(project: Project, { production = false }: BundleOptions) {
  const { dir, sceneJson, tsconfig } = project
  return {
    absWorkingDir: dir,
    outfile: join(dir, sceneJson.main),
    write: false,
    metafile: true,
    logLevel: 'silent',
    bundle: true,
    format: 'cjs',
    platform: 'browser',
    target: 'es2020',
    external: ['~system/*'],
    // From TypeScript source the bundler can inline enums and drop unused ones.
    conditions: ['diorama-source', 'module'],
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, ...tsconfig.compilerOptions } },
    minify: production,
    sourcemap: production ? false : 'external',
    define: {
      DEBUG: String(!production),
      'globalThis.DEBUG': String(!production),
      'process.env.NODE_ENV': JSON.stringify(production ? 'production' : 'development'),
      window: 'undefined',
      document: 'undefined',
      DCL_MAX_COMPOSITE_ENTITY: String(highestEntityNumber(project))
    },
    plugins: [sdkPlugin, mathPlugin, editorPlugin(project.composites), sourcePlugin(dir, production)]
  } satisfies BuildOptions
}

/** Marks the SDK's sources as not the author's, so that traces and debuggers pass over them. */
function inlineSourceMap(json: string, outfile: string): string {
  const map = JSON.parse(json) as { sources: string[]; sourcesContent: (string | null)[]; ignoreList?: number[] }
  map.ignoreList = []
  map.sources = map.sources.map((source, i) => {
    if (!source.endsWith(ENTRY_NAME) && !isSdkFile(resolve(dirname(outfile), source))) return source
    map.ignoreList!.push(i)
    map.sourcesContent[i] = null
    return `diorama:///${source.replace(/^.*\/(?=[\w-]+\/(src|dist)\/)|^[./]+/, '')}`
  })
  return `//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}\n`
}

const describe = (messages: Message[], kind: 'error' | 'warning'): Promise<string[]> =>
  formatMessages(
    messages.map((message) => ({
      ...message,
      pluginName: '',
      notes: message.notes.map((note) =>
        note.text.includes('as external') ? { ...note, text: MISSING_PACKAGE } : note
      ),
      text: message.text.replace(SDK_SOURCE, '"@dcl/sdk/$1"')
    })),
    { kind, color: false }
  )

/** One CommonJS file for ES2020, with only `~system` modules left outside. */
export async function bundle(project: Project, options: BundleOptions = {}): Promise<BundleResult> {
  const { dir } = project
  const shared = optionsFor(project, options)
  const attempt = (withAllComponents: boolean) =>
    build({
      ...shared,
      ...(options.customEntryPoint
        ? { entryPoints: [project.entry] }
        : { stdin: { contents: entrySource(project, withAllComponents), resolveDir: dir, sourcefile: ENTRY_NAME } })
    }).catch(async (failure: BuildFailure) => {
      throw failure.errors ? new ProjectError((await describe(failure.errors, 'error')).join('').trimEnd()) : failure
    })

  const { usesSmartItems } = project.composites
  let result = await attempt(usesSmartItems)
  const inputs = Object.keys(result.metafile.inputs).map((path) => resolve(dir, path))
  if (
    !usesSmartItems &&
    inputs.some((path) => !isSdkFile(path) && isFile(path) && LOOKS_UP_COMPONENTS.test(readFileSync(path, 'utf8')))
  ) {
    result = await attempt(true)
  }

  const code = result.outputFiles.find(({ path }) => !path.endsWith('.map'))!.text
  const map = result.outputFiles.find(({ path }) => path.endsWith('.map'))?.text
  const own = result.warnings.filter(({ location }) => !location?.file.endsWith(ENTRY_NAME))
  return {
    code: map ? code + inlineSourceMap(map, shared.outfile) : code,
    inputs,
    warnings: await describe(own, 'warning')
  }
}
