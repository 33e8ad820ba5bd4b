export { type BuildOptions, type BuildResult, buildScene, writeBuild } from './build.js'
export { parse, walk } from './analysis/syntax.js'
export { bundle, type BundleOptions, type BundleResult } from './bundle/bundle.js'
export { IMPLICIT_PACKAGE, installedDir } from './bundle/implicit-packages.js'
export { adviceForInternal } from './bundle/import-advice.js'
export { shareWarningsWithChildren, warnOnce } from './project/warn-once.js'
export { nodeEnvironment } from './node-program.js'
export { compositeFilesIn, readComposites } from './project/composites.js'
export {
  decodeText,
  displayPath,
  isFile,
  isObject,
  type JsonObject,
  readBytes,
  readJson,
  readText,
  writeAtomically
} from './project/files.js'
export { removeFile } from './project/held-files.js'
export { isSameFile, isWithin, realPath } from './project/paths.js'
export { globalsDeclaration } from './legacy/types.js'
export { LEGACY_MODULES } from './legacy/paths.js'
export { ProjectError } from './project/project-error.js'
export { initialStateOf, loadProject, type Project } from './project/project.js'
export { startingFilesOf } from './project/starting-files.js'
export { typeCheck } from './type-check/index.js'
export { BuildInputs } from './project/build-inputs.js'
export { isTestFile } from './release/development-files.js'
export { buildLibrary } from './library/build.js'
export { isLibrary } from './library/manifest.js'
export { LIBRARY_OUTPUT, loadLibrary } from './library/project.js'
export { projectsOf } from './project/workspace.js'
export { createSceneFiles, type SceneFiles } from './release/scene-files.js'
export { isSdkFile, SDK_DIR, sdkModuleOf, DEEP_PATHS, SUBPATHS } from './bundle/sdk-paths.js'
export { readVariables, storagePathOf } from './project/server-data.js'
export { hasOwnServer, readSceneJson, type SceneJson } from './project/scene-json.js'
export { type EditablePath, EditablePaths, RefusedPathError } from './release/editable-paths.js'
export { isWrittenByServer } from './release/private-files.js'
export { folderOptions, isAuthoritative, readBundle, sceneSourceOf } from './project/scene-folder.js'
export { buildRelease, type Release, type ReleaseBundles, releaseAsBuilt, releaseBundles } from './release/release.js'
export { bundleIdOfMap, keepMaps, keptMaps, withoutSources } from './release/kept-maps.js'
export { deployProblems, type Finding } from './release/deploy-warnings.js'
export { type BundleMentions, mentionsIn, type SourcePlace } from './release/bundle-mentions.js'
export { CHECK_PAGE_START } from './release/private-files.js'
export { entityMetadataOf, withDefaultSpawn } from './release/entity-metadata.js'
export { BundleMap } from './stacks/fit.js'
export { type MapSource, translateStacks } from './stacks/translate.js'
