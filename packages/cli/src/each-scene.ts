import { displayPath, ProjectError, projectsOf } from '@diorama/build'

/**
 * Does something for a folder's scene, or for each scene of its workspace. There, one scene's fault is printed under its
 * name and the others still get their turn. The exit code is then 1.
 */
export async function forEachScene(
  folder: string,
  announce: (line: string) => void,
  action: (dir: string) => Promise<unknown>
): Promise<void> {
  const dirs = projectsOf(folder)
  if (dirs[0] === folder) return void (await action(folder))
  const failed: string[] = []
  for (const dir of dirs) {
    announce(`${displayPath(folder, dir)}:`)
    process.exitCode = 0
    try {
      await action(dir)
    } catch (error) {
      if (!(error instanceof ProjectError)) throw error
      console.error(error.message)
      process.exitCode = 1
    }
    if (process.exitCode !== 0) failed.push(displayPath(folder, dir))
  }
  if (failed.length > 0)
    throw new ProjectError(`${failed.length} of ${dirs.length} scenes failed: ${failed.join(', ')}.`)
}
