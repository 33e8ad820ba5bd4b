/**
 * The configuration that a scene is checked with.
 *
 * The scene's own tsconfig.json cannot be used as it is: compilers refuse several options that existing scenes have,
 * and cannot find an SDK that is not installed in the scene. So this one takes from it only what affects checking.
 */
import { readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, parse } from 'node:path'
import { implicitPackagePaths, installedDir } from '../bundle/implicit-packages.js'
import { isFile } from '../project/files.js'
import { legacyTypes } from '../legacy/types.js'
import type { Project } from '../project/project.js'
import { importedByTests, TEST_FILES } from '../project/test-files.js'
import { assetPacksDir, DEEP_PATHS, RUNTIME_TYPES, SDK_DIR, SDK_MODULES } from '../bundle/sdk-paths.js'
import { type OfficialTypes, officialTypes } from './official-types.js'

const KEPT_OPTIONS =
  /^(strict\w*|noImplicit(Any|This|Returns|Override)|noUnused\w+|noUnchecked\w+|noFallthroughCasesInSwitch|noPropertyAccessFromIndexSignature|allowUn\w+|allowJs|checkJs|maxNodeModuleJsDepth|allowUmdGlobalAccess|allowImportingTsExtensions|allowArbitraryExtensions|exactOptionalPropertyTypes|useUnknownInCatchVariables|useDefineForClassFields|experimentalDecorators|isolatedModules|verbatimModuleSyntax|moduleDetection|jsx\w*|lib)$/

/** The folder of `scratch` that declarations are written to. It mirrors the whole file system, from its root. */
export const declarationsDir = (scratch: string): string => join(scratch, 'out')

const typesOf = (module: string): string[] => [join(SDK_DIR, 'dist', `${module}.d.ts`)]

/** Where the compiler finds Diorama's answers to imports of the SDK. */
function sdkPaths(): Record<string, string[]> {
  // js-runtime declares the `~sdk` modules itself.
  const modules = [...SDK_MODULES].filter(([path]) => !path.startsWith('~'))
  return {
    ...Object.fromEntries(
      modules.flatMap(([path, module]) => [path, `${path}.js`].map((each) => [each, typesOf(module)]))
    ),
    ...Object.fromEntries(Array.from(DEEP_PATHS, ([prefix, module]) => [`${prefix}*`, typesOf(module)]))
  }
}

/** Where the compiler finds the other packages that the bundler supplies. */
function suppliedPaths(dir: string): Record<string, string[]> {
  const assetPacks = [join(dir, 'node_modules/@dcl/asset-packs'), assetPacksDir()]
  return {
    ...implicitPackagePaths(dir),
    react: [join(dir, 'node_modules/@types/react'), ...typesOf('react')],
    '@dcl/asset-packs': assetPacks,
    '@dcl/asset-packs/*': assetPacks.map((folder) => join(folder, '*'))
  }
}

/** They expect the official engine in the folder beside theirs, so they are copied and pointed at ours. */
function copyRuntimeTypes(scratch: string): void {
  for (const name of ['index.d.ts', 'apis.d.ts', 'sdk.d.ts']) {
    const text = readFileSync(join(dirname(RUNTIME_TYPES), name), 'utf8')
    writeFileSync(
      join(scratch, name),
      text
        .replaceAll("'../ecs'", "'@dcl/ecs'")
        .replace('type Entity = number', "type Entity = import('@dcl/ecs').Entity")
    )
  }
}

/** Tells `~sdk/script-utils` the type of each script. */
function scriptTypes({ dir, composites }: Project): string {
  const paths = new Set(
    composites.scripts.map(
      ({ path, file }) =>
        `${JSON.stringify(path)}: ExtractScriptType<typeof import(${JSON.stringify(join(dir, file).replace(/\.\w+$/, ''))})>`
    )
  )
  return `declare module '~sdk/script-utils' { interface ScriptRegistry { ${[...paths].join('; ')} } }`
}

/** The scene's tests, with what they need besides the scene's own typings. */
function testSettings(
  { dir }: Project,
  { kitTypes }: TestCheck
): { paths: object; files: string[]; include: string[] } {
  return {
    paths: {
      'diorama-sdk/test': [kitTypes],
      '@dcl/sdk/test': [kitTypes],
      '@jest/globals': [join(installedDir('@jest/globals')!, 'build/index.d.ts')]
    },
    files: [join(installedDir('@types/jest')!, 'index.d.ts'), join(SDK_DIR, 'types/node-globals.d.ts'), kitTypes],
    include: TEST_FILES.map((pattern) => join(dir, pattern))
  }
}

export interface TestCheck {
  /** The path of the testing kit's typings. */
  kitTypes: string
}

export interface CheckSettings {
  emitsDeclarations: boolean
  /** Given if the scene's tests are checked too. */
  tests?: TestCheck
}

function configFor(
  project: Project,
  scratch: string,
  settings: CheckSettings,
  leftOut: string[],
  official?: OfficialTypes
): object {
  const { emitsDeclarations } = settings
  const tests = settings.tests && testSettings(project, settings.tests)
  const { dir, entry, sceneJson, tsconfig } = project
  const legacy = project.api === 'sdk7' ? undefined : legacyTypes(project, scratch)
  const { paths, baseUrl, types, typeRoots, ...options } = tsconfig.compilerOptions
  // The official SDK installs the types of Node, which libraries refer to.
  const roots = [
    ...((typeRoots as string[] | undefined) ?? [join(dir, 'node_modules/@types')]),
    dirname(installedDir('@types/node')!)
  ]
  const installedTypes = (name: string): string[] =>
    [...roots, join(dir, 'node_modules')]
      .map((root) => join(root, name, 'index.d.ts'))
      .filter(isFile)
      .slice(0, 1)
  const extraTypes = ((types as string[] | undefined) ?? [])
    // The check has its own copy of the runtime's types, and the tests' globals are named for editors alone.
    .filter((name) => name !== '@dcl/js-runtime' && !name.endsWith('/types/tests.d.ts'))
    .flatMap(installedTypes)
  return {
    compilerOptions: {
      strict: false,
      noUncheckedSideEffectImports: false,
      lib: ['es2020'],
      ...Object.fromEntries(Object.entries(options).filter(([name]) => KEPT_OPTIONS.test(name))),
      target: 'es2020',
      module: 'esnext',
      moduleResolution: 'bundler',
      // Scenes were written for a resolver that reads no `exports`.
      resolvePackageJsonExports: false,
      paths: {
        ...(baseUrl && { '*': [join(baseUrl, '*')] }),
        ...paths,
        ...suppliedPaths(dir),
        ...legacy?.barePaths,
        ...tests?.paths,
        ...(official?.paths ?? { ...sdkPaths(), ...legacy?.paths })
      },
      types: [],
      ...legacy?.options,
      typeRoots: [...(legacy?.typeRoots ?? []), ...roots],
      ...official?.options,
      rootDir: parse(dir).root,
      skipLibCheck: true,
      ...(emitsDeclarations
        ? { declaration: true, emitDeclarationOnly: true, outDir: declarationsDir(scratch) }
        : { noEmit: true })
    },
    files: [
      ...(official?.files ?? [join(scratch, 'index.d.ts'), join(scratch, 'scripts.d.ts')]),
      entry,
      ...extraTypes,
      ...(tests?.files ?? []),
      ...(tsconfig.files ?? [])
    ],
    // The bundler of a ScriptableScene checked only what it bundled, and such projects keep servers in their folder.
    include: [
      ...(project.api === 'scriptable'
        ? [join(dir, '**/*.d.ts')]
        : (tsconfig.include ?? (tsconfig.files ? [] : [dir]))),
      ...(tests?.include ?? [])
    ],
    exclude: [
      // A scene excludes its tests for the sake of the official tools, which have no typings for them.
      ...(tsconfig.exclude ?? []).filter(
        (pattern) => !(tests && /\.(test|spec)\.|__tests__|[\\/]tests?$/.test(pattern))
      ),
      ...['node_modules', sceneJson.main].map((pattern) => join(dir, pattern)),
      ...leftOut
    ]
  }
}

export interface Configs {
  /** With Diorama's typings. */
  own: string
  official?: string
}

/** Writes both configurations and the typings that they name into `scratch`, and returns their paths. */
export function writeConfigs(project: Project, scratch: string, settings: CheckSettings): Configs {
  const leftOut = settings.tests
    ? []
    : [...TEST_FILES.map((pattern) => join(project.dir, pattern)), ...importedByTests(project)]
  const write = (name: string, official?: OfficialTypes): string => {
    writeFileSync(join(scratch, name), JSON.stringify(configFor(project, scratch, settings, leftOut, official)))
    return join(scratch, name)
  }
  copyRuntimeTypes(scratch)
  writeFileSync(join(scratch, 'scripts.d.ts'), scriptTypes(project))
  const official = officialTypes(project.api)
  return { own: write('tsconfig.json'), official: official && write('official.json', official) }
}
